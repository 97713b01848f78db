"""What someone has changed by hand in a saved table of operations.

A row gives its times as numbers and as dates, and its machine by number and by name. The column
`as_saved` records what was written, which tells the edited one of each pair from the stale one.
"""

import logging
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any, NamedTuple
from urllib.parse import unquote

import numpy as np

from shopsched.errors import InputError, count_of, located, quote
from shopsched.formats.decoding.dates import DATE_ORDERS, evident_order, is_date, moment_of
from shopsched.formats.decoding.sheet import Sheet, tidy
from shopsched.model.clock import SECONDS, Clock, as_moment
from shopsched.model.schedule import BY_NAME, NAME_FIELDS, Entry, Schedule, checked_number
from shopsched.model.units import Time, plain

SAVED = "as_saved"

_SIDES = ("start", "end")
_Dates = list[datetime | None]

_log = logging.getLogger(__name__)


class _Saved(NamedTuple):
    entry: Entry
    clock: Clock | None
    job_name: str
    machine_name: str
    step: str


def saved_column(schedule: Schedule) -> dict[str, list[str]]:
    """None is needed where nothing is said twice."""
    if (clock := schedule.clock) is None and schedule.machine_name is None:
        return {}
    origin = (clock.unit, clock.start.isoformat()) if clock else ("", "")
    names = (getattr(schedule, field) for field in NAME_FIELDS)
    rows = zip(schedule, *([""] * len(schedule) if n is None else n for n in names), strict=True)
    return {SAVED: [_joined(*entry, *origin, *named) for entry, *named in rows]}


def _joined(*parts: object) -> str:
    return "/".join(str(part).replace("%", "%25").replace("/", "%2F") for part in parts)


def with_edits(schedule: Schedule, cells: Mapping[str, Sequence[str]], sheet: Sheet) -> Schedule:
    """`cells` are the sheet's columns by heading, and `schedule` is what its numbers say."""
    records = filter(None, map(_parse_saved, cells.get(SAVED, ())))
    # By operation, not by row: a sort may have left the hidden column behind.
    by_operation = {record.entry[:2]: record for record in records}
    saved = [by_operation.get(entry[:2]) for entry in schedule]
    schedule = _with_machines(_as_spelt(schedule, saved), saved, sheet)
    return _with_times(schedule, saved, cells, sheet)


def _parse_saved(cell: str) -> _Saved | None:
    with suppress(ValueError, InputError):
        job, operation, machine, start, end, unit, origin, *names = cell.split("/")
        job_name, machine_name, step = (tidy(unquote(name)) for name in names)
        times = (checked_number(float(time), SAVED, "time") for time in (start, end))
        clock = Clock(as_moment(origin), unit) if unit in SECONDS else None
        entry = Entry(int(job), int(operation), int(machine), *times)
        return _Saved(entry, clock, job_name, machine_name, step)
    return None


def _as_spelt(schedule: Schedule, saved: list[_Saved | None]) -> Schedule:
    """With the names that a spreadsheet has respelt, or that were cleared, as they were saved."""
    for field in NAME_FIELDS:
        if (names := getattr(schedule, field)) is None:
            continue
        originals = [getattr(old, field) if old else n for old, n in zip(saved, names, strict=True)]
        known = set(originals)
        spelt = [
            original if name not in known and _is_respelt(name, original) else name
            for name, original in zip(names, originals, strict=True)
        ]
        changed: dict[str, Any] = {field: np.array(spelt, object)}
        schedule = replace(schedule, **changed)
    return schedule


def _with_machines(schedule: Schedule, saved: list[_Saved | None], sheet: Sheet) -> Schedule:
    if schedule.machine_name is None:
        return schedule
    name_of = {old.entry.machine: old.machine_name for old in saved if old}
    number_of = {name: number for number, name in name_of.items()}
    numbers, names = schedule.machine.copy(), schedule.machine_name.copy()
    for row, (old, number, name) in enumerate(zip(saved, numbers.tolist(), names, strict=True)):
        if old is None:
            continue
        if name == old.machine_name:
            names[row] = name_of.get(number, "")
        elif number == old.entry.machine:
            numbers[row] = number_of.get(name, BY_NAME)
        elif (name_of.get(number, name), number_of.get(name, number)) != (name, number):
            raise _conflict(sheet, row, f"machine to {number}", f"machine_name to {quote(name)}")
    return replace(schedule, machine=numbers, machine_name=names)


def _is_respelt(name: str, saved: str) -> bool:
    """A spreadsheet that opens a CSV file makes 7 of 007, and a date of 1-2."""
    with suppress(ValueError):
        return float(name.replace(",", ".")) == float(saved)
    is_like_date = saved[:1].isdigit() and not saved.isdigit() and is_date(name)
    return not name or is_like_date or name.casefold() == saved.casefold()


