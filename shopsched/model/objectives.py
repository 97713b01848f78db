"""What a schedule is judged by. Each objective follows from the jobs' completions alone."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopsched.errors import InputError, check_choice, quote
from shopsched.model.units import MAX_DECIMALS, Time, plain

MAKESPAN = "makespan"

_Reals = NDArray[np.float64]


class Jobs(NamedTuple):
    """`due` is infinite for a job without a due date."""

    release: _Reals
    due: _Reals
    weight: _Reals


class Objective(NamedTuple):
    """The weighted sum of the jobs' costs, or if not `is_sum` the largest cost."""

    field: str
    title: str
    cost: Callable[[_Reals, Jobs], NDArray[Any]]
    is_sum: bool
    needs_due_dates: bool
    is_time: bool = True

    def value(self, completions: _Reals, jobs: Jobs) -> Time:
        costs = self.cost(completions, jobs)
        return plain(math.fsum(jobs.weight * costs) if self.is_sum else costs.max())

    def counts_from(self, jobs: Jobs) -> _Reals:
        """The completion from which each job's cost counts: its due date, its release or 0."""
        return jobs.due if self.needs_due_dates else -self.cost(np.zeros_like(jobs.release), jobs)


def _lateness(completions: _Reals, jobs: Jobs) -> _Reals:
    return (completions - jobs.due).round(MAX_DECIMALS)


OBJECTIVES = {
    MAKESPAN: Objective("makespan", "makespan", lambda ends, _: ends, False, False),
    "tardiness": Objective(
        "tardiness", "weighted tardiness", lambda *both: _lateness(*both).clip(0), True, True
    ),
    "flow-time": Objective(
        "flow_time", "weighted flow time", lambda ends, jobs: ends - jobs.release, True, False
    ),
    "max-lateness": Objective("max_lateness", "maximum lateness", _lateness, False, True),
    "late-jobs": Objective(
        "late_jobs", "weight of late jobs", lambda *both: _lateness(*both) > 0, True, True, False
    ),
}


def checked_objective(given: object) -> str:
    """`NAME` or `NAME,NAME` in its plain spelling, without a second name that goes unsaid."""
    parts = given.split(",") if isinstance(given, str) else given
    if not isinstance(parts, list | tuple) or not 1 <= len(parts) <= 2:
        raise InputError(f"the objective is one name, or two for breaking ties, not {quote(given)}")
    words = (str(part).strip().replace("_", "-") for part in parts)
    first, *others = (check_choice(word, OBJECTIVES, "objective") for word in words)
    if first in others:
        raise InputError(f"the objective names {first} twice")
    return ",".join([first, *(name for name in others if name != MAKESPAN)])


def names_in(objective: str) -> tuple[str, ...]:
    """The objective, and the one that breaks its ties if there is one."""
    names = objective.split(",")
    return tuple(dict.fromkeys([*names, MAKESPAN]))[:2]


def all_values(completions: _Reals, jobs: Jobs) -> dict[str, Time]:
    """By field, each that the data allows."""
    has_due_dates = np.isfinite(jobs.due).any()
    return {
        objective.field: objective.value(completions, jobs)
        for objective in OBJECTIVES.values()
        if has_due_dates or not objective.needs_due_dates
    }
