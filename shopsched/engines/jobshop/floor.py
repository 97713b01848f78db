"""One pass of dispatching, in time n log n however long the queues grow."""

from typing import NamedTuple

import numpy as np

from shopsched.engines.jobshop.shop import Options, Shop
from shopsched.search.arrays import fill
from shopsched.search.heaps import Heaps, new_heaps, push, remove, top_key
from shopsched.search.jit import Counts, Flags, Indices, Reals, Times, inline, signed, unsigned
from shopsched.search.meter import UNLIMITED

# A machine's heaps. An operation is COMING, by the time of its arrival, and then WAITING, by its
# priority. An active schedule also needs the former by their ENDS, and the latter by DURATIONS.
COMING, WAITING, ENDS, DURATIONS = range(4)
_HEAPS = 4
# A machine that looks ahead weighs so many entries from the top of a heap.
_SHORTLIST = 15
_MACHINE_BITS = 30


class Floor(NamedTuple):
    """`priority` is by operation, smallest first; if it is empty, the time of arrival counts.

    `events` is a tournament tree, whose leaves hold each machine's next event and its number. An
    event is the earliest start of an operation, or for an active schedule, the earliest end.
    """

    is_active: bool
    priority: Reals
    order: Indices
    finish: Times
    ready: Times
    is_waiting: Flags
    is_started: Flags
    heaps: Heaps
    free: Counts
    queued_work: Counts
    events: Counts


def new_floor(shop: Shop, options: Options, priority: Reals, is_active: bool) -> Floor:
    visits = np.bincount(options.machine, minlength=shop.machines)
    return Floor(
        is_active=is_active,
        priority=priority,
        order=np.zeros(shop.operations, np.uint32),
        finish=np.zeros(shop.operations, np.int32),
        ready=np.zeros(shop.operations + 1, np.int32),
        is_waiting=np.zeros(shop.operations, np.bool_),
        is_started=np.zeros(shop.operations, np.bool_),
        heaps=new_heaps(np.outer(visits, [1, 1, is_active, is_active]).ravel()),
        free=np.zeros(shop.machines, np.int64),
        queued_work=np.zeros(shop.machines, np.int64),
        events=np.full(2 * shop.machines, UNLIMITED, np.int64),
    )


@inline
def dispatch(shop: Shop, options: Options, floor: Floor, is_backward: bool, idling: float) -> int:
    """Fill in `order`, `finish` and the shop's machines, and return the makespan.

    With an `idling` cost, a machine looks ahead: it may wait for an operation that is on its way,
    at that cost a tick. An active schedule needs a new floor.
    """
    firsts = shop.last_of_job if is_backward else shop.first_of_job
    successors = shop.job_prev if is_backward else shop.job_next
    fill(floor.free, 0)
    makespan = 0
    # The first rounds only bring each job to its first machine.
    for count in range(-shop.jobs, shop.operations):
        left = joined = -1
        if count < 0:
            successor, end = firsts[count + shop.jobs], 0
        else:
            time, left = floor.events[1] >> _MACHINE_BITS, floor.events[1] & (2**_MACHINE_BITS - 1)
            operation, machine = _take_next(shop, floor, left, time, idling), unsigned(left)
            end = max(floor.ready[operation], floor.free[machine]) + shop.duration[operation]
            floor.free[machine] = floor.finish[operation] = end
            floor.queued_work[machine] -= shop.duration[operation]
            floor.order[unsigned(count)], successor = operation, successors[operation]
            makespan = max(makespan, end)
        if successor != shop.operations:
            floor.ready[successor] = end
            joined = _join_queue(shop, options, floor, successor)
        for changed in (left, joined):
            if changed >= 0:
                _update_event(shop, floor, changed)
    return makespan


