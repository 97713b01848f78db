"""What `solve` says before, during and after its search."""

import logging
from typing import TYPE_CHECKING

import shopsched
from shopsched.cli.streams import print_facts
from shopsched.errors import count_of

if TYPE_CHECKING:
    from shopsched.search.supervisor import Progress
    from shopsched.solver.task import Task

_ENDINGS = {
    "target": "reached the target",
    "time_limit": "at the time limit",
    "iterations": "at the iteration limit",
    "max_evaluations": "at the evaluation limit",
    "completed": "the algorithm ran to its end",
    "interrupted": "interrupted",
}

_log = logging.getLogger(__name__)


def announce(task: "Task", loaded: "shopsched.Instance") -> None:
    from shopsched.catalog.recipe import missing_data
    from shopsched.model.details import OBJECTIVE_DATA

    instance = task.instance
    _log.info("%s comes from %s", instance.name, instance.source)
    if instance.problem == "maofjsp":
        if task.data_seed is not None:
            drawn = ", ".join(missing_data(loaded)).replace("_", " ")
            _log.info(
                "Not given, so set by the recipe of Li and Lei with data seed %d: %s",
                task.data_seed,
                drawn,
            )
        return
    if unused := ", ".join(name for name in OBJECTIVE_DATA if name in instance.details()):
        _log.warning("Only --problem maofjsp takes account of the %s.", unused.replace("_", " "))
    if instance.problem != loaded.problem:
        _log.warning(
            "%s takes %s as %s rather than %s; the bounds of one do not hold for the other.",
            *(task.algorithm.name, instance.name, instance.problem, loaded.problem),
        )


def progress_text(task: "Task", progress: "Progress") -> str:
    from shopsched.solver.result import relative_error

    parts = [f"{progress.seconds:.1f} s"]
    if progress.makespan is not None:
        parts.append(f"best {progress.makespan}")
        reference = task.instance.best_known or task.instance.lower_bound
        if (gap := relative_error(progress.makespan, reference)) is not None:
            parts.append(f"gap {gap:.2f}%")
    parts.append(count_of(progress.iterations, "iteration"))
    return "  ".join(parts) + f"  (limit: {task.budget})" * bool(task.budget)


def print_result(result: "shopsched.Result", as_json: bool) -> None:
    from shopsched.formats.writers.json_document import to_json

    if as_json:
        print(to_json(result.to_dict()), end="")
        return
    threads = f", {result.threads} threads" * (result.threads > 1)
    work = count_of(result.iterations, "iteration")
    print_facts(
        [
            ("Instance", result.instance),
            ("Algorithm", f"{result.algorithm}, seed {result.seed}{threads}"),
            ("Makespan", f"{result.makespan} ({_standing(result)})"),
            ("Front", result.front and _front_text(result.front)),
            ("Picked", result.front and describe_point(picked_point(result))),
            ("Time", f"{result.seconds:.2f} s, best found at {result.seconds_to_best:.2f} s"),
            ("Stopped", f"{_ENDINGS[result.stop_reason]}, after {work}"),
        ]
    )


def _front_text(front: "tuple[shopsched.Point, ...]") -> str:
    columns = zip(*(point.objectives for point in front), strict=True)
    ranges = (
        f"{name.replace('_', ' ')} {min(values)}" + f" to {max(values)}" * (len(set(values)) > 1)
        for name, values in zip(front[0]._fields, columns, strict=False)
    )
    return f"{count_of(len(front), 'point')}: {', '.join(ranges)}"


def _standing(result: "shopsched.Result") -> str:
    if result.front:
        return result.status
    error, known = result.relative_error, result.best_known
    if error is not None and error < 0:
        return f"{result.status}, better than the catalog's best known {known}"
    if result.status == "optimal":
        return "optimal"
    if error is None:
        return (
            f"feasible, at most {result.gap:.2f}% above the optimum" if result.gap else "feasible"
        )
    if error == 0:
        return "feasible, equal to the best known"
    reference = "optimum" if known == result.lower_bound else "best known"
    return f"feasible, {error:.2f}% above the {reference} {known}"


def picked_point(result: "shopsched.Result") -> "shopsched.Point":
    return next(point for point in result.front or () if point.schedule is result.schedule)


def describe_point(point: "shopsched.Point") -> str:
    values = point._asdict().items()
    return ", ".join(
        f"{name.replace('_', ' ')} {value}" for name, value in values if name != "schedule"
    )
