"""`shopsched pick`."""

from pathlib import Path
from typing import Annotated

import typer

import shopsched
from shopsched.cli import narration, options, outputs
from shopsched.cli.options import FormatOption, InstanceArgument, option
from shopsched.cli.streams import notice, print_facts
from shopsched.errors import InputError, count_of
from shopsched.version import FORMAT_VERSION


def pick(
    context: typer.Context,
    instance: InstanceArgument,
    result: Annotated[
        Path, typer.Argument(metavar="RESULT", help="A many-objective result, saved as .json.")
    ],
    point: Annotated[str, typer.Argument(metavar="[POINT]", help=outputs.PICK_HELP)] = "balanced",
    format: FormatOption = None,
    column: options.ColumnOption = None,
    strict: options.StrictOption = False,
    unit: options.UnitOption = None,
    start: options.StartOption = None,
    encoding: options.EncodingOption = None,
    date_order: options.DateOrderOption = None,
    out: Annotated[
        Path | None, option("--out", "FILE", "Save its schedule as .json, .csv, .xlsx or .html.")
    ] = None,
    gantt: outputs.GanttOption = None,
    front: outputs.FrontOption = None,
) -> None:
    """Take one schedule from a saved front."""
    from shopsched.formats.solution_file import read_solution
    from shopsched.model.fronts import choose
    from shopsched.solver.verification import judge_as_claimed

    outputs.check_outputs([instance, str(result)], [out] if out else [], gantt, front)
    shop, claims = (
        shopsched.load(instance, format=format, **options.reading_options(context)),
        read_solution(result),
    )
    if claims.front is None:
        raise InputError(
            f"{result}: holds no front; solve with --problem maofjsp and save as .json"
        )
    if violations := judge_as_claimed(shop, claims, str(result)).violations:
        raise InputError(f"{result}: is not valid for {shop.name}: {violations[0].message}")
    chosen = choose(claims.front, point)
    number = next(at for at, each in enumerate(claims.front) if each is chosen)
    if out is not None:
        _save(out, shop, chosen)
    if gantt is not None:
        outputs.save_gantt(gantt, shop, chosen.schedule, f", point {number}")
    if front is not None:
        outputs.save_front(front, shop.name, result.stem, claims.front, chosen)
    print_facts(
        [
            ("Point", f"{number}, of {count_of(len(claims.front), 'point')} counted from 0"),
            ("Objectives", narration.describe_point(chosen)),
        ]
    )


def _save(path: Path, shop: "shopsched.Instance", point: "shopsched.Point") -> None:
    from shopsched.plans.saving import save_plan

    head = {"format_version": FORMAT_VERSION, "instance": shop.name, "problem": "maofjsp"}
    if clock := shop.clock:
        head |= {"unit": clock.unit, "start": clock.start.isoformat()}
    document = {**head, **point._asdict(), "schedule": point.schedule.to_records()}
    save_plan(path, shop, point.schedule.described(shop), lambda: document)
    notice(f"Saved {path}")
