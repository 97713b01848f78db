"""What a run gives back."""

import os
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from shopsched.errors import InputError
from shopsched.model.details import OBJECTIVE_DATA
from shopsched.model.fronts import Point, choose
from shopsched.model.instance import Instance
from shopsched.model.objectives import MAKESPAN, OBJECTIVES, all_values
from shopsched.model.schedule import Schedule
from shopsched.model.units import Time
from shopsched.plans.frames import operations_frame, orders_frame
from shopsched.plans.saving import save_plan
from shopsched.version import FORMAT_VERSION

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from shopsched.search.run import Improvement


def relative_error(value: float, best_known: Time | None) -> float | None:
    """Percent above the best known value. If that is 0, only a value of 0 has one."""
    if not best_known:
        return 0.0 if value == best_known else None
    return 100 * (value - best_known) / abs(best_known)


@dataclass(frozen=True, kw_only=True)
class Result:
    """A schedule that has passed the checker, and how it was found."""

    instance: Instance
    algorithm: str
    params: dict[str, Any]
    seed: int
    threads: int
    status: str
    stop_reason: str
    makespan: Time
    lower_bound: Time | None
    seconds: float
    seconds_to_best: float
    compile_seconds: float
    iterations: int
    evaluations: int
    schedule: Schedule
    trace: "tuple[Improvement, ...]" = field(repr=False)
    front: tuple[Point, ...] | None = field(default=None, repr=False)
    data_seed: int | None = None
    # After planning again: what moved.
    changes: dict[str, Any] | None = field(default=None, repr=False)

    @property
    def problem(self) -> str:
        return self.instance.problem

    @property
    def objective(self) -> str:
        return self.instance.objective

    @cached_property
    def values(self) -> dict[str, Time]:
        """Of every objective that the data allows."""
        return all_values(self.schedule.completions(self.instance.jobs), self.instance.job_terms())

    @property
    def value(self) -> Time:
        """Of the first objective."""
        if (objective := self.instance.objectives[0]) == MAKESPAN:
            return self.makespan
        return self.values[OBJECTIVES[objective].field]

    @property
    def ignored(self) -> list[str]:
        return list(self.instance.ignored)

    @property
    def best_known(self) -> Time | None:
        return self.instance.best_known

    @property
    def relative_error(self) -> float | None:
        return relative_error(self.value, self.best_known)

    @property
    def gap(self) -> float | None:
        """Percent above the lower bound."""
        return 0.0 if self.status == "optimal" else relative_error(self.value, self.lower_bound)

    def remarks(self) -> list[str]:
        """What must not go unnoticed: a schedule that beats what was known."""
        title, bound = OBJECTIVES[self.instance.objectives[0]].title, self.instance.lower_bound
        found = f"A checked schedule of {title} {self.value} for {self.instance.name}"
        if bound is not None and self.value < bound:
            return [f"{found} contradicts the catalog's lower bound of {bound}."]
        if self.best_known is not None and self.value < self.best_known:
            return [f"{found} is better than the best known, {self.best_known}."]
        return []

    def pick(self, point: int | str) -> "Result":
        """This result with another point of its front as the schedule.

        `point` is a number from 0, an objective's name, or "balanced".
        """
        if self.front is None:
            raise InputError(f"only maofjsp has a front to pick from, and this is {self.problem}")
        chosen = choose(self.front, point)
        return replace(self, makespan=chosen.makespan, schedule=chosen.schedule)

    def to_frame(self) -> "DataFrame":
        """A row for each operation, with the columns of a saved schedule."""
        return operations_frame(self.schedule)

    def orders(self) -> "DataFrame":
        """A row for each job: when it is due and finished, and if it is late, why."""
        return orders_frame(self.instance, self.schedule)

    def to_dict(self) -> dict[str, Any]:
        """The document of `solve --json`."""
        names = (
            "problem algorithm params seed threads status stop_reason makespan best_known "
            "lower_bound relative_error gap seconds seconds_to_best compile_seconds "
            "iterations evaluations objective value values ignored"
        )
        document = {
            "format_version": FORMAT_VERSION,
            "instance": self.instance.name,
            **{name: getattr(self, name) for name in names.split()},
            "unit": self.instance.unit,
            "start": self.instance.start and self.instance.start.isoformat(),
            **({"changes": self.changes} if self.changes else {}),
            "schedule": self.schedule.to_records(),
        }
        if self.front is None:
            return document
        return document | {
            "data_seed": self.data_seed,
            **{name: list(getattr(self.instance, name)) for name in OBJECTIVE_DATA},
            "front": [
                point._asdict() | {"schedule": point.schedule.to_records()} for point in self.front
            ],
        }

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the whole result as .json, the schedule as .csv, or the plan as .xlsx or .html."""
        from shopsched.solver.standing import objective_fact

        save_plan(Path(path), self.instance, self.schedule, self.to_dict, [objective_fact(self)])

    def plot(self) -> "Figure":
        """The Gantt chart of `--gantt`, as a matplotlib figure."""
        from shopsched.plans.charts.gantt import draw_gantt
        from shopsched.solver.standing import chart_remark

        return draw_gantt(self.instance, self.schedule, chart_remark(self))

    def _repr_html_(self) -> str:
        from shopsched.plans.page.notebook import to_display
        from shopsched.solver.standing import objective_fact

        return to_display(self.instance, self.schedule, [objective_fact(self)])


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. `result` holds the best schedule so far, checked like any other."""

    def __init__(self, result: Result) -> None:
        super().__init__(f"interrupted at {result.instance.objectives[0]} {result.value}")
        self.result = result
