"""Holds what a search claims against the independent checker."""

from itertools import compress

from shopsched.errors import CheckError, PluginError
from shopsched.model.checker import check
from shopsched.model.fronts import Point, is_needed, measure, objective_violations
from shopsched.model.schedule import Schedule
from shopsched.model.units import Time
from shopsched.search.run import Run
from shopsched.solver.task import Task


def culprit(task: Task) -> str:
    return f"{task.algorithm.name} on {task.instance.name} with seed {task.seed}"


def checked_schedule(task: Task, run: Run) -> Schedule:
    """The run's best, in the user's units."""
    if (schedule := run.best_schedule()) is None:
        raise _fault(task, "gave no schedule")
    return _passed(task, schedule, run.best_makespan)


def checked_front(task: Task, run: Run) -> tuple[Point, ...]:
    """With the checker's own values, by rising makespan."""
    if run.build_front is None:
        raise _fault(task, "gave no front")
    instance, front = task.instance, []
    for claimed in run.build_front():
        point = measure(instance, _passed(task, claimed.schedule, claimed.makespan))
        in_units = [value / instance.time_scale for value in claimed.objectives]
        for violation in objective_violations(in_units, point):
            raise _fault(task, f"gave an invalid front: {violation.message}")
        front.append(point)
    front.sort(key=lambda point: point.objectives)
    return tuple(compress(front, is_needed([point.objectives for point in front])))


def credible_lower_bound(task: Task, run: Run) -> Time | None:
    """A bound that the checked schedule contradicts is dropped; `Result.remarks` tells of it."""
    instance = task.instance
    makespan, bound = instance.to_units(run.best_makespan), instance.lower_bound
    proven = None if run.proven_bound is None else instance.to_units(run.proven_bound)
    if (proven or 0) > min(makespan, instance.best_known or makespan):
        raise _fault(task, f"claims a lower bound of {proven}, but a shorter schedule exists")
    if bound is None or bound <= makespan:
        return max((b for b in (bound, proven) if b is not None), default=None)
    return proven


def _passed(task: Task, in_ticks: Schedule, makespan: Time) -> Schedule:
    instance = task.instance
    schedule = in_ticks.for_user(instance)
    if violations := check(instance, schedule, instance.to_units(int(makespan))).violations:
        raise _fault(task, f"gave an invalid schedule: {violations[0].message}")
    return schedule


def _fault(task: Task, cause: str) -> CheckError:
    return (PluginError if task.algorithm.is_plugin else CheckError)(f"{culprit(task)} {cause}")
