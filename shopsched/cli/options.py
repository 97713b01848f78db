"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer


def option(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text)


InstanceArgument = Annotated[
    str,
    typer.Argument(
        metavar="INSTANCE",
        help="A catalog name such as ft10, a file, or FILE:NAME or FILE:3 in a file of several.",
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
        "Read the file as orlib, ragged, taillard, fjs, jobs-by-machines, machines-by-jobs, "
        "csv, xlsx or json. Default: by its content.",
    ),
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
