"""`shopsched instances`."""

from typing import TYPE_CHECKING, Annotated

import typer

import shopsched
from shopsched.cli import instance_files, options
from shopsched.cli.options import (
    FormatOption,
    InstanceArgument,
    JsonOption,
    ObjectiveOption,
    ProblemOption,
    option,
)
from shopsched.cli.streams import print_facts, status_line
from shopsched.errors import InputError, count_of, quote, suggest
from shopsched.version import FORMAT_VERSION

if TYPE_CHECKING:
    from shopsched.catalog.entries import CatalogEntry

app = typer.Typer(
    help="List, show, fetch, export and generate instances, or start your own.",
    no_args_is_help=True,
)

_PATTERNS = typer.Argument(metavar="PATTERN...", help="Names, families, globs like 'la0*', or all.")
_LISTED = (
    *("name", "problem", "family", "delivery", "jobs", "machines"),
    *("lower_bound", "best_known", "objective"),
)
_SHOWN = (
    *("name", "problem", "jobs", "machines", "operations", "total_min_time"),
    *("known_as", "lower_bound", "best_known", "source"),
)


@app.command("list")
def list_(
    patterns: Annotated[list[str] | None, _PATTERNS] = None,
    problem: Annotated[str | None, option("--problem", "NAME", "Only jsp, pfsp or fjsp.")] = None,
    as_json: JsonOption = False,
) -> None:
    """List the catalog's instances with their bounds."""
    from shopsched.formats.writers.json_document import to_json
    from shopsched.model.instance import check_problem
    from shopsched.report.table import Table, to_text

    entries = _selected(patterns or ["all"])
    if problem is not None:
        check_problem(problem)
        entries = [entry for entry in entries if entry.problem == problem]
    if as_json:
        records = [
            {name: getattr(e, name) for name in (*_LISTED, "bounds_source")} for e in entries
        ]
        print(to_json({"format_version": FORMAT_VERSION, "instances": records}), end="")
        return
    cells = ([getattr(entry, name) for name in _LISTED] for entry in entries)
    rows = [["" if cell is None else str(cell) for cell in row] for row in cells]
    header = [name.replace("_", " ") for name in _LISTED]
    print(to_text(Table(header, rows, text_columns=4)), end="")


@app.command()
def show(
    context: typer.Context,
    instance: InstanceArgument,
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
    """Show an instance's size and bounds, and how it was read."""
    from shopsched.catalog.entries import entries, find_by_content
    from shopsched.cli import understanding
    from shopsched.formats.writers.json_document import to_json

    shop = shopsched.load(
        instance,
        problem=problem,
        objective=objective,
        format=format,
        **options.reading_options(context),
    )
    facts = {name: getattr(shop, name) for name in _SHOWN}
    entry = find_by_content(shop) or entries().get(shop.known_as or "")
    facts["bounds_source"] = entry.bounds_source if entry and shop.best_known is not None else None
    if as_json:
        print(
            to_json({"format_version": FORMAT_VERSION, **facts, **understanding.document_of(shop)}),
            end="",
        )
    else:
        titled = [(name.replace("_", " ").capitalize(), value) for name, value in facts.items()]
        print_facts([*titled, *understanding.facts_of(shop)])


@app.command()
def fetch(patterns: Annotated[list[str], _PATTERNS]) -> None:
    """Download instances into the cache, for use offline."""
    from shopsched.catalog import download
    from shopsched.cli.understanding import first_few

    entries = _selected(patterns)
    missing = [e for e in entries if e.delivery == "download" and not download.is_cached(e)]
    failures = []
    with status_line() as show_status:
        for number, entry in enumerate(missing, start=1):
            show_status(f"{entry.name} ({number} of {len(missing)})")
            try:
                download.fetch(entry)
            except download.UnavailableError as error:
                failures.append((entry.name, error))
    fetched = count_of(len(missing) - len(failures), "instance")
    print(f"Fetched {fetched}; {len(entries) - len(missing)} were at hand.")
    if failures:
        names, errors = zip(*failures, strict=True)
        others = f". Also not fetched: {first_few(names[1:])}" * (len(names) > 1)
        raise InputError(f"{errors[0]}{others}")


app.command()(instance_files.template)
app.command()(instance_files.export)
app.command()(instance_files.generate)


def _selected(patterns: list[str]) -> list["CatalogEntry"]:
    from shopsched.catalog.entries import names_and_families, select

    found: dict[str, CatalogEntry] = {}
    for pattern in patterns:
        if not (matches := select("*" if pattern.lower() == "all" else pattern)):
            hint = suggest(pattern, names_and_families())
            raise InputError(f"{quote(pattern)} matches no catalog instance or family.{hint}")
        found |= {entry.name: entry for entry in matches}
    return list(found.values())
