"""`shopsched verify`."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

import shopsched
from shopsched.cli import options
from shopsched.cli.options import (
    FormatOption,
    InstanceArgument,
    JsonOption,
    ObjectiveOption,
    ProblemOption,
)
from shopsched.cli.streams import FAILED
from shopsched.errors import InputError, count_of
from shopsched.version import FORMAT_VERSION

_MOST_LISTED = 50


def verify(
    context: typer.Context,
    instance: InstanceArgument,
    solution: Annotated[
        Path, typer.Argument(metavar="SOLUTION", help="A .json, .csv or .xlsx file of a schedule.")
    ],
    problem: ProblemOption = None,
    objective: ObjectiveOption = None,
    format: FormatOption = None,
    column: options.ColumnOption = None,
    strict: options.StrictOption = False,
    unit: options.UnitOption = None,
    start: options.StartOption = None,
    encoding: options.EncodingOption = None,
    date_order: options.DateOrderOption = None,
    as_json: JsonOption = False,
) -> None:
    """Check a schedule against an instance. Exits with 1 if it breaks a rule."""
    try:
        shop = shopsched.load(
            instance,
            problem=problem,
            objective=objective,
            format=format,
            **options.reading_options(context),
        )
    except InputError as error:
        if _holds_a_schedule(Path(instance)):
            raise InputError(f"{instance}: is a schedule; give the instance first") from error
        raise
    verdict = shopsched.verify(shop, solution, objective=objective)
    if as_json:
        _print_json(verdict, shop)
    else:
        _print_text(verdict, shop)
    if not verdict.valid:
        raise typer.Exit(FAILED)


def _holds_a_schedule(path: Path) -> bool:
    from shopsched.formats.solution_file import read_solution

    with suppress(InputError, OSError):
        # A pipe cannot be read a second time.
        if path.is_file():
            read_solution(path)
            return True
    return False


def _print_json(verdict: "shopsched.Verdict", shop: "shopsched.Instance") -> None:
    from shopsched.formats.writers.json_document import to_json

    document = {
        "format_version": FORMAT_VERSION,
        "instance": verdict.instance,
        "problem": verdict.problem,
        "valid": verdict.valid,
        "makespan": verdict.makespan,
        "objective": verdict.objective,
        "value": verdict.value,
        "values": verdict.values,
        "ignored": list(shop.ignored),
        "violations": [violation._asdict() for violation in verdict.violations],
    }
    print(to_json(document), end="")


def _values(verdict: "shopsched.Verdict", shop: "shopsched.Instance") -> Iterator[str]:
    from shopsched.model.objectives import MAKESPAN, OBJECTIVES, names_in
    from shopsched.plans.wording import is_for_planner, moment_text, value_text

    for name in dict.fromkeys((*names_in(verdict.objective), MAKESPAN)):
        value = verdict.value_of(name)
        text = value_text(shop, name, value) if is_for_planner(shop) else value
        end = f" (ends {moment_text(shop, value)})" if name == MAKESPAN and shop.clock else ""
        yield f"{OBJECTIVES[name].title} {text}{end}"


def _print_text(verdict: "shopsched.Verdict", shop: "shopsched.Instance") -> None:
    from shopsched.errors import printable

    subject = f"schedule for {printable(verdict.instance)} as {verdict.problem}"
    if verdict.valid:
        print(f"Valid {subject}, {', '.join(_values(verdict, shop))}.")
        if shop.ignored:
            print(f"Ignored: {printable('; '.join(shop.ignored))}")
        return
    print(f"Invalid {subject}, with {count_of(len(verdict.violations), 'violation')}:")
    for kind, message in verdict.violations[:_MOST_LISTED]:
        print(f"  {kind.replace('_', ' ')}: {message}")
    if len(verdict.violations) > _MOST_LISTED:
        print(f"  and {len(verdict.violations) - _MOST_LISTED:,} more; --json lists them all")
    if {"unknown_operation", "missing_operation"} <= {kind for kind, _ in verdict.violations}:
        print("Jobs, operations and machines must count from 0, and the instance must be the same.")
    if all(kind == "job_order" for kind, _ in verdict.violations):
        print("As a job shop (--problem jsp) it would be valid.")
