"""Builds a schedule by dispatching, in time n log n however long the queues grow."""

from typing import NamedTuple

import numpy as np

from shopsched.engines.jobshop.heaps import Heaps, new_heaps, push, remove, top_key
from shopsched.engines.jobshop.shop import Options, Shop, Solution, reassignable
from shopsched.search.jit import Counts, Flags, Indices, Reals, inline, kernel, signed
from shopsched.search.meter import UNLIMITED

# A machine's heaps. An operation is COMING, by the time of its arrival, and then WAITING, by its
# priority. An active schedule also needs the former by their ENDS, and the latter by DURATIONS.
COMING, WAITING, ENDS, DURATIONS = range(4)
_HEAPS = 4
# A rule that looks ahead weighs so many entries from the top of a heap.
_SHORTLIST = 15


class Rule(NamedTuple):
    """`priority` is by operation, smallest first; if it is empty, the time of arrival counts.

    With an `idling` cost, a machine looks ahead: it may wait for an operation that is on its way,
    at that cost a tick.
    """

    priority: Reals
    is_active: bool = False
    idling: float = 0.0


class Floor(NamedTuple):
    """`events` is a tournament tree: a leaf is a machine's next event time × machines + its number.

    An event is the earliest start of an operation, or for an active schedule, the earliest end.
    """

    heaps: Heaps
    ready: Counts
    is_waiting: Flags
    is_started: Flags
    free: Counts
    queued_work: Counts
    events: Counts


def dispatched(shop: Shop, options: Options, rule: Rule) -> tuple[Solution, int]:
    """A solution and its makespan. It is never cut short, as no good schedule comes much sooner."""
    visits = np.bincount(options.machine, minlength=shop.machines)
    floor = Floor(
        heaps=new_heaps(np.outer(visits, [1, 1, rule.is_active, rule.is_active]).ravel()),
        ready=np.zeros(shop.operations + 1, np.int64),
        is_waiting=np.zeros(shop.operations, np.bool_),
        is_started=np.zeros(shop.operations, np.bool_),
        free=np.zeros(shop.machines, np.int64),
        queued_work=np.zeros(shop.machines, np.int64),
        events=np.full(2 * shop.machines, UNLIMITED, np.int64),
    )
    shop, order = reassignable(shop), np.zeros(shop.operations, np.uint32)
    _dispatch(shop, options, floor, rule, order)
    return Solution(shop, order), int(floor.free.max())


@kernel
def _dispatch(shop: Shop, options: Options, floor: Floor, rule: Rule, order: Indices) -> None:
    # The first rounds only bring each job to its first machine.
    for count in range(-shop.jobs, shop.operations):
        left = joined = -1
        if count < 0:
            successor = signed(shop.first_of_job[count + shop.jobs])
        else:
            time, left = divmod(floor.events[1], shop.machines)
            operation = order[count] = _take_next(shop, floor, rule, left, time)
            successor = signed(shop.job_next[operation])
            end = max(floor.ready[operation], floor.free[left]) + shop.duration[operation]
            floor.free[left] = floor.ready[successor] = end
            floor.queued_work[left] -= shop.duration[operation]
            floor.is_started[operation] = True
        if successor != shop.operations:
            joined = _join_queue(shop, options, floor, rule, successor)
        for machine in (left, joined):
            if machine >= 0:
                _update_event(shop, floor, rule, machine)


@inline
def _join_queue(shop: Shop, options: Options, floor: Floor, rule: Rule, operation: int) -> int:
    """Of the machine on which the operation would end soonest, were it served last."""
    soonest, ready = UNLIMITED, floor.ready[operation]
    for option in range(options.begin[operation], options.begin[operation + 1]):
        machine, duration = options.machine[option], options.duration[option]
        end = max(ready, floor.free[machine] + floor.queued_work[machine]) + duration
        if end < soonest:
            soonest, shop.machine[operation], shop.duration[operation] = end, machine, duration
    chosen: int = signed(shop.machine[operation])
    floor.queued_work[chosen] += shop.duration[operation]
    # In an active schedule, what arrives just at an event competes only if it takes no time.
    lag = 0.5 if rule.is_active and shop.duration[operation] else 0.0
    push(floor.heaps, _HEAPS * chosen + COMING, ready + lag, operation)
    if rule.is_active:
        push(
            floor.heaps, _HEAPS * chosen + ENDS, float(ready + shop.duration[operation]), operation
        )
    return chosen


@inline
def _admit(shop: Shop, floor: Floor, rule: Rule, machine: int, until: float) -> None:
    heaps, own = floor.heaps, _HEAPS * machine
    while top_key(heaps, own + COMING) <= until:
        operation = remove(heaps, own + COMING, 0)
        floor.is_waiting[operation] = True
        push(heaps, own + WAITING, _priority(floor, rule, operation), operation)
        if rule.is_active:
            push(heaps, own + DURATIONS, float(shop.duration[operation]), operation)


@inline
def _priority(floor: Floor, rule: Rule, operation: int) -> float:
    return float(rule.priority[operation] if len(rule.priority) else floor.ready[operation])


@inline
def _update_event(shop: Shop, floor: Floor, rule: Rule, machine: int) -> None:
    heaps, own, free = floor.heaps, _HEAPS * machine, float(floor.free[machine])
    if rule.is_active:
        _admit(shop, floor, rule, machine, free + 0.5)
        for kind in range(WAITING, _HEAPS):
            is_stale = floor.is_waiting if kind == ENDS else floor.is_started
            while heaps.size[own + kind] and is_stale[heaps.item[heaps.begin[own + kind]]]:
                remove(heaps, own + kind, 0)
        time = min(top_key(heaps, own + ENDS), free + top_key(heaps, own + DURATIONS))
    else:
        time = free if heaps.size[own + WAITING] else max(free, top_key(heaps, own + COMING))
    node = shop.machines + machine
    floor.events[node] = int(time) * shop.machines + machine if time < np.inf else UNLIMITED
    while node > 1:
        node >>= 1
        floor.events[node] = min(floor.events[2 * node], floor.events[2 * node + 1])


@inline
def _take_next(shop: Shop, floor: Floor, rule: Rule, machine: int, time: int) -> int:
    """Dequeue the most urgent of the operations in conflict with the earliest event."""
    heaps, own = floor.heaps, _HEAPS * machine
    _admit(shop, floor, rule, machine, float(time))
    # If an operation can end at once, nothing that takes time competes with it.
    heap = own + (DURATIONS if rule.is_active and floor.free[machine] == time else WAITING)
    place, least = 0, np.inf
    if rule.idling:
        for rival in range(own + COMING, own + WAITING + 1):
            for index in range(min(heaps.size[rival], _SHORTLIST)):
                operation = signed(heaps.item[heaps.begin[rival] + index])
                wait = max(floor.ready[operation] - time, 0)
                cost = _priority(floor, rule, operation) + rule.idling * wait
                if cost < least:
                    heap, place, least = rival, index, cost
    return remove(heaps, heap, place)
