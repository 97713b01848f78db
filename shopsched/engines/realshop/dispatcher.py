"""Non-delay dispatching: a machine that falls free takes the most urgent operation at hand."""

from typing import NamedTuple

import numpy as np

from shopsched.engines.realshop.calendars import spell_at
from shopsched.engines.realshop.graph import (
    Nodes,
    Shop,
    append,
    is_movable,
    ready_time,
    setup_between,
)
from shopsched.search.jit import Counts, Flags, Indices, Reals, inline, kernel, signed, unsigned

# A machine looks at so many of the operations that have waited longest, which keeps the time
# linear in the operations.
_MOST_CANDIDATES = 1000


class Rule(NamedTuple):
    """A choice's urgency, less `slack_rate` times the time until its `latest` start, and less
    `setup_rate` times its changeover. Ties go to the one that has waited longest.
    """

    urgency: Reals
    latest: Reals
    slack_rate: float
    setup_rate: float


class Floor(NamedTuple):
    """Each machine has a stretch of `queue`, from `head` to `tail`, for choices that wait.

    An event is a node that becomes ready, or the anchor of a machine that can start work.
    """

    queue: Indices
    head: Counts
    tail: Counts
    owner: Indices
    waits_for: Counts
    is_called: Flags
    events: Counts


def dispatched(shop: Shop, empty: Nodes, rule: Rule) -> Nodes:
    nodes, firsts = empty.copy(), empty["first_choice"][: shop.operations].astype(np.int64)
    machine, counts = (
        shop.choices["machine"][: len(rule.urgency)],
        np.diff(firsts, append=len(rule.urgency)),
    )
    sizes = np.bincount(machine, minlength=len(nodes) - shop.size)
    floor = Floor(
        queue=np.zeros(len(machine), np.uint32),
        head=sizes.cumsum() - sizes,
        tail=sizes.cumsum() - sizes,
        owner=np.repeat(np.arange(shop.operations, dtype=np.uint32), counts),
        waits_for=(nodes["job_prev"] < shop.size)
        + nodes["stop_in"].astype(int)
        - nodes["first_in"],
        is_called=np.zeros(len(nodes), np.bool_),
        events=np.zeros((len(nodes) + 2, 2), np.int64),
    )
    # Those that are ready together join their queues with the most urgent first.
    urgency = np.maximum.reduceat(rule.urgency, firsts)
    sources = np.flatnonzero(floor.waits_for[: shop.operations] == 0)
    sources = sources[np.lexsort((-urgency[sources], nodes["release"][sources]))]
    _dispatch(shop, nodes, floor, rule, sources)
    return nodes


@kernel
def _dispatch(shop: Shop, nodes: Nodes, floor: Floor, rule: Rule, sources: Counts) -> None:
    events, released, anchor = floor.events, 0, 0
    while released < len(sources) or events[0, 0] > 0:
        if released < len(sources) and (
            events[0, 0] == 0 or nodes[sources[released]].release <= events[1, 0]
        ):
            time, number = nodes[sources[released]].release, sources[released]
            released += 1
        else:
            time, number = _pop(events)
        if is_movable(nodes[number]):
            _join_queues(shop, nodes, floor, number, time)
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
                _push(events, ready_time(shop, nodes, nodes[later]), later)


@inline
def _join_queues(shop: Shop, nodes: Nodes, floor: Floor, operation: int, time: int) -> None:
    for choice in range(nodes[operation].first_choice, nodes[operation].stop_choice):
        machine = shop.choices[choice].machine
        floor.queue[floor.tail[machine]] = choice
        floor.tail[machine] += 1
        _call(shop, nodes, floor, shop.size + machine, time)


@inline
def _call(shop: Shop, nodes: Nodes, floor: Floor, anchor: int, time: int) -> None:
    """Have the machine choose as soon as it is free and open."""
    if not floor.is_called[anchor]:
        floor.is_called[anchor] = True
        _push(floor.events, _available(shop, nodes, anchor, time), anchor)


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
    machine, queue = anchor - shop.size, floor.queue
    best, chosen = -np.inf, -1
    while chosen < 0 and floor.head[machine] < floor.tail[machine]:
        kept = min(floor.tail[machine], floor.head[machine] + _MOST_CANDIDATES)
        for at in range(kept - 1, floor.head[machine] - 1, -1):
            choice = queue[unsigned(at)]
            if floor.waits_for[floor.owner[choice]] == 0:
                kept -= 1
                queue[unsigned(kept)] = choice
                urgency = rule.urgency[choice] - rule.slack_rate * max(
                    rule.latest[choice] - time, 0
                )
                urgency -= rule.setup_rate * setup_between(shop, latest.choice, choice)
                if urgency >= best:
                    best, chosen = urgency, signed(choice)
        floor.head[machine] = kept
    return chosen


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


@inline
def _push(events: Counts, time: int, number: int) -> None:
    """A binary heap from row 1, with its size in row 0."""
    at = events[0, 0] = events[0, 0] + 1
    while at > 1 and (time, number) < (events[at // 2, 0], events[at // 2, 1]):
        events[at, 0], events[at, 1] = events[at // 2, 0], events[at // 2, 1]
        at //= 2
    events[at, 0], events[at, 1] = time, number


@inline
def _pop(events: Counts) -> tuple[int, int]:
    first, size = (events[1, 0], events[1, 1]), events[0, 0]
    moved, at = (events[size, 0], events[size, 1]), 1
    events[0, 0] = size - 1
    while 2 * at < size:
        child = 2 * at
        child += (events[child + 1, 0], events[child + 1, 1]) < (events[child, 0], events[child, 1])
        if moved <= (events[child, 0], events[child, 1]):
            break
        events[at, 0], events[at, 1] = events[child, 0], events[child, 1]
        at = child
    events[at, 0], events[at, 1] = moved
    return first
