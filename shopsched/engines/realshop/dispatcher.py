"""Non-delay dispatching: a machine that falls free takes the most urgent operation at hand."""

from typing import NamedTuple

import numpy as np

from shopsched.engines.realshop.backlog import (
    CHOICE_BITS,
    Rule,
    choice_of,
    new_backlog,
    put,
    take,
    urgency_at,
)
from shopsched.engines.realshop.calendars import spell_at
from shopsched.engines.realshop.graph import (
    Nodes,
    Shop,
    append,
    is_movable,
    predecessor_counts,
    ready_time,
    setup_between,
)
from shopsched.search.heaps import Heaps, new_heaps, push, remove
from shopsched.search.jit import Counts, Flags, Indices, inline, kernel, signed, unsigned
from shopsched.search.meter import Meter, is_stopped

# With changeovers, a machine looks at the operations that are otherwise the most urgent. On a
# large shop it looks at fewer, which keeps the time about linear in the operations.
_LEAST_CANDIDATES, _MOST_CANDIDATES, _LOOKS = 100, 1000, 10_000_000


class Floor(NamedTuple):
    """Each machine has a stretch of `candidates`, from `head` to `tail` and at most `reach` long.

    It holds tickets from the `backlog`.
    An event is a node that becomes ready, or the anchor of a machine that can start work.
    """

    backlog: Heaps
    candidates: Counts
    reach: int
    head: Counts
    tail: Counts
    owner: Indices
    waits_for: Counts
    is_called: Flags
    events: Heaps


def dispatched(shop: Shop, empty: Nodes, rule: Rule) -> Nodes:
    nodes, never = empty.copy(), np.zeros(1, np.int64)
    _fill(shop, nodes, rule, Meter(never, never, never, 0, 0))
    return nodes


def dispatched_in_time(shop: Shop, empty: Nodes, rule: Rule, meter: Meter) -> Nodes | None:
    """None if the run is stopped first."""
    nodes = empty.copy()
    return nodes if _fill(shop, nodes, rule, meter) else None


