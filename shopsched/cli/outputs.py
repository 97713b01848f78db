"""The files that `solve` and `pick` can save."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from shopsched.cli.options import option
from shopsched.errors import InputError

if TYPE_CHECKING:
    from shopsched import Instance, Point, Schedule

CHART_SUFFIXES = (".png", ".svg", ".pdf")

GanttOption = Annotated[
    Path | None, option("--gantt", "FILE", "Draw the schedule as .png, .svg or .pdf.")
]
FrontOption = Annotated[
    Path | None, option("--front", "FILE", "For maofjsp: list the front as .csv, or draw it.")
]
PICK_HELP = "A number from 0, makespan, max_tardiness, energy, max_workload or balanced."

_log = logging.getLogger(__name__)


def check_outputs(
    inputs: Sequence[str], outs: Sequence[Path], gantt: Path | None, front: Path | None
) -> None:
    """Refuse a wrong suffix, and a file that is read or already spoken for."""
    from shopsched.catalog.loading import split_file_reference
    from shopsched.files import check_destination
    from shopsched.formats.decoding.text import table_files
    from shopsched.formats.writers.solutions import SOLUTION_SUFFIXES

    read = [found[0] for reference in inputs if (found := split_file_reference(reference))]
    read += [file for folder in read if folder.is_dir() for file in table_files(folder)]
    written: set[Path] = set()
    for path, suffixes in (
        *((out, SOLUTION_SUFFIXES) for out in outs),
        (gantt, CHART_SUFFIXES),
        (front, (".csv", *CHART_SUFFIXES)),
    ):
        if path is not None:
            check_destination(path, suffixes)
            if path.exists() and any(map(path.samefile, read)):
                raise InputError(f"{path}: is an input file; choose another name")
            if path.resolve() in written:
                raise InputError(f"{path}: is given for two outputs")
            written.add(path.resolve())


def save_gantt(path: Path, instance: "Instance", schedule: "Schedule", remark: str) -> None:
    from shopsched.plans.charts.canvas import save_figure
    from shopsched.plans.charts.gantt import draw_gantt

    save_figure(draw_gantt(instance, schedule, remark), path)
    _log.info("Saved %s", path)


def save_front(
    path: Path, name: str, label: str, front: Sequence["Point"], picked: "Point"
) -> None:
    if path.suffix.lower() == ".csv":
        from shopsched.files import write_atomically
        from shopsched.formats.writers.solutions import front_to_csv

        write_atomically(path, front_to_csv(front))
    else:
        import numpy as np

        from shopsched.plans.charts.canvas import save_figure
        from shopsched.report.plots.front import draw_fronts

        points = np.array([point.objectives for point in front], np.float64)
        save_figure(draw_fronts(name, {label: points}, picked=picked.objectives), path)
    _log.info("Saved %s", path)
