"""When each machine is open, for the checker, the bounds and the reports.

The search has calendars of its own. Times here are in the finest ticks, and a calendar's size
depends only on how many shifts and downtimes it lists.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import numpy as np

from shopsched.model.instance import Instance
from shopsched.model.rules import Span
from shopsched.model.units import Integers, finest_ticks

_Spans = tuple[tuple[int, int], ...]


class OpenTime:
    """Shifts that repeat, less downtime. A machine without shifts is otherwise always open."""

    def __init__(self, shifts: _Spans, period: int, downtime: _Spans) -> None:
        self._period = period if shifts else 1
        wrapped = [(start - period, end - period) for start, end in shifts]
        self._opens, self._closes = _united([*shifts, *wrapped] or [(0, 1)], self._period)
        self._in_shifts_by = np.append(0, (self._closes - self._opens).cumsum())
        self._stops, self._resumes = _united(downtime, np.iinfo(np.int64).max)
        # The downtimes on a clock that runs in shifts only.
        self._lost_from, self._lost_to = map(self._in_shifts, (self._stops, self._resumes))
        self._lost_by = np.append(0, (self._lost_to - self._lost_from).cumsum())
        self._open_by_stop = self._lost_from - self._lost_by[:-1]

    def until(self, times: Integers) -> Integers:
        """The open time from time 0 to each of these."""
        in_shifts = self._in_shifts(np.maximum(times, 0))
        if not len(self._stops):
            return in_shifts
        return in_shifts - _covered(self._lost_from, self._lost_to, in_shifts)

    def when(self, amounts: Integers) -> Integers:
        """The first time by which the machine has been open for so long."""
        in_shifts = amounts + self._lost_by[self._open_by_stop.searchsorted(amounts)]
        periods, rest = np.divmod(in_shifts - 1, self._in_shifts_by[-1])
        shift = self._in_shifts_by.searchsorted(rest, "right") - 1
        times = periods * self._period + self._opens[shift] + rest - self._in_shifts_by[shift] + 1
        return np.where(amounts > 0, times, 0)

    def end_of(self, begin: int, work: int) -> int:
        """`when(until(begin) + work)`, but not before `begin`, for one time from 0 on.

        Where each time follows from the last, arrays would take thirty times as long.
        """
        opens, in_shifts_by, lost_from, lost_by, open_by_stop = self._as_lists
        periods, rest = divmod(begin, self._period)
        amount = periods * in_shifts_by[-1]
        if shift := bisect_right(opens, rest):
            amount += min(in_shifts_by[shift - 1] + rest - opens[shift - 1], in_shifts_by[shift])
        if stop := bisect_right(lost_from, amount):
            amount = max(amount - lost_by[stop], open_by_stop[stop - 1])
        if not (amount := amount + work):
            return begin
        amount += lost_by[bisect_left(open_by_stop, amount)]
        periods, rest = divmod(amount - 1, in_shifts_by[-1])
        shift = bisect_right(in_shifts_by, rest) - 1
        return max(begin, periods * self._period + opens[shift] + rest - in_shifts_by[shift] + 1)

    @cached_property
    def _as_lists(self) -> list[list[int]]:
        shifts = (self._opens, self._in_shifts_by)
        return [a.tolist() for a in (*shifts, self._lost_from, self._lost_by, self._open_by_stop)]

    def closed_spans(self, horizon: int) -> Iterator[tuple[int, int]]:
        """Those that begin before `horizon`, in order."""
        is_gapless = self._in_shifts_by[-1] == self._period
        periods = np.arange(0 if is_gapless else horizon // self._period + 1) * self._period
        edges = np.append((periods[:, None] + self._closes).ravel(), [0, *self._stops])
        amounts = np.unique(self.until(edges[edges < horizon]))
        for start, end in zip(self.when(amounts), self.when(amounts + 1) - 1, strict=True):
            if start < end:
                yield int(start), int(end)

    def _in_shifts(self, times: Integers) -> Integers:
        periods, rest = np.divmod(times, self._period)
        whole = periods * self._in_shifts_by[-1]
        return np.asarray(whole + _covered(self._opens, self._closes, rest))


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
        return self._each(OpenTime.until, machines, times)

    def when(self, machines: Integers, amounts: Integers) -> Integers:
        return self._each(OpenTime.when, machines, amounts)

    def between(self, machines: Integers, starts: Integers, ends: Integers) -> Integers:
        return self.until(machines, ends) - self.until(machines, starts)

    def _each(
        self, convert: Callable[[OpenTime, Integers], Integers], machines: Integers, given: Integers
    ) -> Integers:
        """A machine that does not exist counts as the nearest that does."""
        numbers, result = self.numbers.take(machines, mode="clip"), np.zeros_like(given)
        order = numbers.argsort(kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1):
            if len(rows):
                result[rows] = convert(self.distinct[numbers[rows[0]]], given[rows])
        return result


def _by_machine(spans: tuple[Span, ...]) -> dict[int | None, list[tuple[int, int]]]:
    found = defaultdict(list)
    times = finest_ticks(np.array([span[1:] for span in spans], np.float64)).tolist()
    for span, (start, end) in zip(spans, times, strict=True):
        found[span.machine].append((start, end))
    return found


def _united(spans: Iterable[tuple[int, int]], limit: int) -> tuple[Integers, Integers]:
    """The starts and ends of spans that do not touch, from 0 to `limit`."""
    united: list[list[int]] = []
    for start, end in sorted((max(start, 0), min(end, limit)) for start, end in spans):
        if united and start <= united[-1][1]:
            united[-1][1] = max(united[-1][1], end)
        elif start < end:
            united.append([start, end])
    starts, ends = np.array(united, np.int64).reshape(-1, 2).T
    return starts, ends


def _covered(starts: Integers, ends: Integers, times: Integers) -> Integers:
    """How much of the spans lies before each time."""
    lengths = ends - starts
    last = (starts.searchsorted(times, "right") - 1).clip(0)
    before_last = (lengths.cumsum() - lengths)[last]
    return np.asarray(before_last + (times - starts[last]).clip(0, lengths[last]))
