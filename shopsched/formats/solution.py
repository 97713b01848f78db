"""Solution files: the JSON of `solve --out`, or a CSV with a row an operation."""

import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from shopsched.errors import InputError
from shopsched.formats.documents import parse_json
from shopsched.formats.spreadsheet import to_csv
from shopsched.formats.text import read_text
from shopsched.model.instance import check_problem
from shopsched.model.schedule import Entry, Schedule, entry_from, whole_number

# One or two zeros only: "1.000" is a thousand in much of the world.
_WHOLE = re.compile(r"([+-]?[0-9]{1,18})(?:[.,]00?)?")
_DELIMITERS = ",;\t"


class Solution(NamedTuple):
    """A schedule, and what its file claims about it."""

    schedule: Schedule
    makespan: int | None = None
    problem: str | None = None


def read_solution(path: Path) -> Solution:
    text = read_text(path)
    if text.lstrip().startswith(("{", "[")):
        return _read_json(text, path)
    try:
        return Solution(Schedule.from_entries(_read_csv(text, path)))
    except csv.Error as error:
        raise InputError(f"{path}: not valid CSV: {error}") from error


def schedule_to_csv(schedule: Schedule) -> str:
    return to_csv(Entry._fields, schedule)


def _read_json(text: str, path: Path) -> Solution:
    document = parse_json(text, path)
    records, makespan, problem = map(document.get, ("schedule", "makespan", "problem"))
    if not isinstance(records, list):
        raise InputError(f'{path}: expected a list of operations under "schedule"')
    try:
        problem = None if problem is None else check_problem(str(problem).lower())
        claimed = None if makespan is None else whole_number(makespan, "makespan")
        return Solution(Schedule.from_records(records), claimed, problem)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def _read_csv(text: str, path: Path) -> Iterator[Entry]:
    lines = io.StringIO(text)
    header_line, delimiter, columns = _find_header(lines, path)
    rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    for row in rows:
        cells = [cell.strip() for cell in row]
        where = f"{path}, line {header_line + rows.line_num}"
        if any(cells[len(columns) :]):
            raise InputError(f"{where}: has more cells than the header")
        if any(cells):
            yield entry_from(dict(zip(columns, map(_number, cells), strict=False)), where)


def _find_header(lines: Iterator[str], path: Path) -> tuple[int, str, list[str]]:
    """Read up to the header: its line number, its delimiter and its column names."""
    for number, line in enumerate(lines, start=1):
        for delimiter in _DELIMITERS:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
            columns = [cell.strip().lower() for cell in cells]
            if all(columns.count(name) == 1 for name in Entry._fields):
                return number, delimiter, columns
            if len(missing := [name for name in Entry._fields if name not in columns]) == 1:
                raise InputError(f"{path}, line {number}: the header lacks the column {missing[0]}")
    raise InputError(
        f"{path}: expected a JSON solution, or a CSV with the columns {', '.join(Entry._fields)}"
    )


def _number(cell: str) -> int | str:
    whole = _WHOLE.fullmatch(cell)
    return int(whole[1]) if whole else cell
