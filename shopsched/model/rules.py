"""Checks what a user says about a shop, and brings it into the form that `Instance` holds."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from numbers import Integral
from typing import Any, NamedTuple, TypeVar

from shopsched.errors import InputError, RuleError, check_choice, located, quote
from shopsched.model.changeovers import Changeover, Changeovers
from shopsched.model.clock import (
    DAY,
    SECONDS,
    WEEK,
    Clock,
    as_moment,
    seconds_into_day,
    weekdays_in,
)
from shopsched.model.details import amount_of, as_tuple, checked_details, moment_of
from shopsched.model.units import Time, plain

# The details that are lists of their own, or a single value.
RULES = ("changeovers", "shifts", "shift_period", "downtime")
# What only names things, and never shapes a schedule.
LABELS = ("steps", "unit", "start")

_Item = TypeVar("_Item")


class Span(NamedTuple):
    """A shift or a downtime. Without a `machine` it holds for all."""

    machine: int | None
    start: Time
    end: Time


def checked_shop_data(
    given: Mapping[str, Any], lengths: Sequence[int], machines: int
) -> dict[str, Any]:
    """Shifts become spans that begin within the first `shift_period`, and repeat with it."""
    rest = {name: value for name, value in given.items() if value is not None}
    unit, start = rest.pop("unit", None), rest.pop("start", None)
    unit = unit and check_choice(unit, SECONDS, "unit")
    with located("start"):
        start = _earliest_release(rest) if start is None else as_moment(start)
    clock = Clock(start, unit) if start and unit else None
    rules = _Rules(machines, clock, rest.pop("shift_period", None))
    data = {
        "unit": unit,
        "start": start,
        "changeovers": rules.changeovers(rest.pop("changeovers", ())),
        "shifts": tuple(_each("shifts", rest.pop("shifts", ()), rules.shift)) or None,
        "downtime": tuple(_each("downtime", rest.pop("downtime", ()), rules.downtime)) or None,
    }
    data["shift_period"] = data["shifts"] and rules.period
    return data | checked_details(rest, len(lengths), machines, lengths, clock)


def _earliest_release(details: dict[str, Any]) -> Any:
    if "releases" not in details:
        return None
    details["releases"] = releases = as_tuple(details["releases"])
    return min((as_moment(each) for each in releases if isinstance(each, date | str)), default=None)


def _each(name: str, items: Any, read: Callable[..., list[_Item]]) -> Iterator[_Item]:
    if isinstance(items, str | Mapping) or not hasattr(items, "__iter__"):
        raise InputError(f"{name} must be a list, not {quote(items)}")
    for at, item in enumerate(items):
        try:
            yield from read(as_tuple(item))
        except InputError as error:
            raise RuleError(name, at, str(error)) from error


class _Rules:
    def __init__(self, machines: int, clock: Clock | None, period: object) -> None:
        self._machines, self._clock = machines, clock
        with located("shift_period"):
            self.period = amount_of(period) if period else clock and clock.in_units(WEEK)

    def changeovers(self, given: Any) -> Changeovers | None:
        if not isinstance(given, Changeovers):
            given = Changeovers.from_rows(_each("changeovers", given, self._changeover))
        table: Changeovers = given
        for at in (table.machine >= self._machines).nonzero()[0].tolist():
            raise RuleError("changeovers", at, f"there is no machine {table.machine[at]}")
        table = table.checked()
        return table if table.duration.any() else None

    def _changeover(self, item: tuple[Any, ...]) -> list[Changeover]:
        if len(item) != 4 or not (isinstance(item[1], str | None) and isinstance(item[2], str)):
            raise InputError("expected (machine, from, to, duration), with the families as text")
        return [Changeover(self._machine(item[0]), item[1], item[2], amount_of(item[3]))]

    def shift(self, item: tuple[Any, ...]) -> list[Span]:
        if len(item) == 4:
            return self._weekly_shift(*item)
        if not self.period:
            raise InputError("a shift in numbers needs the shift_period after which it repeats")
        machine, start, end = self.downtime(item)[0]
        begin = plain(start % self.period)
        return [Span(machine, begin, plain(begin + min(end - start, self.period)))]

    def _weekly_shift(
        self, machine: object, days: object, start: object, end: object
    ) -> list[Span]:
        if (clock := self._clock) is None:
            raise InputError("shifts by weekday need the shop's start and its unit")
        if self.period != clock.in_units(WEEK):
            raise InputError("shifts by weekday repeat each week; leave out shift_period")
        opens, closes = seconds_into_day(start), seconds_into_day(end)
        if not (length := closes - opens + DAY * (closes < opens)):
            raise InputError(
                f"a shift from {start} to {end} is never open; a whole day is 00:00 to 24:00"
            )
        begins = (
            (day * DAY + opens - clock.seconds_into_week) % WEEK for day in weekdays_in(str(days))
        )
        owner = self._machine(machine)
        return [Span(owner, clock.in_units(at), clock.in_units(at + length)) for at in begins]

    def downtime(self, item: tuple[Any, ...]) -> list[Span]:
        if len(item) != 3:
            raise InputError("expected (machine, start, end)")
        start, end = moment_of(item[1], self._clock), moment_of(item[2], self._clock, ends_day=True)
        if end <= start:
            raise InputError("it must end after it starts")
        return [Span(self._machine(item[0]), start, end)]

    def _machine(self, machine: object) -> int | None:
        if machine is None:
            return None
        if not (isinstance(machine, Integral) and 0 <= int(machine) < self._machines):
            raise InputError(f"there is no machine {quote(machine)}")
        return int(machine)
