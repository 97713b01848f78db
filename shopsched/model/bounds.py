"""Lower bounds that hold for every problem, in time about linear in the machine choices.

An operation's head is the time that must pass before it, and its tail the least by which the
objective exceeds its end. A machine's first head, its work and its last tail fit within the
objective, and each bound adds that up over a group of machines.
"""

from typing import NamedTuple

import numpy as np

from shopsched.model.groups import Groups, components, groups_of, ranks
from shopsched.model.instance import Instance
from shopsched.model.objectives import MAKESPAN, OBJECTIVES
from shopsched.model.open_time import Calendars
from shopsched.model.paths import choice_work, earliest_times, tails
from shopsched.model.precedence import spread
from shopsched.model.units import FINEST_SCALE, Integers, Time, finest_ticks, plain

_NO_DUE_DATE = -(2**62)
# For shifts and downtime: members times the different hours in their group.
_MOST_LOOKUPS = 4_000_000
# For the machines' weights: rounds, and rounds times choices.
_MOST_ROUNDS, _MOST_PRICES = 40, 20_000_000
# How fast the weights change in the end, as a share of how fast at first.
_LAST_PACE = 0.05


class _Times(NamedTuple):
    """By operation, and `work` by choice. All are whole steps from 0 on."""

    head: Integers
    tail: Integers
    shortest: Integers
    work: Integers