@inline
def _join_queue(shop: Shop, options: Options, floor: Floor, operation: int) -> int:
    """Of the machine on which the operation would end soonest, were it served last."""
    soonest, ready = UNLIMITED, floor.ready[operation]
    for option in range(options.begin[operation], options.begin[operation + unsigned(1)]):
        machine, duration = options.machine[option], options.duration[option]
        end = max(ready, floor.free[machine] + floor.queued_work[machine]) + duration
        if end < soonest:
            soonest, shop.machine[operation], shop.duration[operation] = end, machine, duration
    floor.queued_work[shop.machine[operation]] += shop.duration[operation]
    chosen: int = signed(shop.machine[operation])
    # In an active schedule, what arrives just at an event competes only if it takes no time.
    lag = 0.5 if floor.is_active and shop.duration[operation] else 0.0
    push(floor.heaps, _HEAPS * chosen + COMING, ready + lag, operation)
    if floor.is_active:
        earliest_end = float(ready + shop.duration[operation])
        push(floor.heaps, _HEAPS * chosen + ENDS, earliest_end, operation)
    return chosen


@inline
def _admit(shop: Shop, floor: Floor, machine: int, until: float) -> None:
    heaps, own = floor.heaps, _HEAPS * machine
    while top_key(heaps, own + COMING) <= until:
        operation = unsigned(remove(heaps, own + COMING, 0))
        push(heaps, own + WAITING, _priority(floor, operation), operation)
        if floor.is_active:
            floor.is_waiting[operation] = True
            push(heaps, own + DURATIONS, float(shop.duration[operation]), operation)


@inline
def _priority(floor: Floor, operation: int) -> float:
    return float(floor.priority[operation] if len(floor.priority) else floor.ready[operation])


@inline
def _update_event(shop: Shop, floor: Floor, machine: int) -> None:
    heaps, own, free = floor.heaps, _HEAPS * machine, float(floor.free[unsigned(machine)])
    if floor.is_active:
        _admit(shop, floor, machine, free + 0.5)
        for kind in range(WAITING, _HEAPS):
            _drop_stale(floor, own + kind, floor.is_waiting if kind == ENDS else floor.is_started)
        time = min(top_key(heaps, own + ENDS), free + top_key(heaps, own + DURATIONS))
    else:
        coming = max(free, top_key(heaps, own + COMING))
        time = free if heaps.size[unsigned(own + WAITING)] else coming
    node = unsigned(shop.machines + machine)
    event = int(time) << _MACHINE_BITS | machine if time < np.inf else UNLIMITED
    floor.events[node] = event
    while node > 1:
        event = min(event, floor.events[unsigned(node ^ 1)])
        node = unsigned(node >> 1)
        floor.events[node] = event


@inline
def _drop_stale(floor: Floor, heap: int, is_stale: Flags) -> None:
    heaps = floor.heaps
    while heaps.size[heap] and is_stale[heaps.item[heaps.begin[heap]]]:
        remove(heaps, heap, 0)


@inline
def _take_next(shop: Shop, floor: Floor, machine: int, time: int, idling: float) -> int:
    """Dequeue the most urgent of the operations in conflict with the earliest event."""
    heaps, own = floor.heaps, _HEAPS * machine
    if not idling or heaps.size[unsigned(own + COMING)] > _SHORTLIST:
        _admit(shop, floor, machine, float(time))
    # If an operation can end at once, nothing that takes time competes with it.
    heap = own + (DURATIONS if floor.is_active and floor.free[machine] == time else WAITING)
    place, least = 0, np.inf
    if idling:
        for rival in range(own + COMING, own + WAITING + 1):
            begin = heaps.begin[unsigned(rival)]
            for index in range(min(heaps.size[unsigned(rival)], _SHORTLIST)):
                other = unsigned(heaps.item[unsigned(begin + index)])
                cost = floor.priority[other] + idling * max(floor.ready[other] - time, 0)
                is_less = cost < least
                heap, place = rival if is_less else heap, index if is_less else place
                least = min(cost, least)
    operation: int = unsigned(remove(heaps, heap, place))
    floor.is_started[operation] = True
    return operation