def _conflict(sheet: Sheet, row: int, first: str, second: str) -> InputError:
    cause = f"two edits disagree, of {first} and of {second}; undo one, or make them agree"
    return sheet.error(row + 1, cause)


def _with_times(
    schedule: Schedule, saved: list[_Saved | None], cells: Mapping[str, Sequence[str]], sheet: Sheet
) -> Schedule:
    clock = next((old.clock for old in saved if old), None)
    dates = _dates_in(cells, saved, sheet)
    if not (clock := clock or _evident_clock(schedule, dates)):
        return schedule
    reader = _TimeReader(clock, sheet, any(date.second for side in dates for date in side if date))
    times = [
        reader.times_of(row, entry, old.entry if old and old.clock == clock else None, typed)
        for row, (entry, old, *typed) in enumerate(zip(schedule, saved, *dates, strict=True))
    ]
    if rows := reader.doubtful_rows:
        _log.warning(
            "%s: dates and numbers differ in %s without %s; the dates count",
            *(sheet.where(min(rows) + 1), count_of(len(rows), "row"), SAVED),
        )
    start, end = np.array(times).T
    return replace(schedule, start=start, end=end).dated(clock)


class _TimeReader:
    """Of a time's number and its date, takes the one that was edited."""

    def __init__(self, clock: Clock, sheet: Sheet, has_seconds: bool) -> None:
        self._clock, self._sheet, self._has_seconds = clock, sheet, has_seconds
        self.doubtful_rows: set[int] = set()

    def times_of(self, row: int, entry: Entry, old: Entry | None, dates: _Dates) -> list[Time]:
        start, end = (
            self._time(row, side, getattr(entry, side), old and getattr(old, side), date)
            for side, date in zip(_SIDES, dates, strict=True)
        )
        # Dates stop at seconds, so an operation that was moved keeps its exact length.
        length = entry.end - entry.start
        if end != entry.end and abs(end - start - length) * SECONDS[self._clock.unit] < 1:
            end = plain(start + length)
        return [start, end]

    def _time(
        self, row: int, side: str, number: Time, old: Time | None, date: datetime | None
    ) -> Time:
        if (
            date is None
            or self._shows(date, number)
            or (old is not None and self._shows(date, old))
        ):
            return number
        if old is None:
            self.doubtful_rows.add(row)
        elif number != old:
            raise _conflict(self._sheet, row, f"{side} to {number}", f"{side}_at to {date}")
        with located(self._sheet.where(row + 1)):
            return self._clock.time_of(date)

    def _shows(self, date: datetime, time: Time) -> bool:
        """A spreadsheet may drop all seconds when it saves a CSV file."""
        shown = _date_of(self._clock, time)
        return date == (shown if self._has_seconds or not shown else shown.replace(second=0))


def _date_of(clock: Clock | None, time: Time) -> datetime | None:
    with suppress(OverflowError):
        return clock.date_of(time) if clock else None
    return None


def _evident_clock(schedule: Schedule, dates: list[_Dates]) -> Clock | None:
    """The one on which the most numbers match their dates."""
    votes: Counter[Clock] = Counter()
    for unit, seconds in SECONDS.items():
        for times, side in zip((schedule.start, schedule.end), dates, strict=True):
            for time, date in zip(times.tolist(), side, strict=True):
                with suppress(OverflowError):
                    if date:
                        votes[Clock(date - timedelta(seconds=round(time * seconds)), unit)] += 1
    return max(votes, key=votes.__getitem__, default=None)


def _dates_in(
    cells: Mapping[str, Sequence[str]], saved: list[_Saved | None], sheet: Sheet
) -> list[_Dates]:
    """Of the starts and of the ends; None for an empty cell."""
    texts = [cells.get(f"{side}_at", [""] * len(saved)) for side in _SIDES]
    order = evident_order(cell for side in texts for cell in side) or _order_of(texts[0], saved)
    return [[_date(cell, order, sheet, row) for row, cell in enumerate(side)] for side in texts]


def _order_of(starts: Sequence[str], saved: list[_Saved | None]) -> str | None:
    """Whether days or months come first, if only one way leaves more dates as they were saved."""
    kept: Counter[str] = Counter()
    for cell, old in zip(starts, saved, strict=True):
        if old and not cell[:4].isdigit() and (date := _date_of(old.clock, old.entry.start)):
            for order in DATE_ORDERS:
                with suppress(InputError):
                    kept[order] += moment_of(cell, order).begin.date() == date.date()
    best, other = sorted(DATE_ORDERS, key=lambda order: -kept[order])
    return best if kept[best] > kept[other] else None


def _date(cell: str, order: str | None, sheet: Sheet, row: int) -> datetime | None:
    try:
        return moment_of(cell, order).begin if cell else None
    except InputError as error:
        cause = f"cannot tell which date {quote(cell)} is; write it as 2027-01-04 06:00"
        raise sheet.error(row + 1, cause) from error
