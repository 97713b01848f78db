"""`shopsched report`."""

from pathlib import Path
from typing import Annotated

import typer

from shopsched.cli.options import option
from shopsched.cli.streams import notice
from shopsched.errors import InputError, quote, suggest

_FORMATS_BY_SUFFIX = {".txt": "text", ".csv": "csv", ".md": "markdown"}


def report(
    folders: Annotated[
        list[Path], typer.Argument(metavar="DIR...", help="Result folders written by 'run'.")
    ],
    format: Annotated[
        str | None,
        option("--format", "NAME", "text, csv or markdown. Default: by --out's suffix, or text."),
    ] = None,
    out: Annotated[Path | None, option("--out", "FILE", "Write the table to a file.")] = None,
) -> None:
    """Print makespans, BRE/ARE/WRE and time by instance."""
    from shopsched.experiment.store import ResultFolder
    from shopsched.files import check_destination, write_atomically
    from shopsched.report.error_table import caveats, error_csv, error_table
    from shopsched.report.merging import merged_runs
    from shopsched.report.table import to_markdown, to_text

    format = _chosen_format(format, out)
    if out is not None:
        check_destination(out)
        if any(ResultFolder(folder).owns(out) for folder in folders):
            raise InputError(f"{out}: is part of the results; choose another name")
    runs = merged_runs(folders)
    if format == "csv":
        text = error_csv(runs)
        for caveat in caveats(runs):
            notice(caveat)
    else:
        text = (to_text if format == "text" else to_markdown)(error_table(runs))
    if out is None:
        print(text, end="")
    else:
        write_atomically(out, text)
        notice(f"Saved {out}")


def _chosen_format(format: str | None, out: Path | None) -> str:
    known = _FORMATS_BY_SUFFIX.values()
    if format is None and out is not None and out.suffix:
        if out.suffix.lower() not in _FORMATS_BY_SUFFIX:
            raise InputError(f"{out}: the suffix names no format; give --format")
        return _FORMATS_BY_SUFFIX[out.suffix.lower()]
    if format is not None and format.lower() not in known:
        raise InputError(f"unknown report format {quote(format)}.{suggest(format, known)}")
    return (format or "text").lower()
