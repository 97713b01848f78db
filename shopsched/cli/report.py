"""`shopsched report`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shopsched.cli.options import JsonOption, option
from shopsched.cli.streams import FAILED, notice, print_document
from shopsched.errors import InputError, check_choice, count_of

if TYPE_CHECKING:
    from shopsched.report.listing import Listing
    from shopsched.report.results import Results

TABLE_FORMATS = ("text", "csv", "markdown", "latex")

_BY_SUFFIX = {".txt": "text", ".csv": "csv", ".md": "markdown", ".tex": "latex", ".html": "html"}


def report(
    folders: Annotated[
        list[Path], typer.Argument(metavar="DIR...", help="Result folders written by 'run'.")
    ],
    format: Annotated[
        str | None,
        option("--format", "NAME", "text, csv, markdown, latex or html. Default: by --out."),
    ] = None,
    out: Annotated[Path | None, option("--out", "FILE", "Write the report to a file.")] = None,
    table: Annotated[
        str | None,
        option("--table", "NAME", "Only errors, fronts, sizes, intervals, pairs or ranks."),
    ] = None,
    plots: Annotated[Path | None, option("--plots", "DIR", "Also save each chart there.")] = None,
    plot_format: Annotated[str, option("--plot-format", "NAME", "png, svg or pdf.")] = "png",
    gates: Annotated[
        bool, typer.Option("--gates", help="Exit with 1 unless all runs pass the config's gates.")
    ] = False,
    as_json: JsonOption = False,
) -> None:
    """Make tables, statistics and charts from one or more result folders."""
    from shopsched.files import check_destination, write_atomically
    from shopsched.report.contents import LISTINGS
    from shopsched.report.results import read_results

    refuse_two_formats(None if out else format, as_json)
    format = _chosen_format(format, out)
    plot_format = check_choice(plot_format, ("png", "svg", "pdf"), "plot format")
    table = table and check_choice(table, LISTINGS, "table")
    if table and format == "html":
        raise InputError("the HTML page holds all tables; leave out --table")
    if plots is not None:
        check_destination(plots / f"chart.{plot_format}")
    if out is not None:
        _check_out(out, folders)
    results = read_results(folders)
    reasons = _gate_failures(results) if gates else []
    if out is not None:
        write_atomically(out, _text_of(results, format, table))
        notice(f"Saved {out}")
    if as_json:
        _print_json(results, table, reasons if gates else None)
    elif out is None:
        print(_text_of(results, format, table), end="", flush=True)
    if plots is not None:
        from shopsched.report.gallery import export_charts

        notice(f"Saved {count_of(export_charts(results, plots, plot_format), 'chart')} in {plots}")
    fail_on_gates(reasons)
    if gates:
        notice("All gates passed.")


def rendered(listings: Sequence["Listing"], format: str) -> str:
    """CSV holds one table, perhaps for several objectives, and its notes go to stderr."""
    from shopsched.report.listing import csv_of
    from shopsched.report.table import to_latex, to_markdown, to_text

    if format == "csv":
        for note in dict.fromkeys(note for listing in listings for note in listing.notes):
            notice(note)
        return csv_of(listings)
    render = {"text": to_text, "markdown": to_markdown, "latex": to_latex}[format]
    return "\n".join(render(listing.to_table()) for listing in listings)


def refuse_two_formats(format: str | None, as_json: bool) -> None:
    if format and as_json:
        raise InputError("--json and --format both say what to print; leave one out")


def fail_on_gates(reasons: Sequence[str]) -> None:
    for reason in reasons:
        notice(f"Gate failed: {reason}")
    if reasons:
        raise typer.Exit(FAILED)


def _text_of(results: "Results", format: str, table: str | None) -> str:
    from shopsched.report.contents import listings_of

    if format == "html":
        from shopsched.report.page import to_html

        return to_html(results)
    only = table or ("errors" if format == "csv" else None)
    return rendered(listings_of(results, [only] if only else None), format)


def _print_json(results: "Results", table: str | None, broken_gates: list[str] | None) -> None:
    from shopsched.report.contents import listings_of

    print_document(
        folders=list(map(str, results.manifests)),
        runs=len(results.runs),
        failed=results.failed,
        missing=results.missing,
        broken_gates=broken_gates,
        tables=[each.to_dict() for each in listings_of(results, [table] if table else None)],
    )


def _gate_failures(results: "Results") -> list[str]:
    from shopsched.experiment.gates import broken_gates, stored_gates

    unfinished = results.missing + results.failed
    reasons = broken_gates(stored_gates(results.manifests), results.summary)
    return [f"{count_of(unfinished, 'run')} failed or missing"] * (unfinished > 0) + reasons


def _check_out(out: Path, folders: list[Path]) -> None:
    from shopsched.experiment.store import ResultFolder
    from shopsched.files import check_destination

    check_destination(out)
    if any(ResultFolder(folder).owns(out) for folder in folders):
        raise InputError(f"{out}: is part of the results; choose another name")


def _chosen_format(format: str | None, out: Path | None) -> str:
    if format is None and out is not None and out.suffix:
        if out.suffix.lower() not in _BY_SUFFIX:
            raise InputError(f"{out}: the suffix names no format; give --format")
        return _BY_SUFFIX[out.suffix.lower()]
    return check_choice(format or "text", _BY_SUFFIX.values(), "report format")
