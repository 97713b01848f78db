"""Dates and times of day as people write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from shopsched.errors import InputError, quote
from shopsched.formats.decoding.numbers import narrow

DAY_FIRST, MONTH_FIRST = "dmy", "mdy"
DATE_ORDERS = (DAY_FIRST, MONTH_FIRST)
# 01/13/2027 says nothing of 4.1.2027, which somebody else may have typed.
_MONTH_FIRST_EXCEPT_WITH_POINTS = "mdy, or d.m.y"

_YEAR_FIRST = re.compile(
    r"([0-9]{4}) ?[-/.年년] ?([0-9]{1,2}) ?[-/.月월] ?([0-9]{1,2})(?![0-9])[日일.]?"
    r"|(20[0-9]{2})([01][0-9])([0-3][0-9])(?![0-9.,])"
)
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})(?![0-9])")
_NAMED_MONTH = re.compile(
    r"(?:(?P<day>[0-9]{1,2})[-. ]+)?(?P<month>[a-z]{3,9})[-. ]+"
    r"(?(day)|(?P<later_day>[0-9]{1,2}),? )(?P<year>[0-9]{4}|[0-9]{2})(?![0-9])",
    re.IGNORECASE,
)
_TIME_OF_DAY = re.compile(
    r"([0-9]{1,2})(?:[:h]([0-5][0-9])(?::([0-5][0-9])(?:\.[0-9]+)?)?)? ?(?:([ap])\.?m\.?)?",
    re.IGNORECASE,
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DAY = timedelta(days=1)


class Moment(NamedTuple):
    """A date without a time of day stands for the whole day."""

    begin: datetime
    is_whole_day: bool

    @property
    def end(self) -> datetime:
        return self.begin + _DAY if self.is_whole_day else self.begin


def is_date(cell: str) -> bool:
    return any(form.match(narrow(cell)) for form in (_YEAR_FIRST, _YEAR_LAST, _NAMED_MONTH))


def evident_order(cells: Iterable[str]) -> str | None:
    """Whether days or months come first, if some date such as 13/04/2027 shows it."""
    found = [match for cell in cells if (match := _YEAR_LAST.match(narrow(cell)))]
    places = {DAY_FIRST: 1, MONTH_FIRST: 3}
    orders = [order for order, at in places.items() if any(int(day[at]) > 12 for day in found)]
    if orders == [MONTH_FIRST] and not any(day[2] == "." and int(day[3]) > 12 for day in found):
        return _MONTH_FIRST_EXCEPT_WITH_POINTS
    return orders[0] if len(orders) == 1 else None


def moment_of(cell: str, order: str | None) -> Moment:
    text = narrow(cell)
    year, month, day, end = _date_parts(text, order)
    rest = text[end:].lstrip("T, ")
    clock = time_of_day(rest) if rest else timedelta()
    if clock is not None and 1900 < year < 9000:
        with suppress(ValueError):
            return Moment(datetime(year, month, day) + clock, not rest)
    raise InputError(f"{quote(cell)} is no local date and time; write it as 2027-01-04 06:00")


def as_start(value: str | date, order: str | None) -> datetime:
    if isinstance(value, datetime):
        return value.replace(tzinfo=None)
    if isinstance(value, date):
        return datetime.combine(value, time())
    text = str(value).strip()
    return moment_of(text, order or evident_order([text])).begin


def time_of_day(cell: str) -> timedelta | None:
    """Up to 24:00."""
    if not (found := _TIME_OF_DAY.fullmatch(narrow(cell))):
        return None
    hours, minutes, seconds = (int(part or 0) for part in found.groups()[:3])
    if found[4]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + 12 * (found[4].lower() == "p")
    clock = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return clock if clock <= _DAY else None


def _date_parts(text: str, order: str | None) -> tuple[int, int, int, int]:
    """Year, month, day, and where the date ends in the text. Zeros if there is none."""
    if found := _YEAR_FIRST.match(text):
        year, month, day = map(int, filter(None, found.groups()))
    elif found := _YEAR_LAST.match(text):
        year, (day, month) = int(found[4]), _day_and_month(found, order)
    elif (found := _NAMED_MONTH.match(text)) and found["month"][:3].lower() in _MONTHS:
        year, month = int(found["year"]), _MONTHS.index(found["month"][:3].lower()) + 1
        day = int(found["day"] or found["later_day"])
    else:
        return 0, 0, 0, 0
    return year + 2000 * (year < 100), month, day, found.end()


def _day_and_month(found: re.Match[str], order: str | None) -> tuple[int, int]:
    first, second = int(found[1]), int(found[3])
    # Those who write dates with points put the day first.
    if order == _MONTH_FIRST_EXCEPT_WITH_POINTS:
        order = DAY_FIRST if found[2] == "." else MONTH_FIRST
    if order is None and found[2] != "." and first != second:
        raise InputError(
            f"{quote(found[0])} could have the day or the month first; give --date-order "
            f"{DAY_FIRST} or {MONTH_FIRST}, or write dates as 2027-01-04"
        )
    return (second, first) if order == MONTH_FIRST else (first, second)
