"""When each machine is open, for the checker, the bounds and the reports.

The search has calendars of its own. Times here are in the finest ticks, and a calendar's size
depends only on how many shifts and downtimes it lists.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain

import numpy as np

from shopsched.model.instance import Instance
from shopsched.model.rules import Span
from shopsched.model.units import Integers, finest_ticks

_Spans = tuple[tuple[int, int], ...]
_Rows = tuple[list[int], list[int], list[int]]


class OpenTime:
    """Shifts that repeat, less downtime. A machine without shifts is otherwise always open.

    A column of `shifts` has a shift's start, the time in earlier shifts and its length. One of
    `stops` has a downtime's start on a clock that runs in shifts only, the open time before it and
    the time lost by its end. Each begins with an entry of no length, which precedes every time.
    """

    def __init__(self, shifts: _Spans, period: int, downtime: _Spans) -> None:
        self.period, self.a_period = period if shifts else 1, 0
        self.shifts, self.stops = ([-1], [0], [0]), ([-1], [-1], [0])
        wrapped = [(start - period, end - period) for start, end in shifts]
        for start, end in _united([*shifts, *wrapped] or [(0, 1)], self.period):
            _add_column(self.shifts, start, self.a_period, end - start)
            self.a_period += end - start
        for span in _united(downtime, 2**62):
            (start, end), lost = map(self._in_shifts, span), self.stops[2][-1]
            _add_column(self.stops, start, start - lost, lost + end - start)

    def until(self, times: Integers) -> Integers:
        """The open time from time 0 to each of these."""
        return self._table.until(np.zeros_like(times), times)

    def when(self, amounts: Integers) -> Integers:
        """The first time by which the machine has been open for so long."""
        return self._table.when(np.zeros_like(amounts), amounts)

    def end_of(self, begin: int, work: int) -> int:
        """`when(until(begin) + work)`, but not before `begin`, for one time from 0 on.

        It is for times that each follow from the last, where arrays would be far slower.
        """
        (opens, earlier, _), (stops, open_before, lost) = self.shifts, self.stops
        amount = self._in_shifts(begin)
        at = bisect_right(stops, amount) - 1
        if not (amount := max(amount - lost[at], open_before[at]) + work):
            return begin
        amount += lost[bisect_right(open_before, amount - 1) - 1]
        periods, rest = divmod(amount - 1, self.a_period)
        at = bisect_right(earlier, rest) - 1
        return max(begin, periods * self.period + opens[at] + rest - earlier[at] + 1)

    def closed_spans(self, horizon: int) -> Iterator[tuple[int, int]]:
        """Those that begin before `horizon`, in order."""
        count = 0 if self.a_period == self.period else horizon // self.period + 1
        closes = np.add(self.shifts[0], self.shifts[2])[1:]
        stops = self.when(np.array(self.stops[1]))
        edges = np.append((np.arange(count)[:, None] * self.period + closes).ravel(), stops)
        amounts = np.unique(self.until(edges[edges < horizon]))
        for start, end in zip(self.when(amounts), self.when(amounts + 1) - 1, strict=True):
            if start < end:
                yield int(start), int(end)

    def _in_shifts(self, time: int) -> int:
        (opens, earlier, lengths), (periods, rest) = self.shifts, divmod(time, self.period)
        at = bisect_right(opens, rest) - 1
        return periods * self.a_period + earlier[at] + min(rest - opens[at], lengths[at])

    @cached_property
    def _table(self) -> "_Table":
        return _Table([self])


class _Columns:
    """The shifts or the stops of several calendars, end to end."""

    def __init__(self, parts: Sequence[_Rows]) -> None:
        self.rows = [np.fromiter(chain(*row), np.int64) for row in zip(*parts, strict=True)]
        sizes = np.array([len(part[0]) for part in parts])
        self._lasts, self._longest = sizes.cumsum() - 1, int(sizes.max())
        self._firsts = self._lasts + 1 - sizes

    def last_up_to(self, row: int, numbers: Integers, limits: Integers) -> Integers:
        """For each calendar's number, its last column whose entry is within the limit."""
        entries = self.rows[row]
        if len(self._firsts) == 1:
            return np.asarray(entries[1:].searchsorted(limits, "right"))
        at, last = self._firsts[numbers], self._lasts[numbers]
        for bit in reversed(range((self._longest - 1).bit_length())):
            further = np.minimum(at + 2**bit, last)
            at = np.where(entries[further] <= limits, further, at)
        return np.asarray(at)


