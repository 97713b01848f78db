"""The four objectives of Li and Lei (2019), worked out from a schedule alone."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopsched.errors import InputError, quote
from shopsched.model.checker import Violation, check
from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule
from shopsched.model.units import Time, plain

OBJECTIVES = ("makespan", "max_tardiness", "energy", "max_workload")
BALANCED = "balanced"


class Point(NamedTuple):
    """A schedule on a front. Each objective is to be minimised."""

    makespan: Time
    max_tardiness: Time
    energy: Time
    max_workload: Time
    schedule: Schedule

    @property
    def objectives(self) -> tuple[Time, ...]:
        return self[:-1]


def measure(instance: Instance, schedule: Schedule) -> Point:
    """For a valid schedule, and an instance that has due dates and power.

    Every declared machine draws its idle power from time 0 to the makespan whenever it is free.
    """
    makespan = schedule.makespan
    due = np.array(instance.due_dates, np.float64)[schedule.job]
    lateness = (schedule.end - due)[~np.isnan(due)]
    workload = np.bincount(schedule.machine, schedule.end - schedule.start, instance.machines)
    working, idling = np.array((instance.processing_power, instance.idle_power), np.float64)
    energy = math.fsum(working * workload + idling * (makespan - workload))
    return Point(
        makespan, plain(lateness.max(initial=0)), plain(energy), plain(workload.max()), schedule
    )


def objective_violations(given: Sequence[float], measured: Point) -> Iterator[Violation]:
    for name, claim, value in zip(OBJECTIVES, given, measured.objectives, strict=True):
        if not math.isclose(claim, value, rel_tol=1e-9, abs_tol=1e-5):
            yield Violation("wrong_objective", f"{name} is given as {plain(claim)}, but is {value}")


def is_needed(objectives: Sequence[Sequence[float]] | NDArray[Any]) -> list[bool]:
    """For each row: whether no other dominates it, and no earlier one equals it."""
    rows = np.array(objectives, np.float64)
    needed = []
    for at, row in enumerate(rows):
        covers = (rows <= row).all(axis=1)
        needed.append(not (covers[:at].any() or (rows[covers] < row).any()))
    return needed


def front_violations(instance: Instance, front: Sequence[Point]) -> Iterator[Violation]:
    needed = is_needed([point.objectives for point in front])
    for number, point in enumerate(front):
        broken = check(instance, point.schedule).violations
        found = broken or objective_violations(point.objectives, measure(instance, point.schedule))
        for kind, message in found:
            yield Violation(kind, f"point {number} of the front: {message}")
        if not needed[number]:
            message = f"point {number} of the front is no better than another in any objective"
            yield Violation("dominated_point", message)


def choose(front: Sequence[Point], pick: int | str) -> Point:
    """By number from 0, as the best in one objective, or `balanced`.

    That is the point whose worst objective is best, with each scaled to its range on the front.
    """
    word = str(pick).strip().lower().replace("-", "_")
    values = np.array([point.objectives for point in front], np.float64)
    scaled = (values - values.min(axis=0)) / np.ptp(values, axis=0).clip(1e-12)
    if word in (*OBJECTIVES, BALANCED):
        first = scaled.max(axis=1) if word == BALANCED else scaled[:, OBJECTIVES.index(word)]
        return front[int(np.lexsort((scaled.sum(axis=1), first))[0])]
    if word not in map(str, range(len(front))):
        raise InputError(
            f"cannot pick {quote(pick)}; give {', '.join(OBJECTIVES)}, {BALANCED} or a number "
            f"from 0 to {len(front) - 1}"
        )
    return front[int(word)]
