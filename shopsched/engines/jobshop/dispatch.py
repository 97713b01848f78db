"""`dispatch`: the procedure of Giffler and Thompson (1960) under a priority rule."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shopsched.engines.jobshop.shop import (
    Options,
    Shop,
    Solution,
    new_options,
    new_shop,
    reassignable,
    schedule_from_order,
)
from shopsched.model.instance import FEATURES, Instance
from shopsched.model.objectives import OBJECTIVES
from shopsched.search.algorithm import Algorithm
from shopsched.search.budget import Budget
from shopsched.search.jit import Counts, Indices, Reals, inline, kernel, signed
from shopsched.search.meter import UNLIMITED, Meter, is_stopped
from shopsched.search.parameters import Parameters, parameter
from shopsched.search.run import Run

_DUE_DATE_RULES = ("edd", "slack", "atc")


@dataclass(frozen=True)
class Params(Parameters):
    rule: str = parameter(
        "mwkr",
        "spt, lpt, mwkr, mopnr, fifo, edd, slack or atc",
        choices=("spt", "lpt", "mwkr", "mopnr", "fifo", *_DUE_DATE_RULES),
    )
    non_delay: bool = parameter(False, "Whether a machine never waits while it has work at hand")


class Floor(NamedTuple):
    """Each machine has a stretch of `waiting` for the operations whose jobs have reached it.

    `events` is a tournament tree: a leaf is a machine's next event time × machines + its number.
    """

    waiting: Indices
    queue_begin: Counts
    queue_end: Counts
    ready: Counts
    free: Counts
    queued_work: Counts
    events: Counts


def work_remaining(shop: Shop) -> Reals:
    """For each operation, the time that its job still needs from it on."""
    after = np.append(shop.duration[::-1].cumsum(dtype=np.float64)[::-1], 0)
    return np.asarray(after[:-2] - after[shop.last_of_job[shop.job[:-1]] + 1])


def priorities(shop: Shop, rule: str) -> Reals:
    """By operation, smallest first. Empty for `fifo`, which goes by the time of arrival."""
    steps_left = shop.last_of_job[shop.job[:-1]] - np.arange(shop.operations)
    values = {
        "spt": shop.duration[:-1],
        "lpt": -shop.duration[:-1],
        "mwkr": -work_remaining(shop),
        "mopnr": -steps_left,
        "fifo": np.zeros(0),
    }
    return np.asarray(values[rule], np.float64)


def dispatched(
    shop: Shop, options: Options, priority: Reals, non_delay: bool, meter: Meter
) -> tuple[Solution, int]:
    """A solution and its makespan. If the run is stopped, the rest follows job by job."""
    sizes = np.bincount(options.machine, minlength=shop.machines)
    floor = Floor(
        waiting=np.zeros(sizes.sum(), np.uint32),
        queue_begin=sizes.cumsum() - sizes,
        queue_end=sizes.cumsum() - sizes,
        ready=np.zeros(shop.operations + 1, np.int64),
        free=np.zeros(shop.machines, np.int64),
        queued_work=np.zeros(shop.machines, np.int64),
        events=np.full(2 * shop.machines, UNLIMITED, np.int64),
    )
    shop, order = reassignable(shop), np.zeros(shop.operations, np.uint32)
    _dispatch(shop, options, floor, priority, non_delay, order, meter)
    return Solution(shop, order), int(floor.free.max())


@kernel
def _dispatch(
    shop: Shop,
    options: Options,
    floor: Floor,
    priority: Reals,
    non_delay: bool,
    order: Indices,
    meter: Meter,
) -> None:
    for operation in shop.first_of_job:
        _arrive(shop, options, floor, operation, non_delay)
    count = 0
    while count < shop.operations and not is_stopped(meter):
        machine = floor.events[1] % shop.machines
        operation = _take_next(shop, floor, priority, machine, non_delay)
        count = _start(shop, floor, operation, order, count)
        soonest = UNLIMITED
        for at in range(floor.queue_begin[machine], floor.queue_end[machine]):
            soonest = min(soonest, _event(shop, floor, floor.waiting[at], non_delay))
        _set_event(floor, machine, soonest)
        if shop.job_next[operation] != shop.operations:
            _arrive(shop, options, floor, shop.job_next[operation], non_delay)
    for machine in range(shop.machines):
        for operation in floor.waiting[floor.queue_begin[machine] : floor.queue_end[machine]]:
            while operation != shop.operations:
                count = _start(shop, floor, operation, order, count)
                operation = shop.job_next[operation]


@inline
def _event(shop: Shop, floor: Floor, operation: int, non_delay: bool) -> int:
    """When the operation could end, or for a non-delay schedule, start."""
    machine = shop.machine[operation]
    time = max(floor.ready[operation], floor.free[machine])
    return signed((time + (0 if non_delay else shop.duration[operation])) * shop.machines + machine)  # type: ignore[no-any-return]


@inline
def _take_next(shop: Shop, floor: Floor, priority: Reals, machine: int, non_delay: bool) -> int:
    """Dequeue the most urgent of the operations in conflict with the earliest event."""
    event, chosen, best = floor.events[1], 0, (np.inf, 0)
    for at in range(floor.queue_begin[machine], floor.queue_end[machine]):
        operation = signed(floor.waiting[at])
        starts_sooner = max(floor.ready[operation], floor.free[machine]) < event // shop.machines
        if starts_sooner or _event(shop, floor, operation, non_delay) == event:
            key = (priority[operation] if len(priority) else floor.ready[operation], operation)
            if key < best:
                chosen, best = at, key
    floor.queue_end[machine] -= 1
    floor.waiting[chosen] = floor.waiting[floor.queue_end[machine]]
    return best[1]


@inline
def _start(shop: Shop, floor: Floor, operation: int, order: Indices, count: int) -> int:
    machine = shop.machine[operation]
    end = max(floor.ready[operation], floor.free[machine]) + shop.duration[operation]
    floor.free[machine] = floor.ready[shop.job_next[operation]] = end
    floor.queued_work[machine] -= shop.duration[operation]
    order[count] = operation
    return count + 1


@inline
def _arrive(shop: Shop, options: Options, floor: Floor, operation: int, non_delay: bool) -> None:
    """Join the queue in which the operation would end soonest, were it served last."""
    soonest = UNLIMITED
    for option in range(options.begin[operation], options.begin[operation + 1]):
        machine, duration = options.machine[option], options.duration[option]
        end = (
            max(floor.ready[operation], floor.free[machine] + floor.queued_work[machine]) + duration
        )
        if end < soonest:
            soonest, shop.machine[operation], shop.duration[operation] = end, machine, duration
    machine = signed(shop.machine[operation])
    floor.queued_work[machine] += shop.duration[operation]
    floor.waiting[floor.queue_end[machine]] = operation
    floor.queue_end[machine] += 1
    event = _event(shop, floor, operation, non_delay)
    _set_event(floor, machine, min(event, floor.events[shop.machines + machine]))


@inline
def _set_event(floor: Floor, machine: int, event: int) -> None:
    node = len(floor.free) + machine
    floor.events[node] = event
    while node > 1:
        node //= 2
        floor.events[node] = min(floor.events[2 * node], floor.events[2 * node + 1])


def _real_shop_parts(instance: Instance, params: Params) -> tuple[Algorithm, ...]:
    if instance.is_classic and params.rule not in _DUE_DATE_RULES:
        return ()
    from shopsched.engines.realshop.by_rule import KERNELS

    return (KERNELS,)


def search(instance: Instance, params: Params, run: Run) -> None:
    if _real_shop_parts(instance, params):
        from shopsched.engines.realshop.by_rule import dispatch_by

        dispatch_by(params.rule, instance, run)
        return
    shop = new_shop(instance)
    solution, makespan = dispatched(
        shop, new_options(instance), priorities(shop, params.rule), params.non_delay, run.meter
    )
    run.count_steps(1)
    run.offer(makespan, schedule_from_order, instance, *solution)


ALGORITHM = Algorithm(
    name="dispatch",
    summary="One schedule from a priority rule",
    citation="Giffler and Thompson (1960), Operations Research 8(4)",
    problems=("jsp", "fjsp"),
    parameters=Params,
    search=search,
    default_budget=Budget(),
    parts=_real_shop_parts,
    features=FEATURES,
    objectives=tuple(OBJECTIVES),
)
