"""What a run gives back."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from shopsched.errors import InputError
from shopsched.formats.writers.solutions import write_solution
from shopsched.model.details import OBJECTIVE_DATA
from shopsched.model.fronts import Point, choose
from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule
from shopsched.model.units import Time
from shopsched.version import FORMAT_VERSION

if TYPE_CHECKING:
    from shopsched.search.run import Improvement


def relative_error(makespan: float, best_known: Time | None) -> float | None:
    """Percent above the best known makespan."""
    return 100 * (makespan - best_known) / best_known if best_known else None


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

    @property
    def problem(self) -> str:
        return self.instance.problem

    @property
    def best_known(self) -> Time | None:
        return self.instance.best_known

    @property
    def relative_error(self) -> float | None:
        return relative_error(self.makespan, self.best_known)

    @property
    def gap(self) -> float | None:
        """Percent above the lower bound."""
        return 0.0 if self.status == "optimal" else relative_error(self.makespan, self.lower_bound)

    def remarks(self) -> list[str]:
        """What must not go unnoticed: a schedule that beats what was known."""
        found = f"A checked schedule of makespan {self.makespan} for {self.instance.name}"
        if self.makespan < (bound := self.instance.lower_bound or 0):
            return [f"{found} contradicts the catalog's lower bound of {bound}."]
        if self.makespan < (self.best_known or 0):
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

    def to_dict(self) -> dict[str, Any]:
        """The document of `solve --json`."""
        names = (
            "problem algorithm params seed threads status stop_reason makespan best_known "
            "lower_bound relative_error gap seconds seconds_to_best compile_seconds "
            "iterations evaluations"
        )
        document = {
            "format_version": FORMAT_VERSION,
            "instance": self.instance.name,
            **{name: getattr(self, name) for name in names.split()},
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
        """Write the whole result to a .json file, or the schedule to a .csv or .xlsx file."""
        write_solution(Path(path), self.schedule, self.to_dict)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. `result` holds the best schedule so far, checked like any other."""

    def __init__(self, result: Result) -> None:
        super().__init__(f"interrupted at makespan {result.makespan}")
        self.result = result
