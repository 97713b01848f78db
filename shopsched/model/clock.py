"""Between a shop's times, which count in its unit from time 0, and dates on the wall clock."""

import re
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopsched.errors import InputError, quote
from shopsched.model.units import FINEST_SCALE, MAX_DECIMALS, Time, plain

DAY, WEEK = 86_400, 7 * 86_400
SECONDS = {"s": 1, "min": 60, "h": 3600, "d": DAY}
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
HORIZON_YEARS = 100

_HORIZON_SECONDS = HORIZON_YEARS * 366 * DAY
_TIME_OF_DAY = re.compile(r"([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9]))?")


class Clock(NamedTuple):
    """Local time without daylight saving. `start` is time 0."""

    start: datetime
    unit: str

    def in_units(self, seconds: float) -> Time:
        return plain(seconds / SECONDS[self.unit])

    def time_of(self, moment: date, *, ends_day: bool = False) -> Time:
        """A day without a time stands for its start, or if `ends_day` for the midnight after it."""
        seconds = (as_moment(moment) - self.start).total_seconds()
        seconds += DAY * (ends_day and not isinstance(moment, datetime))
        if abs(seconds) > _HORIZON_SECONDS:
            raise InputError(
                f"{moment} is past the horizon of {HORIZON_YEARS} years from the start"
            )
        return self.in_units(seconds)

    def date_of(self, moment: Time) -> datetime:
        """To the second."""
        return self.start + timedelta(seconds=round(moment * SECONDS[self.unit]))

    def dates_of(self, moments: NDArray[Any]) -> NDArray[np.datetime64]:
        seconds = np.rint(np.asarray(moments, np.float64) * SECONDS[self.unit])
        return np.asarray(np.datetime64(self.start, "s") + seconds.astype("timedelta64[s]"))

    def times_from(self, other: "Clock", times: NDArray[Any]) -> NDArray[Any]:
        """The other clock's times on this one; integers if all are whole."""
        seconds = times * float(SECONDS[other.unit])
        # 0.333333 h stands for 20 min.
        is_whole = abs(seconds - np.rint(seconds)) <= SECONDS[other.unit] / FINEST_SCALE / 2
        seconds = np.where(is_whole, np.rint(seconds), seconds)
        seconds += (other.start - self.start).total_seconds()
        own = (seconds / SECONDS[self.unit]).round(MAX_DECIMALS)
        return np.asarray(own if (own % 1).any() else own.astype(np.int64))

    def is_within_horizon(self, moment: Time) -> bool:
        return abs(moment) * SECONDS[self.unit] <= _HORIZON_SECONDS

    @property
    def seconds_into_week(self) -> int:
        """Of time 0, from Monday at midnight."""
        return self.start.weekday() * DAY + seconds_into_day(self.start.time())


def as_moment(value: object) -> datetime:
    """From a date, a date with a time, or either in ISO form."""
    moment = as_date(value)
    return moment if isinstance(moment, datetime) else datetime.combine(moment, time())


def as_date(value: object) -> date:
    """As `as_moment`, but a day without a time stays a day."""
    if isinstance(value, str):
        try:
            is_day = len(text := value.strip()) <= len("2027-01-04")
            value = (date if is_day else datetime).fromisoformat(text)
        except ValueError:
            pass
    # A data frame's empty date, NaT, passes for a date but differs from itself.
    if not isinstance(value, date) or value != value:
        raise InputError(f"expected a date such as 2027-01-04 06:00, not {quote(value)}")
    if getattr(value, "tzinfo", None) is not None:
        raise InputError(f"{value} has a time zone; give the shop's local time")
    return value


def seconds_into_day(value: object) -> int:
    """From a `time`, or text from 00:00 to 24:00."""
    if isinstance(value, time):
        return 3600 * value.hour + 60 * value.minute + value.second
    if found := _TIME_OF_DAY.fullmatch(str(value).strip()):
        hours, minutes, seconds = (int(part or 0) for part in found.groups())
        if (total := 3600 * hours + 60 * minutes + seconds) <= DAY:
            return total
    raise InputError(f"expected a time of day such as 06:00, not {quote(value)}")


def weekdays_in(text: str) -> list[int]:
    """From `Mon-Fri`, `Sat|Sun` or `Fri-Mon`, with Monday as 0."""
    days: list[int] = []
    for part in re.split(r"[|;,]", text):
        first, *rest = map(_weekday, re.split("[-–]", part, maxsplit=1))
        length = (rest[0] - first) % 7 + 1 if rest else 1
        days += [(first + later) % 7 for later in range(length)]
    return sorted(set(days))


def _weekday(word: str) -> int:
    stem = word.strip().lower()
    for number, name in enumerate(WEEKDAYS):
        if len(stem) > 1 and name.startswith(stem):
            return number
    raise InputError(f"expected days such as Mon-Fri or Sat|Sun, not {quote(word)}")
