"""`shopsched compare`."""

import math
from pathlib import Path
from typing import Annotated

import typer

from shopsched.cli.options import JsonOption, option
from shopsched.cli.report import TABLE_FORMATS, refuse_two_formats, rendered
from shopsched.cli.streams import FAILED, notice, print_document
from shopsched.errors import InputError, check_choice


def compare(
    baseline: Annotated[Path, typer.Argument(metavar="BASELINE_DIR", help="The earlier results.")],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The results to judge.")],
    fail_on_regression: Annotated[
        bool, typer.Option("--fail-on-regression", help="Exit with 1 if any row has regressed.")
    ] = False,
    tolerance: Annotated[
        float, option("--tolerance", "PERCENT", "By how much a mean may get worse.")
    ] = 0,
    format: Annotated[
        str | None, option("--format", "NAME", "text (the default), csv, markdown or latex.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Compare a result folder with a baseline, by instance and algorithm label."""
    from shopsched.report import comparison

    refuse_two_formats(format, as_json)
    format = check_choice(format or "text", TABLE_FORMATS, "format")
    if not 0 <= tolerance < math.inf:
        raise InputError(f"the tolerance must be a percentage from 0, not {tolerance}")
    listing, regressions = comparison.compare(baseline, folder, tolerance)
    if as_json:
        print_document(
            baseline=str(baseline),
            folder=str(folder),
            tolerance=tolerance,
            passed=not regressions,
            regressions=regressions,
            rows=listing.to_dict()["rows"],
        )
    else:
        print(rendered([listing], format), end="", flush=True)
    for reason in regressions:
        notice(f"Regression: {reason}")
    if regressions and fail_on_regression:
        raise typer.Exit(FAILED)
