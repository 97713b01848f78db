"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer


def option(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text)


def _reading(name: str, metavar: str | None, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="Reading the shop")


def reading_options(context: typer.Context) -> dict[str, Any]:
    """The values of the options below that say how to read a shop, as `load` takes them."""
    names = ("column", "strict", "unit", "start", "encoding", "date_order")
    return {name: context.params[name] for name in names}


InstanceArgument = Annotated[
    str,
    typer.Argument(
        metavar="INSTANCE",
        help="A catalog name such as ft10, a file, a folder of CSV files, or FILE:NAME or FILE:3 "
        "in a file of several.",
    ),
]
ProblemOption = Annotated[
    str | None, option("--problem", "NAME", "Take the instance as jsp, pfsp, fjsp or maofjsp.")
]
ObjectiveOption = Annotated[
    str | None,
    option(
        "--objective",
        "NAME[,NAME]",
        "makespan, tardiness, flow-time, max-lateness or late-jobs. A second name breaks ties.",
    ),
]
FormatOption = Annotated[
    str | None,
    option(
        "--format",
        "NAME",
        "Read the file as orlib, ragged, taillard, fjs, dag, flow-tardiness, flow-setups, "
        "jobs-by-machines, machines-by-jobs, operations-by-machines, times-by-step, "
        "times-by-machine, csv, xlsx or json. Default: by its content.",
    ),
]
ColumnOption = Annotated[
    list[str] | None,
    _reading("--column", "HEADING=ROLE", "Say what a column is, or ignore it; may be repeated."),
]
StrictOption = Annotated[bool, _reading("--strict", None, "Refuse input with anything ignored.")]
UnitOption = Annotated[
    str | None,
    _reading("--unit", "s|min|h|d", "Of the results, and of times whose heading gives none."),
]
StartOption = Annotated[
    str | None, _reading("--start", "DATE", "Time 0. Default: the earliest release.")
]
EncodingOption = Annotated[
    str | None, _reading("--encoding", "NAME", "Of text that is not UTF-8, such as gbk or cp1251.")
]
DateOrderOption = Annotated[
    str | None, _reading("--date-order", "dmy|mdy", "How to read a date such as 03/04/2027.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
PluginOption = Annotated[
    list[Path] | None,
    option("--plugin", "FILE", "Run a Python file that declares algorithms; may be repeated."),
]
WorkersOption = Annotated[
    int | None, option("--workers", "N", "Runs at a time. Default: as many as fit the cores.")
]
SchedulerOption = Annotated[
    str | None,
    option("--scheduler", "ADDRESS", "Send the runs to a Dask cluster: tcp://HOST:PORT."),
]
