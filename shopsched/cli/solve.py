"""`shopsched solve`."""

import logging
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import shopsched
from shopsched.cli import narration, options, outputs
from shopsched.cli.options import (
    FormatOption,
    InstanceArgument,
    JsonOption,
    ObjectiveOption,
    PluginOption,
    ProblemOption,
    option,
)
from shopsched.cli.streams import INTERRUPTED, show_notices, status_line
from shopsched.errors import InputError, check_choice, quote

if TYPE_CHECKING:
    from shopsched.solver.task import Task

_log = logging.getLogger(__name__)


def solve(
    context: typer.Context,
    instance: InstanceArgument,
    algo: Annotated[str, option("--algo", "NAME", "See 'shopsched algorithms'.")] = "auto",
    problem: ProblemOption = None,
    objective: ObjectiveOption = None,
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
        option("--target", "N|best-known|none", "Stop at this value. Default: a lower bound."),
    ] = None,
    param: Annotated[
        list[str] | None, option("--param", "KEY=VALUE", "Set a parameter; may be repeated.")
    ] = None,
    initial: Annotated[
        Path | None, option("--initial", "SOLUTION", "Go on from a saved schedule.")
    ] = None,
    now: Annotated[
        str | None,
        option("--now", "TIME", "Plan again from this date or time; --initial is the old plan."),
    ] = None,
    format: FormatOption = None,
    column: options.ColumnOption = None,
    strict: options.StrictOption = False,
    unit: options.UnitOption = None,
    start: options.StartOption = None,
    encoding: options.EncodingOption = None,
    date_order: options.DateOrderOption = None,
    out: Annotated[
        list[Path] | None,
        option("--out", "FILE", "Save as .json, .csv, .xlsx or .html; may be repeated."),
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
    """Find a good schedule for one instance, and check it."""
    show_notices(quiet=quiet)
    out = out or []
    outputs.check_outputs([instance], out, gantt, front)
    shop = shopsched.load(
        instance,
        problem=problem,
        objective=objective,
        format=format,
        **options.reading_options(context),
    )

    from shopsched.formats.writers.solutions import check_solution_size
    from shopsched.search.budget import Budget
    from shopsched.solver.registry import AUTO, find_algorithm, load_plugins
    from shopsched.solver.solving import execute
    from shopsched.solver.task import prepare

    for path in out:
        check_solution_size(path, shop.operations)
    # A plug-in may print as it loads or runs, and stdout is for the result alone.
    with redirect_stdout(sys.stderr):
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
            now=now,
            date_order=date_order,
            data_seed=data_seed,
        )
        _check_front_options(task, front, pick)
        narration.announce(task, shop)
        with status_line(quiet=quiet) as show:
            result = execute(task, lambda progress: show(narration.progress_text(task, progress)))
    result = result.pick(pick) if pick else result
    try:
        _save(result, out, gantt, front)
        # A page cannot be read back.
        _keep_if_remarkable(result, is_saved=any(path.suffix.lower() != ".html" for path in out))
    finally:
        narration.print_result(result, as_json)
    if result.stop_reason == "interrupted":
        raise typer.Exit(INTERRUPTED)


def _check_front_options(task: "Task", front: Path | None, pick: str | None) -> None:
    from shopsched.model.fronts import BALANCED, OBJECTIVES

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


def _save(
    result: "shopsched.Result", out: list[Path], gantt: Path | None, front: Path | None
) -> None:
    from shopsched.solver.standing import chart_remark

    for path in out:
        result.save(path)
        _log.info("Saved %s", path)
    if gantt is not None:
        outputs.save_gantt(gantt, result.instance, result.schedule, chart_remark(result))
    if front is not None and result.front:
        outputs.save_front(
            front,
            result.instance.name,
            result.algorithm,
            result.front,
            narration.picked_point(result),
        )


def _keep_if_remarkable(result: "shopsched.Result", *, is_saved: bool) -> None:
    """A schedule that beats the catalog is saved even if nobody asked."""
    from shopsched.files import data_folder

    for remark in result.remarks():
        _log.warning("%s", remark)
        if not is_saved:
            path = data_folder() / f"{result.instance.known_as}-{result.value}.json"
            result.save(path)
            _log.warning("It is kept in %s", path)
