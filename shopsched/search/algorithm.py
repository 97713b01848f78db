"""What an algorithm tells the registry about itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from shopsched.model.instance import Instance
from shopsched.model.objectives import MAKESPAN
from shopsched.search.budget import Budget, SizedBudget
from shopsched.search.parameters import Parameters
from shopsched.search.run import Run


def _no_parts(_instance: Instance, _params: Parameters) -> tuple["Algorithm", ...]:
    return ()


def _no_stand_in(_instance: Instance) -> None:
    return None


@dataclass(frozen=True)
class Algorithm:
    """`search` offers its schedules to the run, at least one however small the budget.

    The instance that it gets is in ticks, and carries no bounds. It has none but the `features`
    and `objectives` listed.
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
    # For kernels that differ from shop to shop: a tiny one in ticks that needs the same as the
    # instance, to solve before the clock starts. It is the same object for the same kernels.
    stand_in: Callable[[Instance], Instance | None] = _no_stand_in
    # Other algorithms whose kernels it runs on this instance, so that they are compiled with it.
    parts: Callable[[Instance, Any], tuple["Algorithm", ...]] = _no_parts
    features: tuple[str, ...] = ()
    objectives: tuple[str, ...] = (MAKESPAN,)
    # Part of each run's id, so that a batch never resumes across a change in the algorithm's
    # decisions. Ours get one when they are corrected; a plug-in's identifies its code.
    revision: str | None = None
    # A user's own algorithm. Nothing that it claims is believed.
    is_plugin: bool = False

    def lack_for(self, instance: Instance) -> str | None:
        """A feature or objective of the instance that it cannot honour."""
        lacks = [f"its {name}" for name in instance.features() if name not in self.features]
        lacks += [f"the objective {n}" for n in instance.objectives if n not in self.objectives]
        return next(iter(lacks), None)
