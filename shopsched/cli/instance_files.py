"""`shopsched instances template`, `export` and `generate`."""

import os
import shlex
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import shopsched
from shopsched.cli import options
from shopsched.cli.options import InstanceArgument, option
from shopsched.cli.streams import notice
from shopsched.errors import InputError, check_choice

if TYPE_CHECKING:
    from shopsched.formats.writers.workbook import Rows

_Out = Annotated[
    str | None,
    option("--out", "PATH", "A file, or FOLDER/ for a CSV file a table. Default: stdout."),
]
_Format = Annotated[
    str | None,
    option(
        "--format",
        "NAME",
        "Write orlib, taillard, fjs, jobs-by-machines, machines-by-jobs, csv, xlsx, folder or "
        "json. "
        "Default: by --out's suffix, or the simplest that loses nothing.",
    ),
]


def template(
    path: Annotated[
        Path, typer.Argument(metavar="PATH", help="A new .xlsx file, or a folder for CSV files.")
    ],
) -> None:
    """Write a small shop with all tables, to fill in with your own."""
    from shopsched.catalog.template import TEMPLATE
    from shopsched.files import check_destination, write_atomically
    from shopsched.formats.decoding.text import table_files
    from shopsched.formats.writers.shops import export_folder
    from shopsched.formats.writers.workbook import to_sheets

    # It may well be the template of last week, filled in.
    if table_files(path) if path.is_dir() else path.exists():
        raise InputError(f"{path}: exists already; choose another name")
    if path.is_dir() or not path.suffix:
        export_folder(TEMPLATE, path)
    elif path.suffix.lower() == ".xlsx":
        check_destination(path)
        write_atomically(path, to_sheets(TEMPLATE))
    else:
        raise InputError(f"{path}: a shop of several tables needs a .xlsx file or a folder")
    notice(f"Saved {path}. Try: shopsched solve {shlex.quote(str(path))} --objective tardiness")


def export(
    context: typer.Context,
    instance: InstanceArgument,
    format: _Format = None,
    out: _Out = None,
    read_as: Annotated[
        str | None, option("--read-as", "NAME", "The format of the file read, if it needs one.")
    ] = None,
    column: options.ColumnOption = None,
    strict: options.StrictOption = False,
    unit: options.UnitOption = None,
    start: options.StartOption = None,
    encoding: options.EncodingOption = None,
    date_order: options.DateOrderOption = None,
) -> None:
    """Write an instance in another format."""
    from shopsched.catalog.loading import split_file_reference

    in_file = split_file_reference(instance)
    if in_file and out is not None and Path(out).exists() and in_file[0].samefile(out):
        raise InputError(f"{out}: is the instance file; choose another name")
    _write(
        shopsched.load(instance, format=read_as, **options.reading_options(context)), format, out
    )