class _Table:
    """Converts times for many calendars at once, each with the number of its own."""

    def __init__(self, calendars: Sequence[OpenTime]) -> None:
        self._period, self._a_period = np.array([(c.period, c.a_period) for c in calendars]).T
        self._shifts = _Columns([each.shifts for each in calendars])
        self._stops = _Columns([each.stops for each in calendars])

    def until(self, numbers: Integers, times: Integers) -> Integers:
        (opens, earlier, lengths), (_, open_before, lost) = self._shifts.rows, self._stops.rows
        periods, rest = np.divmod(np.maximum(times, 0), self._period[numbers])
        at = self._shifts.last_up_to(0, numbers, rest)
        amounts = periods * self._a_period[numbers] + earlier[at]
        amounts += np.minimum(rest - opens[at], lengths[at])
        at = self._stops.last_up_to(0, numbers, amounts)
        return np.asarray(np.maximum(amounts - lost[at], open_before[at]))

    def when(self, numbers: Integers, amounts: Integers) -> Integers:
        (opens, earlier, _), lost = self._shifts.rows, self._stops.rows[2]
        in_shifts = amounts + lost[self._stops.last_up_to(1, numbers, amounts - 1)]
        periods, rest = np.divmod(in_shifts - 1, self._a_period[numbers])
        at = self._shifts.last_up_to(1, numbers, rest)
        times = periods * self._period[numbers] + opens[at] + rest - earlier[at] + 1
        return np.where(amounts > 0, times, 0)


class Calendars:
    """Machines with the same hours share one `OpenTime`."""

    def __init__(self, instance: Instance) -> None:
        shifts, downtime = _by_machine(instance.shifts or ()), _by_machine(instance.downtime or ())
        period = int(finest_ticks(instance.shift_period or 0))
        numbers: dict[tuple[_Spans, _Spans], int] = {}
        own = (
            (tuple(shifts.get(machine, ())), tuple(downtime.get(machine, ())))
            for machine in range(instance.machines)
        )
        # By machine, the number of its hours among the `distinct`.
        self.numbers = np.array([numbers.setdefault(each, len(numbers)) for each in own])
        self.distinct = [
            OpenTime((*shifts[None], *weekly), period, (*downtime[None], *stops))
            for weekly, stops in numbers
        ]

    def of(self, machine: int) -> OpenTime:
        return self.distinct[int(self.numbers[machine])]

    def until(self, machines: Integers, times: Integers) -> Integers:
        """A machine that does not exist counts as the nearest that does."""
        return self._table.until(self.numbers.take(machines, mode="clip"), times)

    def when(self, machines: Integers, amounts: Integers) -> Integers:
        return self._table.when(self.numbers.take(machines, mode="clip"), amounts)

    def between(self, machines: Integers, starts: Integers, ends: Integers) -> Integers:
        return self.until(machines, ends) - self.until(machines, starts)

    @cached_property
    def _table(self) -> _Table:
        return _Table(self.distinct)


def _by_machine(spans: tuple[Span, ...]) -> dict[int | None, list[tuple[int, int]]]:
    found = defaultdict(list)
    times = finest_ticks(np.array([span[1:] for span in spans], np.float64)).tolist()
    for span, (start, end) in zip(spans, times, strict=True):
        found[span.machine].append((start, end))
    return found


def _united(spans: Iterable[tuple[int, int]], limit: int) -> list[list[int]]:
    """The starts and ends of spans that do not touch, from 0 to `limit`."""
    united: list[list[int]] = []
    for start, end in sorted((max(start, 0), min(end, limit)) for start, end in spans):
        if united and start <= united[-1][1]:
            united[-1][1] = max(united[-1][1], end)
        elif start < end:
            united.append([start, end])
    return united


def _add_column(rows: _Rows, *entries: int) -> None:
    for row, entry in zip(rows, entries, strict=True):
        row.append(entry)
