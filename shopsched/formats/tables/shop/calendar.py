"""The tables of shifts and downtime."""

import re
from typing import Any, NamedTuple

from shopsched.errors import quote
from shopsched.formats.decoding.column import Column
from shopsched.formats.decoding.dates import time_of_day
from shopsched.formats.decoding.numbers import is_number, narrow
from shopsched.formats.tables import vocabulary
from shopsched.formats.tables.shop.machines import Machines
from shopsched.formats.tables.shop.times import Times, are_days, has_dates
from shopsched.formats.tables.table import Table

_DAY_MARKS = re.compile(r" ?([-–~〜至|;,/、&]) ?| (to|bis|à|a|and) | ")
_UP_TO = ("-", "–", "~", "〜", "至", "to", "bis", "à", "a")


class Rules(NamedTuple):
    """As `Instance.from_jobs` takes them, with the row of each."""

    items: list[tuple[Any, ...]]
    rows: list[int]


def read_shifts(table: Table, machines: Machines, times: Times, *, has_period: bool) -> Rules:
    """With a `shift period` among the settings, they are times from time 0."""
    if has_period and "days" not in table and all(map(is_number, table["start"].texts)):
        return read_downtime(table, machines, times)
    if len(table["start"]) and (lack := times.lack_for_dates()):
        raise table.error(f"shifts need {lack}")
    days = ["Mon-Sun"] * len(table["start"])
    if "days" in table:
        days = table["days"].spread(list(map(_days_in, table["days"].texts))).tolist()
    return _for_each_machine(table, machines, days, *(_hours(table[r]) for r in ("start", "end")))


def _days_in(cell: str) -> str:
    """In English. A word that is no day stays, for the shop to refuse."""
    if whole := vocabulary.entry_of(vocabulary.word_of(cell), "weekdays"):
        return whole
    first, *rest = _DAY_MARKS.split(narrow(cell))
    days = [_day(first)]
    for sign, word, day in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        days += ["-" if (sign or word) in _UP_TO else "|", _day(day)]
    return "".join(days)


def _day(word: str) -> str:
    return vocabulary.entry_of(vocabulary.folded(word).rstrip("."), "weekdays") or word


def _hours(column: Column) -> list[str]:
    hours = []
    for code, text in enumerate(column.texts):
        if (clock := time_of_day(text)) is None:
            raise column.blame(code, f"expected a time of day such as 06:00, not {quote(text)}")
        minutes, seconds = divmod(int(clock.total_seconds()), 60)
        hours.append(f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}".removesuffix(":00"))
    return [hours[code] for code in column.codes.tolist()]


def read_downtime(table: Table, machines: Machines, times: Times) -> Rules:
    """A date without a time is the whole day, and without an `end` that day alone."""
    begins = table["start"]
    finishes = table.columns.get("end", begins)
    is_open_ended = [finishes is begins or not end for end in finishes.cells()]
    if has_dates(begins):
        pairs = zip(begins.cells(), finishes.cells(), strict=True)
        finishes = finishes.holding([end or start for start, end in pairs])
    in_days = are_days(begins, finishes)
    starts = begins.spread(times.moments(begins, "the start")).tolist()
    ends = finishes.spread(
        times.moments(finishes, "the end", ends_day=True, in_days=in_days)
    ).tolist()
    for row, span in enumerate(zip(starts, ends, strict=True)):
        if None in span:
            raise begins.error(row, "this row needs a start and an end")
        if is_open_ended[row] and span[0] == span[1]:
            raise begins.error(row, "this row needs an end; if it is not known, give an estimate")
    return _for_each_machine(table, machines, starts, ends)


def _for_each_machine(table: Table, machines: Machines, *columns: list[Any]) -> Rules:
    rules = Rules([], [])
    for row, meant in enumerate(machines.meant_by(table, len(columns[0]))):
        rules.items.extend((machine, *(column[row] for column in columns)) for machine in meant)
        rules.rows.extend([row] * len(meant))
    return rules
