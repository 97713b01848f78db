"""Writes schedules and fronts."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from shopsched.errors import InputError
from shopsched.files import check_destination, write_atomically
from shopsched.formats.decoding.xlsx import MAX_ROWS
from shopsched.formats.edits import saved_column
from shopsched.formats.writers.csv_text import to_csv
from shopsched.formats.writers.json_document import to_json
from shopsched.formats.writers.workbook import to_workbook
from shopsched.model.fronts import OBJECTIVES, Point
from shopsched.model.schedule import Schedule

SOLUTION_SUFFIXES = (".json", ".csv", ".xlsx", ".html")


def check_solution_size(path: Path, operations: int) -> None:
    if path.suffix.lower() == ".xlsx" and operations >= MAX_ROWS:
        raise InputError(f"{path}: a sheet cannot hold {operations:,} operations; save as .csv")


def write_solution(
    path: Path, schedule: Schedule, document: Callable[[], Mapping[str, Any]]
) -> None:
    """A .json file gets the document, and a table the schedule alone."""
    check_destination(path, SOLUTION_SUFFIXES)
    check_solution_size(path, len(schedule.job))
    if (suffix := path.suffix.lower()) == ".json":
        write_atomically(path, to_json(document()))
        return
    columns = schedule.to_columns() | saved_column(schedule)
    header, rows = list(columns), zip(*columns.values(), strict=True)
    write_atomically(path, to_csv(header, rows) if suffix == ".csv" else to_workbook(header, rows))


def front_to_csv(front: Sequence[Point]) -> str:
    return to_csv(
        ("point", *OBJECTIVES), ((at, *point.objectives) for at, point in enumerate(front))
    )
