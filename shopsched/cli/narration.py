"""What `solve` says before, during and after its search."""

import logging
from collections.abc import Iterator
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
    if powers := ", ".join(name for name in OBJECTIVE_DATA[1:] if name in instance.details()):
        _log.warning("Only --problem maofjsp takes account of the %s.", powers.replace("_", " "))
    if instance.problem != loaded.problem:
        _log.warning(
            "%s takes %s as %s rather than %s; the bounds of one do not hold for the other.",
            *(task.algorithm.name, instance.name, instance.problem, loaded.problem),
        )


def progress_text(task: "Task", progress: "Progress") -> str:
    from shopsched.solver.result import relative_error
    from shopsched.solver.standing import LARGEST_TELLING_GAP

    parts, known = [f"{progress.seconds:.1f} s"], task.instance.best_known
    if progress.value is not None:
        parts.append(f"best {progress.value}")
        gap = relative_error(progress.value, known or task.instance.lower_bound)
        if gap is not None and (known or gap <= LARGEST_TELLING_GAP):
            parts.append(f"gap {gap:.2f}%")
    parts.append(count_of(progress.iterations, "iteration"))
    return "  ".join(parts) + f"  (limit: {task.budget})" * bool(task.budget)


def print_result(result: "shopsched.Result", as_json: bool) -> None:
    from shopsched.formats.writers.json_document import to_json
    from shopsched.plans.changes import change_lines
    from shopsched.plans.summary import headline_lines

    if as_json:
        print(to_json(result.to_dict()), end="")
        return
    threads = f", {result.threads} threads" * (result.threads > 1)
    work = count_of(result.iterations, "iteration")
    print_facts(
        [
            *(headline_lines(result.instance, result.schedule) if _is_for_planner(result) else ()),
            ("Instance", result.instance),
            ("Algorithm", f"{result.algorithm}, seed {result.seed}{threads}"),
            *_objective_facts(result),
            ("Ignored", "; ".join(result.ignored) or None),
            *(change_lines(result.instance, result.changes) if result.changes else ()),
            ("Front", result.front and _front_text(result.front)),
            ("Picked", result.front and describe_point(picked_point(result))),
            ("Time", f"{result.seconds:.2f} s, best found at {result.seconds_to_best:.2f} s"),
            ("Stopped", f"{_ENDINGS[result.stop_reason]}, after {work}"),
        ]
    )


def _is_for_planner(result: "shopsched.Result") -> bool:
    from shopsched.plans.wording import is_for_planner

    return is_for_planner(result.instance) and not result.front


def _objective_facts(result: "shopsched.Result") -> Iterator[tuple[str, str]]:
    from shopsched.model.objectives import MAKESPAN, OBJECTIVES
    from shopsched.plans.wording import value_text
    from shopsched.solver.standing import standing

    first, *others = dict.fromkeys((*result.instance.objectives, MAKESPAN))
    for name in (first, *others):
        kind = OBJECTIVES[name]
        value = result.value if name == first else result.values[kind.field]
        text = value_text(result.instance, name, value) if _is_for_planner(result) else str(value)
        yield kind.title.capitalize(), f"{text} ({standing(result)})" if name == first else text
    if first == MAKESPAN and "tardiness" in result.values and not (others or result.front):
        yield "Due dates", "not aimed at; add --objective tardiness to meet them"


def _front_text(front: "tuple[shopsched.Point, ...]") -> str:
    columns = zip(*(point.objectives for point in front), strict=True)
    ranges = (
        f"{name.replace('_', ' ')} {min(values)}" + f" to {max(values)}" * (len(set(values)) > 1)
        for name, values in zip(front[0]._fields, columns, strict=False)
    )
    return f"{count_of(len(front), 'point')}: {', '.join(ranges)}"


def picked_point(result: "shopsched.Result") -> "shopsched.Point":
    return next(point for point in result.front or () if point.schedule is result.schedule)


def describe_point(point: "shopsched.Point") -> str:
    values = point._asdict().items()
    return ", ".join(
        f"{name.replace('_', ' ')} {value}" for name, value in values if name != "schedule"
    )
