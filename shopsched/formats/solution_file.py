"""Solution files: the JSON of `solve --out`, or a CSV or workbook with a row an operation."""

import logging
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from shopsched.errors import InputError, located
from shopsched.formats.decoding.delimited import split_csv
from shopsched.formats.decoding.json_text import is_json, parse_json
from shopsched.formats.decoding.numbers import numbers_of
from shopsched.formats.decoding.sheet import Sheet
from shopsched.formats.decoding.text import decode, read_bytes
from shopsched.formats.decoding.xlsx import is_workbook, read_sheets
from shopsched.formats.edits import with_edits
from shopsched.model import objectives
from shopsched.model.clock import SECONDS, Clock, as_moment
from shopsched.model.details import OBJECTIVE_DATA
from shopsched.model.fronts import OBJECTIVES, Point
from shopsched.model.instance import Instance, check_problem
from shopsched.model.schedule import NAME_FIELDS, Entry, Schedule, checked_number, entry_from
from shopsched.model.units import Time

# Energy is a product of a time and a power.
_LARGEST_OBJECTIVE = 1e30

SCHEDULE_SHEET = "operations"
SUMMARY_SHEET = "summary"
# What a saved workbook derives from its schedule. Reading these would only take time.
DERIVED_SHEETS = ("orders", "why late", "work lists", "machines")

_log = logging.getLogger(__name__)


class Solution(NamedTuple):
    """A schedule, and what its file claims about it. `data` holds due dates and power."""

    schedule: Schedule
    makespan: Time | None = None
    problem: str | None = None
    front: tuple[Point, ...] | None = None
    data: Mapping[str, Any] | None = None
    objective: str | None = None
    value: Time | None = None

    def aligned_with(self, instance: Instance) -> "Solution":
        """See `Schedule.aligned_with`. Values that were claimed on another clock are dropped."""
        schedule = self.schedule.aligned_with(instance)
        if schedule.clock == self.schedule.clock:
            return self._replace(schedule=schedule)
        return self._replace(schedule=schedule, makespan=None, value=None)


def read_solution(path: Path) -> Solution:
    if is_workbook(data := read_bytes(path)):
        return _from_workbook(data, path)
    text = decode(data, path)
    if is_json(text):
        return solution_from(parse_json(text, path), str(path))
    return Solution(schedule_from_csv(text, path))


def solution_from(document: Mapping[str, Any], origin: str) -> Solution:
    makespan, problem, front = map(document.get, ("makespan", "problem", "front"))
    if front is not None and not (isinstance(front, list) and front):
        raise InputError(f'{origin}: expected a list of points under "front"')
    points = [_point(point, f"{origin}, point {at}") for at, point in enumerate(front or ())]
    with located(origin):
        problem = None if problem is None else check_problem(str(problem).lower())
    objective, value = _objective_in(document), document.get("value")
    return Solution(
        _schedule(document, origin) if "schedule" in document or not points else points[0].schedule,
        None if makespan is None else checked_number(makespan, origin, "makespan"),
        problem,
        tuple(points) or None,
        {name: document[name] for name in OBJECTIVE_DATA if document.get(name) is not None},
        objective,
        None
        if None in (objective, value)
        else checked_number(value, origin, "value", _LARGEST_OBJECTIVE),
    )


def _objective_in(document: Mapping[str, Any]) -> str | None:
    """Other programs use the same key for a number, which is no claim of ours."""
    with suppress(InputError):
        return objectives.checked_objective(document.get("objective"))
    return None


def _schedule(document: Mapping[str, Any], origin: str) -> Schedule:
    if not isinstance(records := document.get("schedule"), list):
        raise InputError(f'{origin}: expected a list of operations under "schedule"')
    with located(origin):
        schedule = Schedule.from_records(records).dated(_clock_in(document))
    for name, dates in (("start_at", schedule.start_at), ("end_at", schedule.end_at)):
        pairs = zip(records, () if dates is None else dates.tolist(), strict=False)
        if any(record.get(name, date) != date for record, date in pairs):
            _log.warning(
                "%s: a %s differs from its number; in JSON the numbers count", origin, name
            )
    return schedule


def _clock_in(document: Mapping[str, Any]) -> Clock | None:
    """Other programs may use the same keys for something else."""
    with suppress(InputError):
        if (unit := str(document.get("unit"))) in SECONDS:
            return Clock(as_moment(document.get("start")), unit)
    return None


def _point(record: object, origin: str) -> Point:
    if not isinstance(record, Mapping):
        raise InputError(f"{origin}: expected the fields {', '.join(Point._fields)}")
    values = (
        checked_number(record.get(name), origin, name, _LARGEST_OBJECTIVE) for name in OBJECTIVES
    )
    return Point._make((*values, _schedule(record, origin)))


def schedule_from_csv(text: str, path: Path) -> Schedule:
    return _schedule_from_sheet(split_csv(text, path))


def objective_topic(objective: str) -> str:
    """Heads the objective's row in a workbook's summary, from which it is read back."""
    return f"Objective: {objectives.OBJECTIVES[objective].title}"


def _from_workbook(data: bytes, path: Path) -> Solution:
    """The summary's value is no claim, as it does not follow edits."""
    named = read_sheets(data, str(path), DERIVED_SHEETS)
    rows = named.pop(SUMMARY_SHEET).rows if SUMMARY_SHEET in named else ()
    topics = {cell for row in rows for cell in row[:1]}
    aims = (name for name in objectives.OBJECTIVES if objective_topic(name) in topics)
    schedule = _schedule_among(named or read_sheets(data, str(path)), path)
    return Solution(schedule, objective=next(aims, None))


def _schedule_among(named: Mapping[str, Sheet], path: Path) -> Schedule:
    sheets = [sheet for sheet in named.values() if len(named) == 1 or _has_header(sheet)]
    if not sheets and SCHEDULE_SHEET in named:
        sheets = [named[SCHEDULE_SHEET]]
    if len(sheets) != 1:
        raise InputError(f"{path}: expected one sheet with a schedule, not {len(sheets)}")
    return _schedule_from_sheet(*sheets)


def _has_header(sheet: Sheet) -> bool:
    return any(set(Entry._fields) <= set(map(str.lower, row)) for row in sheet.top)


def _schedule_from_sheet(sheet: Sheet) -> Schedule:
    sheet = sheet.part(_find_header(sheet))
    cells = {column.heading.lower(): column.cells() for column in sheet.columns()}
    columns: dict[str, Sequence[object]] = {
        name: cells[name] for name in NAME_FIELDS if name in cells
    }
    for name in Entry._fields:
        columns[name] = numbers_of(
            cells[name],
            sheet.origin.decimal_mark,
            name,
            lambda row, cause: sheet.error(row + 1, cause),
        )
    records = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    entries = [entry_from(record, sheet.where(row)) for row, record in enumerate(records, 1)]
    return with_edits(Schedule.from_entries(entries, records), cells, sheet)


def _find_header(sheet: Sheet) -> int:
    for at, row in enumerate(sheet.top):
        headings = [cell.lower() for cell in row]
        if all(headings.count(name) == 1 for name in Entry._fields):
            return at
        if len(missing := [name for name in Entry._fields if name not in headings]) == 1:
            raise sheet.error(at, f"the header lacks the column {missing[0]}")
    raise InputError(
        f"{sheet.origin.name}: expected a JSON solution, or a table with the columns "
        f"{', '.join(Entry._fields)}"
    )
