"""The choices that wait for a machine, by their urgency without changeovers.

That rises at one rate for all until a choice's `latest` start, and then stays. So two heaps keep
their order as time passes: one for those that rise, and one for those found to have stopped.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopsched.search.jit import Counts, Reals, inline, unsigned

# A ticket has the operation's turn of arrival, and in these bits the choice.
CHOICE_BITS = 32
_ENTRY = np.dtype([("key", np.float64), ("ticket", np.int64)])


class Rule(NamedTuple):
    """A choice's urgency, less `slack_rate` times the time until its `latest` start, and less
    `setup_rate` times its changeover. Ties go to the one that has waited longest.
    """

    urgency: Reals
    latest: Reals
    slack_rate: float
    setup_rate: float


class Heaps(NamedTuple):
    """Machine m has the heaps 2m and 2m + 1, each `size` entries from `first`."""

    entries: NDArray[Any]
    first: Counts
    size: Counts


def new_heaps(choices_by_machine: Counts) -> Heaps:
    room = choices_by_machine.repeat(2)
    return Heaps(np.empty(room.sum(), _ENTRY), room.cumsum() - room, 0 * room)


@inline
def choice_of(ticket: int) -> int:
    return ticket & (2**CHOICE_BITS - 1)  # type: ignore[no-any-return]


@inline
def urgency_at(rule: Rule, choice: int, time: int) -> float:
    at = unsigned(choice)
    return rule.urgency[at] - rule.slack_rate * max(rule.latest[at] - time, 0)  # type: ignore[no-any-return]


@inline
def put(heaps: Heaps, rule: Rule, machine: int, ticket: int, time: int) -> None:
    choice = choice_of(ticket)
    is_rising = rule.latest[choice] > time
    key = rule.urgency[choice] - rule.slack_rate * rule.latest[choice] * is_rising
    heap = 2 * machine + is_rising
    entries, at = heaps.entries[heaps.first[heap] :], heaps.size[heap]
    heaps.size[heap] += 1
    while at > 0 and _precedes(key, ticket, entries[(at - 1) // 2]):
        entries[at], at = entries[(at - 1) // 2], (at - 1) // 2
    entries[at].key, entries[at].ticket = key, ticket


@inline
def take(heaps: Heaps, rule: Rule, machine: int, time: int) -> int:
    """The most urgent ticket, or −1."""
    steady, rising = 2 * machine, 2 * machine + 1
    while heaps.size[steady] or heaps.size[rising]:
        heap = steady
        if heaps.size[rising]:
            top = heaps.entries[heaps.first[rising]]
            # Too high for one that has stopped rising, which then changes heaps.
            key = top.key + rule.slack_rate * time
            if not heaps.size[steady] or _precedes(
                key, top.ticket, heaps.entries[heaps.first[steady]]
            ):
                heap = rising
        ticket = _remove_top(heaps, heap)
        if heap == steady or rule.latest[choice_of(ticket)] > time:
            return ticket
        put(heaps, rule, machine, ticket, time)
    return -1


@inline
def _remove_top(heaps: Heaps, heap: int) -> int:
    entries, size = heaps.entries[heaps.first[heap] :], heaps.size[heap] - 1
    top, last, at = entries[0].ticket, entries[size], 0
    heaps.size[heap] = size
    while 2 * at + 1 < size:
        right = entries[2 * at + 2]
        child = 2 * at + 1 + _precedes(right.key, right.ticket, entries[2 * at + 1])
        if not _precedes(entries[child].key, entries[child].ticket, last):
            break
        entries[at], at = entries[child], child
    entries[at] = last
    return top  # type: ignore[no-any-return]


@inline
def _precedes(key: float, ticket: int, other: Any) -> bool:
    return bool((key > other.key) | ((key == other.key) & (ticket < other.ticket)))
