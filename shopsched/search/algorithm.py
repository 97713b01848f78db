"""What an algorithm tells the registry about itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from shopsched.model.instance import Instance
from shopsched.search.budget import Budget, SizedBudget
from shopsched.search.parameters import Parameters
from shopsched.search.run import Run


def _unscaled(_instance: Instance) -> int:
    return 1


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
    warm_up_scale: Callable[[Instance], int] = _unscaled
    parts: tuple["Algorithm", ...] = ()
    # Part of each run's id, so that a batch never resumes across a change in the algorithm's
    # decisions. Ours get one when they are corrected; a plug-in's identifies its code.
    revision: str | None = None
    # A user's own algorithm. Nothing that it claims is believed.
    is_plugin: bool = False
