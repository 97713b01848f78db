"""What an algorithm tells the registry about itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from shopsched.model.instance import Instance
from shopsched.search.budget import Budget, SizedBudget
from shopsched.search.parameters import Parameters
from shopsched.search.run import Run


@dataclass(frozen=True)
class Algorithm:
    """`search` offers its schedules to the run, at least one however small the budget.

    The instance that it gets carries no bounds. An algorithm that only combines the kernels of
    others names them as `parts`, and those are compiled in its place.
    """

    name: str
    summary: str
    citation: str
    problems: tuple[str, ...]
    parameters: type[Parameters]
    search: Callable[[Instance, Any, Run], None]
    default_budget: Budget | SizedBudget = Budget(time_limit=10)  # noqa: RUF009
    # For estimates: about how many times as long its later iterations take as its first.
    slowdown: float = 1
    uses_threads: bool = False
    takes_initial: bool = False
    # The module that it needs beyond the core, and the extra that installs it.
    needs: tuple[str, str] | None = None
    # For kernels that are compiled anew for long times: the factor on the times of the tiny shop
    # that is solved before the clock starts, so that it needs the same kernels as the instance.
    warm_up_scale: Callable[[Instance], int] = lambda _instance: 1
    parts: tuple["Algorithm", ...] = ()
    # For a user's own algorithm: what identifies its code. Nothing that it claims is believed.
    plugin_revision: str | None = None

    @property
    def is_plugin(self) -> bool:
        return self.plugin_revision is not None
