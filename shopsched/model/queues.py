"""The order in which a schedule's operations take their machines, and the changeovers between."""

from collections import defaultdict
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from shopsched.model.changeovers import NO_FAMILY, Changeovers
from shopsched.model.instance import Instance
from shopsched.model.open_time import Calendars
from shopsched.model.units import Integers, finest_ticks

# Beyond this many ways to be partly through one instant's operations, their given order counts.
_MOST_STATES = 20_000
# So it does beyond this many ways times the square of the families among them.
_MOST_WORK = 20_000_000

# For each family that the entries so far can end in: (the last entry, the way up to it).
_Ways = dict[int, Any]


class Queues(NamedTuple):
    """By entry, in the finest ticks. `previous` is the entry before it on its machine, or −1.

    `room` is the machine's open time since that one ended.
    """

    previous: Integers
    changeover: Integers
    room: Integers


def queues_of(
    instance: Instance, operations: Integers, machine: Integers, start: Integers, end: Integers
) -> Queues:
    """Operations of no length at one instant may go in any order, and get one that fits."""
    order = np.lexsort((end, start, machine))
    machine, start, end = machine[order], start[order], end[order]
    is_first = np.diff(machine, prepend=machine[:1] - 1) != 0
    room = Calendars(instance).between(machine, np.where(is_first, 0, np.roll(end, 1)), start)
    needed = np.zeros(len(order), np.int64)
    if table := instance.changeovers:
        families = instance.family_numbers[operations]
        is_tied = ~is_first & (start == end) & (start == np.roll(start, 1))
        for number in np.unique(machine[is_tied]).tolist():
            own = np.arange(*machine.searchsorted([number, number + 1]))
            queue = _Queue(table, number, families[order[own]], is_tied[own], room[own])
            order[own] = order[own][queue.fitting_order()]
        family = families[order]
        before = np.where(is_first, NO_FAMILY, np.roll(family, 1))
        needed = finest_ticks(table.between(machine, before, family))
    back = order.argsort()
    return Queues(np.where(is_first, -1, np.roll(order, 1))[back], needed[back], room[back])


class _Queue:
    """One machine's entries. Those that are `is_tied` share their instant with the one before."""

    def __init__(
        self,
        table: Changeovers,
        machine: int,
        family: Integers,
        is_tied: np.ndarray,
        room: Integers,
    ) -> None:
        self._family, self._room = family.tolist(), room.tolist()
        self._instants = np.split(np.arange(len(family)), np.flatnonzero(~is_tied)[1:])
        self._changeover = cache(
            lambda *pair: finest_ticks(table.between(*np.array([[machine, *pair]]).T))[0]
        )

    def fitting_order(self) -> list[int]:
        ways: _Ways = {NO_FAMILY: ()}
        for instant in self._instants:
            ways = self._through(ways, instant.tolist())
        order, way = [], next(iter(ways.values()))
        while way:
            entry, way = way
            order.append(entry)
        return order[::-1]

    def _through(self, ways: _Ways, entries: list[int]) -> _Ways:
        of_family = defaultdict(list)
        for entry in entries:
            of_family[self._family[entry]].append(entry)
        families = list(of_family.items())
        # A state is the last family, and how many entries of each are left.
        counts = tuple(len(own) for _, own in families)
        states = {(last, counts): way for last, way in ways.items()}
        for place in entries:
            work = len(states) * len(families) ** 2
            states = {
                (family, (*left[:at], left[at] - 1, *left[at + 1 :])): (own[left[at] - 1], way)
                for (last, left), way in (states.items() if work <= _MOST_WORK else ())
                for at, (family, own) in enumerate(families)
                if left[at] and self._changeover(last, family) <= self._room[place]
            }
            if not 0 < len(states) <= _MOST_STATES:
                way = next(iter(ways.values()))
                for entry in entries:
                    way = (entry, way)
                return {self._family[entries[-1]]: way}
        return {last: way for (last, _), way in states.items()}