def lower_bound(instance: Instance, objective: str = MAKESPAN) -> Time:
    """Its value if each job had the shop to itself; for a maximum, also by the machines' work."""
    kind, jobs = OBJECTIVES[objective], instance.job_terms()
    ready, ends = earliest_times(instance)
    # In two parts, as a float cannot hold the finest ticks of a late time.
    whole, rest = np.divmod(np.maximum.reduceat(ends, instance.job_offsets[:-1]), FINEST_SCALE)
    bound = kind.value(whole + rest / FINEST_SCALE, jobs)
    if kind.is_sum:
        return bound
    costs = kind.cost(np.zeros(instance.jobs), jobs)
    if not (has_cost := np.isfinite(costs)).any():
        return bound
    costs = np.where(has_cost, finest_ticks(np.where(has_cost, costs, 0)), _NO_DUE_DATE)
    tail = tails(instance, costs)
    counted = np.flatnonzero(tail > _NO_DUE_DATE // 2)
    return max(bound, plain(_by_machines(instance, counted, ready, tail) / FINEST_SCALE))


def _by_machines(instance: Instance, counted: Integers, head: Integers, tail: Integers) -> int:
    least_tail, work = int(tail[counted].min()), choice_work(instance)
    tail = np.maximum(tail, least_tail) - least_tail
    # Without calendars and changeovers, a best schedule ends on a multiple of this.
    step = int(np.gcd.reduce(np.concatenate((head, tail, work)))) or 1
    component = components(instance)
    groups, work = groups_of(instance, counted, component), work // step
    # Shorter heads and tails are valid too, and these cannot overflow a sum or a sorting key.
    most = 2**61 // max(len(groups.group), instance.machines)
    times = _Times(
        (head // step).clip(0, most),
        (tail // step).clip(0, most),
        np.minimum.reduceat(work, instance.choice_offsets[:-1]),
        work,
    )
    members = _Members(groups, times)
    bound = step * members.by_thresholds()
    if len(work) > instance.operations:
        bound = max(bound, step * _by_weights(instance, counted, component, times))
    if instance.shifts or instance.downtime:
        bound = max(bound, members.in_open_time(Calendars(instance), step))
    return bound + least_tail


class _Side(NamedTuple):
    """The members' heads or tails, and the members by group and then by those, falling."""

    times: Integers
    order: Integers


class _Members:
    """Bounds in which any machine of a group may do any member's work, in the shortest time."""

    def __init__(self, groups: Groups, times: _Times) -> None:
        self._groups, self._seats = groups, np.bincount(groups.seat_group)
        self._work = times.shortest[groups.operation]
        self._heads, self._tails = (
            _Side(own, (groups.group * (own.max() + 1) - own).argsort())
            for own in (times.head[groups.operation], times.tail[groups.operation])
        )

    def by_thresholds(self) -> int:
        """Carlier's (1987) bound, on the members whose heads and tails are above two thresholds.

        Each threshold in turn is set to its best, given the other.
        """
        bound = 0
        for one, other in ((self._tails, self._heads), (self._heads, self._tails)):
            is_kept = np.ones(len(self._work), np.bool_)
            for swept, fixed in ((one, other), (other, one)):
                found, is_kept = self._sweep(swept, fixed, is_kept)
                bound = max(bound, found)
        return bound

    def _sweep(self, swept: _Side, fixed: _Side, is_kept: np.ndarray) -> tuple[int, np.ndarray]:
        """The best bound of any group's first members, and who is above the best thresholds.

        Some best schedule uses all k machines if there are k members, and so has k different heads
        and tails.
        """
        rows = swept.order[is_kept[swept.order]]
        group, own = self._groups.group[rows], swept.times[rows]
        sizes, seats, after = np.bincount(group), self._seats[group], np.arange(1, len(rows) + 1)
        stops = sizes.cumsum()
        firsts = stops - sizes
        sums, others = _sums(own), _sums(fixed.times[fixed.order[is_kept[fixed.order]]])
        least_others = others[stops] - others[np.maximum(stops - self._seats, firsts)]
        total = self._work_so_far(rows, firsts[group]) + sums[after]
        total -= sums[np.maximum(after - seats, 0)]
        total += np.maximum(least_others[group], seats * _least_so_far(fixed.times[rows], group))
        bounds = np.where(after - seats >= firsts[group], -(-total // seats), 0)
        best = np.maximum.reduceat(bounds, firsts)
        threshold = np.minimum.reduceat(np.where(bounds == best[group], own, own.max()), firsts)
        return int(best.max()), swept.times >= threshold[self._groups.group]

    def in_open_time(self, calendars: Calendars, step: int) -> int:
        """One machine does its share of the work with the longest tails. In the finest ticks."""
        groups, rows = self._groups, self._tails.order
        group, sizes = groups.group[rows], np.bincount(groups.group)
        since = _least_so_far(self._heads.times[rows], group)
        work = self._work_so_far(rows, (sizes.cumsum() - sizes)[group])
        share = -(-work // self._seats[group])
        # One seat stands for all of its group that have the same hours.
        keys = groups.seat_group * len(calendars.distinct) + calendars.numbers[groups.seat_machine]
        seats = np.unique(keys, return_index=True)[1]
        counts = np.bincount(groups.seat_group[seats])
        cheapest = counts.argsort(kind="stable")
        is_taken = counts == 1
        is_taken[cheapest[(counts * sizes * ~is_taken)[cheapest].cumsum() <= _MOST_LOOKUPS]] = True
        if not len(taken := np.flatnonzero(is_taken[group])):
            return 0
        widths = counts[group[taken]]
        machine = groups.seat_machine[seats[spread(_sums(counts), group[taken])]]
        since, share = (step * each[taken].repeat(widths) for each in (since, share))
        ends = calendars.when(machine, calendars.until(machine, since) + share)
        ends = np.minimum.reduceat(ends, _sums(widths)[:-1])
        return int((ends + step * self._tails.times[rows[taken]]).max())

    def _work_so_far(self, rows: Integers, firsts: Integers) -> Integers:
        sums = _sums(self._work[rows])
        return np.asarray(sums[1:] - sums[firsts])


def _by_weights(instance: Instance, counted: Integers, component: Integers, times: _Times) -> int:
    """Any weighted mean of the machines' ends, with each operation where it weighs least.

    Each round adds weight to the machines that end late, as in Lagrangian relaxation.
    """
    choices = spread(instance.choice_offsets, counted)
    widths = np.diff(instance.choice_offsets)[counted]
    firsts, owner = _sums(widths)[:-1], np.arange(len(counted)).repeat(widths)
    machine, used = ranks(instance.choice_machines[choices], instance.machines)
    part, work = ranks(component[used], instance.machines)[0], times.work[choices].astype(float)
    idle = np.zeros(len(used))
    for side in (times.head, times.tail):
        least = np.full(len(used), side.max())
        np.minimum.at(least, machine, side[counted][owner])
        idle += least
    weight, bound = np.ones(len(used)), 0.0
    rounds = min(_MOST_ROUNDS, _MOST_PRICES // len(choices))
    for number in range(rounds):
        prices = weight[machine] * work
        is_cheapest = prices == np.minimum.reduceat(prices, firsts)[owner]
        shares = is_cheapest / np.add.reduceat(is_cheapest, firsts, dtype=float)[owner]
        ends = idle + np.bincount(machine, shares * work)
        means = np.bincount(part, weight * ends) / np.bincount(part, weight)
        bound = max(bound, means.max())
        excess = (ends / np.maximum(means, 1)[part] - 1).clip(-1, 1)
        weight *= np.exp(_LAST_PACE ** (number / rounds) * excess)
    # The margin is above any error in rounding.
    return int(np.ceil(bound * (1 - 1e-8)))


def _sums(values: Integers) -> Integers:
    """Of the first 0, 1, 2 and so on. Their differences are right even if they overflow."""
    return np.concatenate(([0], values.cumsum()))


def _least_so_far(times: Integers, group: Integers) -> Integers:
    """Starting afresh with each group."""
    drop = group * (times.max() + 1)
    return np.asarray(np.minimum.accumulate(times - drop) + drop)
