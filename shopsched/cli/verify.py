"""`shopsched verify`."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

import shopsched
from shopsched.cli.options import FormatOption, InstanceArgument, JsonOption, ProblemOption
from shopsched.cli.streams import FAILED
from shopsched.errors import InputError, count_of
from shopsched.version import FORMAT_VERSION

_MOST_LISTED = 50


def verify(
    instance: InstanceArgument,
    solution: Annotated[
        Path, typer.Argument(metavar="SOLUTION", help="A .json, .csv or .xlsx file of a schedule.")
    ],
    problem: ProblemOption = None,
    format: FormatOption = None,
    as_json: JsonOption = False,
) -> None:
    """Check a schedule against an instance. Exits with 1 if it breaks a rule."""
    try:
        shop = shopsched.load(instance, problem=problem, format=format)
    except InputError as error:
        if _holds_a_schedule(Path(instance)):
            raise InputError(f"{instance}: is a schedule; give the instance first") from error
        raise
    verdict = shopsched.verify(shop, solution)
    (_print_json if as_json else _print_text)(verdict)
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


def _print_json(verdict: "shopsched.Verdict") -> None:
    from shopsched.formats.writers.json_document import to_json

    document = {
        "format_version": FORMAT_VERSION,
        "instance": verdict.instance,
        "problem": verdict.problem,
        "valid": verdict.valid,
        "makespan": verdict.makespan,
        "violations": [violation._asdict() for violation in verdict.violations],
    }
    print(to_json(document), end="")


def _print_text(verdict: "shopsched.Verdict") -> None:
    from shopsched.report.table import printable

    subject = f"schedule for {printable(verdict.instance)} as {verdict.problem}"
    if verdict.valid:
        print(f"Valid {subject}, makespan {verdict.makespan}.")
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