def generate(
    kind: Annotated[
        str | None,
        typer.Argument(metavar="[PROBLEM]", help="jsp, pfsp, fjsp or factory. Default: jsp."),
    ] = None,
    jobs: Annotated[int | None, option("--jobs", "N", "Jobs in the shop.")] = None,
    machines: Annotated[
        int | None, option("--machines", "N", "Machines, and operations in each job.")
    ] = None,
    orders: Annotated[int | None, option("--orders", "N", "For a factory: its orders.")] = None,
    problem: Annotated[str | None, option("--problem", "NAME", "The same as PROBLEM.")] = None,
    seed: Annotated[int, option("--seed", "N", "The same seed gives the same shop.")] = 1,
    min_time: Annotated[int, option("--min-time", "N", "The shortest duration.")] = 1,
    max_time: Annotated[int, option("--max-time", "N", "The longest duration.")] = 99,
    choices: Annotated[int, option("--choices", "N", "For fjsp: most machines an operation.")] = 3,
    format: _Format = None,
    out: _Out = None,
) -> None:
    """Make a random shop, or a factory with orders, shifts and changeovers."""
    from shopsched.catalog.generator import random_shop
    from shopsched.model.instance import MAX_MACHINES, MAX_TOTAL_DURATION
    from shopsched.search.budget import checked_count

    if kind and problem and kind != problem:
        raise InputError("PROBLEM and --problem differ; give one")
    kind = check_choice(kind or problem or "jsp", ("jsp", "pfsp", "fjsp", "factory"), "problem")
    seed = checked_count(seed, "--seed", at_least=0)
    if kind == "factory":
        if orders is None or (jobs, machines, min_time, max_time, choices) != (
            None,
            None,
            1,
            99,
            3,
        ):
            raise InputError("a factory needs --orders N, and chooses its own machines and times")
        _write_factory(orders, seed, format, out)
        return
    if jobs is None or machines is None or orders is not None:
        raise InputError(f"{kind} needs --jobs N and --machines N; --orders is for a factory")
    shortest = checked_count(min_time, "--min-time", at_least=0)
    longest = checked_count(max_time, "--max-time", at_least=shortest, at_most=MAX_TOTAL_DURATION)
    shop = random_shop(
        kind,
        checked_count(jobs, "--jobs", at_least=1),
        checked_count(machines, "--machines", at_least=1, at_most=MAX_MACHINES),
        seed,
        range(shortest, longest + 1),
        checked_count(choices, "--choices", at_least=1),
    )
    _write(shop, format, out)


def _write_factory(orders: int, seed: int, format: str | None, out: str | None) -> None:
    from dataclasses import replace

    from pandas import DataFrame

    from shopsched.catalog.factory import MAX_ORDERS, factory_tables
    from shopsched.search.budget import checked_count

    tables = factory_tables(checked_count(orders, "--orders", at_least=1, at_most=MAX_ORDERS), seed)
    frames = {
        name: DataFrame(rows, columns=list(header)) for name, (header, rows) in tables.items()
    }
    _write(replace(shopsched.load(frames), name=f"factory-{orders}-{seed}"), format, out, tables)


def _write(
    shop: "shopsched.Instance",
    format: str | None,
    out: str | None,
    tables: "dict[str, Rows] | None" = None,
) -> None:
    """The `tables` that a shop was made from keep its products and quantities."""
    from shopsched.files import check_destination, write_atomically
    from shopsched.formats.writers import shops as exports
    from shopsched.formats.writers.tables import all_tables
    from shopsched.formats.writers.workbook import to_sheets

    format = _format_for(shop, format, out)
    if out is None and format in ("xlsx", exports.FOLDER):
        raise InputError("a workbook needs --out FILE" if format == "xlsx" else "give --out FOLDER")
    if out is None:
        sys.stdout.buffer.write(exports.export(shop, format))
    elif format == exports.FOLDER:
        exports.export_folder(tables or all_tables(shop), Path(out))
    else:
        check_destination(Path(out))
        content = to_sheets(tables) if tables and format == "xlsx" else exports.export(shop, format)
        write_atomically(Path(out), content)
    if lost := exports.losses(shop, format):
        notice(f"{format} has no place for the {', '.join(lost)}; json keeps everything.")
    if out is not None:
        notice(f"Saved {out} as {format}")


def _format_for(shop: "shopsched.Instance", format: str | None, out: str | None) -> str:
    from shopsched.formats.writers import shops as exports
    from shopsched.formats.writers.tables import needs_several_tables

    format = format and check_choice(format, (*exports.WRITERS, exports.FOLDER), "format")
    suffix = Path(out or "").suffix.lower()
    if out and format in (None, "csv"):
        is_folder = out.endswith(("/", os.sep)) or Path(out).is_dir()
        if is_folder or (not suffix and needs_several_tables(shop)):
            return exports.FOLDER
    by_suffix = {suffix: name for name, suffix in exports.SUFFIXES.items()}
    return format or by_suffix.get(suffix) or exports.usual_format(shop)