def _fill(shop: Shop, nodes: Nodes, rule: Rule, meter: Meter) -> bool:
    firsts = nodes["first_choice"][: shop.operations].astype(np.int64)
    machine, counts = (
        shop.choices["machine"][: len(rule.urgency)],
        np.diff(firsts, append=len(rule.urgency)),
    )
    sizes = np.bincount(machine, minlength=len(nodes) - shop.size)
    reach = min(max(_LOOKS // shop.operations, _LEAST_CANDIDATES), _MOST_CANDIDATES)
    floor = Floor(
        backlog=new_backlog(sizes),
        candidates=np.zeros(len(machine), np.int64),
        reach=reach if rule.setup_rate and shop.changeovers.durations.any() else 1,
        head=sizes.cumsum() - sizes,
        tail=sizes.cumsum() - sizes,
        owner=np.repeat(np.arange(shop.operations, dtype=np.uint32), counts),
        waits_for=predecessor_counts(shop, nodes),
        is_called=np.zeros(len(nodes), np.bool_),
        events=new_heaps(np.array([len(nodes)]), np.int64),
    )
    # Those that are ready together join their queues with the most urgent first.
    urgency = np.maximum.reduceat(rule.urgency, firsts)
    sources = np.flatnonzero(floor.waits_for[: shop.operations] == 0)
    sources = sources[np.lexsort((-urgency[sources], nodes["release"][sources]))]
    return _dispatch(shop, nodes, floor, rule, sources, meter)


@kernel
def _dispatch(
    shop: Shop, nodes: Nodes, floor: Floor, rule: Rule, sources: Counts, meter: Meter
) -> bool:
    events, released, anchor, arrived = floor.events, 0, 0, 0
    while released < len(sources) or events.size[0] > 0:
        if is_stopped(meter):
            return False
        if released < len(sources) and (
            events.size[0] == 0 or nodes[sources[released]].release <= events.key[0]
        ):
            time, number = nodes[sources[released]].release, sources[released]
            released += 1
        else:
            time = events.key[0]
            number = remove(events, 0, 0)
        if is_movable(nodes[number]):
            for choice in range(signed(nodes[number].first_choice), nodes[number].stop_choice):
                machine = shop.choices[choice].machine
                put(floor.backlog, rule, machine, arrived << CHOICE_BITS | choice, time)
                _call(shop, nodes, floor, shop.size + machine, time)
            arrived += 1
            continue
        choice = 0
        if number >= shop.size:
            floor.is_called[number] = False
            choice = _most_urgent(shop, nodes, floor, rule, number, time)
            if choice < 0:
                continue
            anchor, number = number, signed(floor.owner[choice])
            choice = _quickest_free_choice(shop, nodes, number, choice, time)
        append(shop, nodes, unsigned(number), choice)
        floor.waits_for[number] = -1
        if is_movable(nodes[number]):
            _call(shop, nodes, floor, anchor, time)
        node = nodes[number]
        for at in range(signed(node.first_out) - 1, node.stop_out):
            later = signed(node.job_next) if at < node.first_out else shop.links[at].node
            floor.waits_for[later] -= 1
            if floor.waits_for[later] == 0:
                push(events, 0, ready_time(shop, nodes, nodes[later]), later)
    return True


@inline
def _call(shop: Shop, nodes: Nodes, floor: Floor, anchor: int, time: int) -> None:
    """Have the machine choose as soon as it is free and open."""
    if not floor.is_called[anchor]:
        floor.is_called[anchor] = True
        push(floor.events, 0, _available(shop, nodes, anchor, time), anchor)


@inline
def _available(shop: Shop, nodes: Nodes, anchor: int, time: int) -> int:
    node = nodes[anchor]
    time = max(time, nodes[node.prev].end)
    node.ready_spell = spell_at(shop.spells, time, node.ready_spell)
    return max(time, shop.spells[node.ready_spell].opens)


@inline
def _most_urgent(shop: Shop, nodes: Nodes, floor: Floor, rule: Rule, anchor: int, time: int) -> int:
    """The choice, or −1. On the way, those that other machines have taken leave the queue."""
    latest = nodes[nodes[anchor].prev]
    if latest.end > time:
        _call(shop, nodes, floor, anchor, time)
        return -1
    machine, tickets = anchor - shop.size, floor.candidates
    at = kept = first = floor.head[machine]
    best, chosen = -np.inf, -1
    while kept < first + floor.reach:
        ticket = (
            tickets[at] if at < floor.tail[machine] else take(floor.backlog, rule, machine, time)
        )
        if ticket < 0:
            break
        at, choice = at + 1, choice_of(ticket)
        if floor.waits_for[floor.owner[choice]] == 0:
            tickets[kept], kept = ticket, kept + 1
            urgency = urgency_at(rule, choice, time)
            urgency -= rule.setup_rate * setup_between(shop, latest.choice, choice)
            if chosen < 0 or urgency > best or (urgency == best and ticket < chosen):
                best, chosen = urgency, ticket
    floor.tail[machine] = kept
    return choice_of(chosen) if chosen >= 0 else -1


@inline
def _quickest_free_choice(shop: Shop, nodes: Nodes, operation: int, chosen: int, time: int) -> int:
    """Another machine that is idle may need less time for it."""
    least = np.inf
    for at in range(signed(nodes[operation].first_choice) - 1, nodes[operation].stop_choice):
        choice = chosen if at < nodes[operation].first_choice else at
        anchor = shop.size + shop.choices[choice].machine
        needed = _available(shop, nodes, anchor, time) + shop.choices[choice].duration
        needed += setup_between(shop, nodes[nodes[anchor].prev].choice, choice)
        if needed < least and nodes[nodes[anchor].prev].end <= time:
            least, chosen = needed, choice
    return chosen
