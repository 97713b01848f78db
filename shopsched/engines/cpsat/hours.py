"""A machine's open ticks, numbered from 0, both as numbers and as constraints.

Work and changeovers pause while a machine is closed, so they have fixed lengths in that numbering.
The constraints grow with the shifts and downtimes listed, and not with the horizon.
"""

from bisect import bisect_right
from collections.abc import Iterable
from functools import cache
from itertools import accumulate
from typing import Any

from ortools.sat.python import cp_model

from shopsched.model.instance import Instance
from shopsched.model.rules import Span

_Spans = tuple[tuple[int, int], ...]


class _Ticks:
    """A set of ticks. A member's rank is the number of members before it."""

    def __init__(self, domain: cp_model.Domain) -> None:
        edges = domain.flattened_intervals()
        self._firsts, self._lasts = edges[::2], edges[1::2]
        lengths = (last - first + 1 for first, last in zip(self._firsts, self._lasts, strict=True))
        *self._ranks, self.size = accumulate(lengths, initial=0)

    def before(self, tick: int) -> int:
        if (at := bisect_right(self._firsts, tick) - 1) < 0:
            return 0
        return int(self._ranks[at] + min(tick, self._lasts[at] + 1) - self._firsts[at])

    def with_rank(self, rank: int) -> int:
        at = bisect_right(self._ranks, rank) - 1
        return int(self._firsts[at] + rank - self._ranks[at])

    def add_member(self, model: cp_model.CpModel) -> tuple[Any, Any]:
        """Any one member, and its rank."""
        rank = model.new_int_var(0, self.size - 1, "")
        skips = [first - own for first, own in zip(self._firsts, self._ranks, strict=True)]
        if len(skips) == 1:
            return rank + skips[0], rank
        skipped = model.new_int_var_from_domain(cp_model.Domain.from_values(skips), "")
        for least, skip in zip(self._ranks[1:], skips[1:], strict=True):
            is_past = model.new_bool_var("")
            for variable, edge in ((rank, least), (skipped, skip)):
                model.add(variable >= edge).only_enforce_if(is_past)
                model.add(variable < edge).only_enforce_if(~is_past)
        return rank + skipped, rank


class Hours:
    def __init__(self, shifts: _Spans, period: int, downtime: _Spans, horizon: int) -> None:
        self.is_always_open = not (shifts or downtime)
        self._period = period if shifts else horizon + 1
        wrapped = [(start - period, end - period) for start, end in shifts]
        in_period = _united([*shifts, *wrapped] or [(0, self._period)])
        self._shifts = _Ticks(in_period.intersection_with(cp_model.Domain(0, self._period - 1)))
        self._periods = horizon // self._period + 1
        lost = _united((self._in_shifts(start), self._in_shifts(end)) for start, end in downtime)
        ever = cp_model.Domain(0, self._periods * self._shifts.size - 1)
        # Counted in the time that lies in shifts.
        self._uptime = _Ticks(ever.intersection_with(lost.complement()))

    def open_before(self, tick: int) -> int:
        return self._uptime.before(self._in_shifts(tick))

    def open_tick(self, rank: int) -> int:
        periods, rest = divmod(self._uptime.with_rank(rank), self._shifts.size)
        return periods * self._period + self._shifts.with_rank(rest)

    def add_open_tick(self, model: cp_model.CpModel) -> tuple[Any, Any]:
        """Any one open tick, and its rank."""
        periods = model.new_int_var(0, self._periods - 1, "")
        in_period, rank_in_period = self._shifts.add_member(model)
        in_shifts, rank = self._uptime.add_member(model)
        model.add(in_shifts == periods * self._shifts.size + rank_in_period)
        return periods * self._period + in_period, rank

    def _in_shifts(self, tick: int) -> int:
        periods, rest = divmod(tick, self._period)
        return int(periods * self._shifts.size + self._shifts.before(rest))


def hours_of(instance: Instance, horizon: int) -> list[Hours]:
    """By machine. Those with the same hours share one object."""

    def spans(given: tuple[Span, ...] | None, machine: int) -> _Spans:
        return tuple((int(a), int(b)) for owner, a, b in given or () if owner in (None, machine))

    shared, period = cache(Hours), int(instance.shift_period or 0)
    return [
        shared(spans(instance.shifts, machine), period, spans(instance.downtime, machine), horizon)
        for machine in range(instance.machines)
    ]


def _united(spans: Iterable[tuple[int, int]]) -> cp_model.Domain:
    return cp_model.Domain.from_intervals([[start, end - 1] for start, end in spans if start < end])
