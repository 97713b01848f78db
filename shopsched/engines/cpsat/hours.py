"""When a machine is open, and how long work that pauses takes on the clock from each start."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import accumulate
from typing import Any

from ortools.sat.python import cp_model

from shopsched.model.instance import Instance
from shopsched.model.rules import Span

_Spans = tuple[tuple[int, int], ...]

_FOREVER = 2**61
# With more shifts before the horizon, the model holds one period of those that only repeat.
_MOST_SHIFTS = 2000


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

    def in_a_row(self, rank: int) -> int:
        """The members from this one up to the next gap."""
        return int(self._lasts[bisect_right(self._ranks, rank) - 1]) + 1 - self.with_rank(rank)


class Hours:
    def __init__(self, shifts: _Spans, period: int, downtime: _Spans, horizon: int) -> None:
        self.is_always_open = not (shifts or downtime)
        self._period, self._horizon = period if shifts else _FOREVER, horizon
        wrapped = [(start - period, end - period) for start, end in shifts]
        in_period = _united([*shifts, *wrapped] or [(0, _FOREVER)])
        self._shifts = _Ticks(in_period.intersection_with(cp_model.Domain(0, self._period - 1)))
        lost = _united((self._in_shifts(start), self._in_shifts(end)) for start, end in downtime)
        # Counted in the time that lies in shifts.
        self._uptime = _Ticks(cp_model.Domain(0, _FOREVER).intersection_with(lost.complement()))
        self._repeats_from = 1 + max([0, *(end for _, end in downtime)])
        self._is_folded = len(shifts) * (horizon // self._period) > _MOST_SHIFTS
        self._starts_by_length = cache(self._find_starts_by_length)

    def first_start(self, tick: int) -> int:
        return self._open_tick(self._open_before(tick))

    def end_of(self, work: int, start: int) -> int:
        return self._open_tick(self._open_before(start) + work - 1) + 1 if work else start

    def add_length(
        self, model: cp_model.CpModel, work: int, start: Any, is_chosen: Any, *, is_work: bool
    ) -> Any:
        """The time on the clock for so much open time from `start`, which must be open.

        A changeover, or an operation of no length, may also start just as the machine closes.
        """
        if self.is_always_open:
            return work
        starts = self._starts_by_length(work, not (is_work and work))
        length = model.new_int_var_from_domain(cp_model.Domain.from_values(list(starts)), "")
        flags, phase = [model.new_bool_var("") for _ in starts], self._add_phase(model, start)
        model.add(sum(flags) == is_chosen)
        for flag, (value, domain) in zip(flags, starts.items(), strict=True):
            model.add(length == value).only_enforce_if(flag)
            model.add_linear_expression_in_domain(phase, domain).only_enforce_if(flag)
        return length

    def _add_phase(self, model: cp_model.CpModel, start: Any) -> Any:
        """A tick among those listed that has the same hours ahead of it as `start`."""
        if not self._is_folded:
            return start
        periods, is_later = (
            model.new_int_var(0, self._horizon // self._period, ""),
            model.new_bool_var(""),
        )
        phase = model.new_int_var(0, self._repeats_from + self._period, "")
        model.add(start == phase + periods * self._period)
        model.add(periods == 0).only_enforce_if(~is_later)
        model.add(phase >= self._repeats_from).only_enforce_if(is_later)
        return phase

    def _find_starts_by_length(self, work: int, at_closing: bool) -> dict[int, cp_model.Domain]:
        last = self._repeats_from + self._period if self._is_folded else self._horizon
        spans, rank = defaultdict(list), 0
        while (start := self._open_tick(rank)) <= last:
            # The length holds until the start or the end meets closed time.
            count = min(self._in_a_row(rank), self._in_a_row(rank + max(work - 1, 0)))
            spans[self.end_of(work, start) - start].append((start, stop := start + count))
            if at_closing:
                spans[self.end_of(work, stop) - stop].append((stop, stop + 1))
            rank += count
        # A machine that is down until the horizon allows no start.
        return {length: _united(each) for length, each in (spans or {work: []}).items()}

    def _in_a_row(self, rank: int) -> int:
        in_period = self._uptime.with_rank(rank) % self._shifts.size
        return min(self._uptime.in_a_row(rank), self._shifts.in_a_row(in_period))

    def _open_before(self, tick: int) -> int:
        return self._uptime.before(self._in_shifts(tick))

    def _open_tick(self, rank: int) -> int:
        periods, rest = divmod(self._uptime.with_rank(rank), self._shifts.size)
        return periods * self._period + self._shifts.with_rank(rest)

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
