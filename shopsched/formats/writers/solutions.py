"""Writes schedules and fronts."""

from collections.abc import Sequence
from pathlib import Path

from shopsched.errors import InputError
from shopsched.formats.decoding.xlsx import MAX_ROWS
from shopsched.formats.edits import saved_column
from shopsched.formats.writers.csv_text import to_csv
from shopsched.formats.writers.workbook import rows_of
from shopsched.model.fronts import OBJECTIVES, Point
from shopsched.model.schedule import Schedule

SOLUTION_SUFFIXES = (".json", ".csv", ".xlsx", ".html")

_MOST_ON_A_PAGE = 100_000


def check_solution_size(path: Path, operations: int) -> None:
    if path.suffix.lower() == ".xlsx" and operations >= MAX_ROWS:
        raise InputError(f"{path}: a sheet cannot hold {operations:,} operations; save as .csv")
    if path.suffix.lower() == ".html" and operations > _MOST_ON_A_PAGE:
        raise InputError(
            f"{path}: a page holds up to {_MOST_ON_A_PAGE:,} operations, not {operations:,}; "
            "draw the plan with --gantt"
        )


def schedule_to_csv(schedule: Schedule) -> str:
    columns = schedule.to_columns() | saved_column(schedule)
    return to_csv(*rows_of(columns))


def front_to_csv(front: Sequence[Point]) -> str:
    return to_csv(
        ("point", *OBJECTIVES), ((at, *point.objectives) for at, point in enumerate(front))
    )
