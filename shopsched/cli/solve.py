"""`shopsched solve`."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import shopsched
from shopsched.cli import outputs
from shopsched.cli.options import (
    FormatOption,
    InstanceArgument,
    JsonOption,
    PluginOption,
    ProblemOption,
    option,
)
from shopsched.cli.streams import INTERRUPTED, print_facts, show_notices, status_line
from shopsched.errors import InputError, check_choice, count_of, quote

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


def solve(
    instance: InstanceArgument,
    algo: Annotated[str, option("--algo", "NAME", "See 'shopsched algorithms'.")] = "auto",
    problem: ProblemOption = None,
    seed: Annotated[int, option("--seed", "N", "Seed of the random numbers.")] = 1,
    threads: Annotated[
        int | None, option("--threads", "N", "Default: all cores, if the algorithm can use them.")
    ] = None,
    time_limit: Annotated[
        float | None, option("--time-limit", "S", "Stop after S seconds of search.")
    ] = None,
    iterations: Annotated[
        int | None, option("--iterations", "N", "Stop after N iterations.")
    ] = None,
    max_evaluations: Annotated[
        int | None, option("--max-evaluations", "N", "Stop after evaluating N schedules.")
    ] = None,
    target: Annotated[
        str | None,
        option("--target", "N|best-known|none", "Stop at this makespan. Default: a lower bound."),
    ] = None,
    param: Annotated[
        list[str] | None, option("--param", "KEY=VALUE", "Set a parameter; may be repeated.")
    ] = None,
    initial: Annotated[
        Path | None, option("--initial", "SOLUTION", "Go on from a saved .json or .csv schedule.")
    ] = None,
    format: FormatOption = None,
    out: Annotated[
        Path | None, option("--out", "FILE", "Save the result as .json, or the schedule as .csv.")
    ] = None,
    gantt: outputs.GanttOption = None,
    front: outputs.FrontOption = None,
    pick: Annotated[
        str | None,
        option("--pick", "GOAL", "For maofjsp: the schedule to show. An objective, or balanced."),
    ] = None,
    data_seed: Annotated[
        int, option("--data-seed", "N", "For maofjsp: draws the due dates and power not given.")
    ] = 1,
    plugin: PluginOption = None,
    as_json: JsonOption = False,
    quiet: Annotated[bool, typer.Option("--quiet", "-q", help="No progress or notices.")] = False,
) -> None:
    """Find a short schedule for one instance, and check it."""
    show_notices(quiet=quiet)
    outputs.check_outputs([instance], out, gantt, front)
    shop = shopsched.load(instance, problem=problem, format=format)

    from shopsched.search.budget import Budget
    from shopsched.solver.registry import AUTO, find_algorithm, load_plugins
    from shopsched.solver.solving import execute
    from shopsched.solver.task import prepare

    plugins = load_plugins(plugin or ())
    task = prepare(
        shop,
        algo if algo.lower() == AUTO else find_algorithm(algo, plugins),
        params=_parse_params(param or []),
        budget=Budget(time_limit, iterations, max_evaluations),
        target=target,
        seed=seed,
        threads=threads,
        initial=initial,
        data_seed=data_seed,
    )
    _check_front_options(task, front, pick)
    _announce(task, shop)
    with status_line(quiet=quiet) as show:
        result = execute(task, lambda progress: show(_progress_text(task, progress)))
    result = result.pick(pick) if pick else result
    try:
        _save(result, out, gantt, front)
        _keep_if_remarkable(result, is_saved=out is not None)
    finally:
        _print(result, as_json)
    if result.stop_reason == "interrupted":
        raise typer.Exit(INTERRUPTED)


def _check_front_options(task: "Task", front: Path | None, pick: str | None) -> None:
    from shopsched.model.objectives import BALANCED, OBJECTIVES

    if (front or pick) and task.instance.problem != "maofjsp":
        raise InputError("--front and --pick need --problem maofjsp")
    if pick:
        check_choice(pick.replace("-", "_"), (*OBJECTIVES, BALANCED), "goal")


def _parse_params(assignments: list[str]) -> dict[str, str]:
    params: dict[str, str] = {}
    for assignment in assignments:
        key, equals, value = (part.strip() for part in assignment.partition("="))
        if not equals:
            raise InputError(f"--param needs KEY=VALUE, not {quote(assignment)}")
        if key in params:
            raise InputError(f"--param gives {quote(key)} twice")
        params[key] = value
    return params


def _announce(task: "Task", loaded: "shopsched.Instance") -> None:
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


def _progress_text(task: "Task", progress: "Progress") -> str:
    from shopsched.solver.result import relative_error

    parts = [f"{progress.seconds:.1f} s"]
    if progress.makespan is not None:
        parts.append(f"best {progress.makespan}")
        reference = task.instance.best_known or task.instance.lower_bound
        if (gap := relative_error(progress.makespan, reference)) is not None:
            parts.append(f"gap {gap:.2f}%")
    parts.append(count_of(progress.iterations, "iteration"))
    return "  ".join(parts) + f"  (limit: {task.budget})" * bool(task.budget)


def _save(
    result: "shopsched.Result", out: Path | None, gantt: Path | None, front: Path | None
) -> None:
    if out is not None:
        result.save(out)
        _log.info("Saved %s", out)
    if gantt is not None:
        remark = " (optimal)" * (result.status == "optimal") + f", {result.algorithm}"
        outputs.save_gantt(gantt, result.instance, result.schedule, remark)
    if front is not None and result.front:
        outputs.save_front(
            front, result.instance.name, result.algorithm, result.front, _picked(result)
        )


def _picked(result: "shopsched.Result") -> "shopsched.Point":
    return next(point for point in result.front or () if point.schedule is result.schedule)


def _keep_if_remarkable(result: "shopsched.Result", *, is_saved: bool) -> None:
    """A schedule that beats the catalog is saved even if nobody asked."""
    from shopsched.files import data_folder

    for remark in result.remarks():
        _log.warning("%s", remark)
        if not is_saved:
            path = data_folder() / f"{result.instance.known_as}-{result.makespan}.json"
            result.save(path)
            _log.warning("It is kept in %s", path)


def _print(result: "shopsched.Result", as_json: bool) -> None:
    from shopsched.formats.documents import to_json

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
            ("Picked", result.front and outputs.describe_point(_picked(result))),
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
