"""Holds what a search claims against the independent checker."""

import math
from itertools import compress

from shopsched.errors import CheckError, PluginError
from shopsched.model.checker import Verdict, check
from shopsched.model.fronts import Point, is_needed, measure, objective_violations
from shopsched.model.schedule import Schedule
from shopsched.model.ticks import to_value
from shopsched.model.units import Time
from shopsched.search.run import Run
from shopsched.solver.task import Task


def culprit(task: Task) -> str:
    return f"{task.algorithm.name} on {task.instance.name} with seed {task.seed}"


def checked_schedule(task: Task, run: Run) -> Schedule:
    """The run's best, in the user's units. It must have the values that the search claims."""
    if (in_ticks := run.best_schedule()) is None:
        raise _fault(task, "gave no schedule")
    schedule, verdict = _passed(task, in_ticks, run.best.makespan)
    for objective, score in zip(task.instance.objectives, run.best, strict=False):
        claimed, value = to_value(task.instance, score, objective), verdict.value_of(objective)
        if not math.isclose(claimed, value, rel_tol=1e-13, abs_tol=2e-6):
            raise _fault(task, f"claims a {objective} of {claimed}, but its schedule has {value}")
    return schedule


def checked_front(task: Task, run: Run) -> tuple[Point, ...]:
    """With the checker's own values, by rising makespan."""
    if run.build_front is None:
        raise _fault(task, "gave no front")
    instance, front = task.instance, []
    for claimed in run.build_front():
        point = measure(instance, _passed(task, claimed.schedule, claimed.makespan)[0])
        in_units = [value / instance.time_scale for value in claimed.objectives]
        for violation in objective_violations(in_units, point):
            raise _fault(task, f"gave an invalid front: {violation.message}")
        front.append(point)
    front.sort(key=lambda point: point.objectives)
    return tuple(compress(front, is_needed([point.objectives for point in front])))


def credible_lower_bound(task: Task, run: Run) -> Time | None:
    """A bound that the checked schedule contradicts is dropped; `Result.remarks` tells of it."""
    instance = task.instance
    value, bound = to_value(instance, run.best_value), instance.lower_bound
    proven = None if run.proven_bound is None else to_value(instance, run.proven_bound)
    best = value if instance.best_known is None else min(value, instance.best_known)
    if proven is not None and proven > best:
        raise _fault(task, f"claims a lower bound of {proven}, but a better schedule exists")
    if bound is None or bound <= value:
        return max((b for b in (bound, proven) if b is not None), default=None)
    return proven


def _passed(task: Task, in_ticks: Schedule, makespan: Time) -> tuple[Schedule, Verdict]:
    instance = task.instance
    schedule = in_ticks.for_user(instance)
    if not (verdict := check(instance, schedule, instance.to_units(int(makespan)))):
        raise _fault(task, f"gave an invalid schedule: {verdict.violations[0].message}")
    return schedule, verdict


def _fault(task: Task, cause: str) -> CheckError:
    return (PluginError if task.algorithm.is_plugin else CheckError)(f"{culprit(task)} {cause}")
