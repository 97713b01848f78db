"""Active decoding: each operation goes into the earliest gap on its machine that fits it."""

from typing import NamedTuple

import numpy as np

from shopsched.engines.jobshop.shop import Shop
from shopsched.search.arrays import copy, fill
from shopsched.search.jit import Indices, Times, inline, signed, unsigned


class ActiveDecoder(NamedTuple):
    """Each machine has a stretch of slots for its busy periods, in order of time.

    A stretch opens with a guard slot that ends at 0 and starts before anything can.
    """

    finish: Times
    busy_from: Times
    busy_until: Times
    guard_slot: Indices
    last_slot: Indices
    bucket_start: Indices


def new_active_decoder(shop: Shop) -> ActiveDecoder:
    slots = np.bincount(shop.machine[:-1], minlength=shop.machines) + 1
    return ActiveDecoder(
        finish=np.zeros(shop.operations + 1, np.int32),
        busy_from=np.full(slots.sum(), -1, np.int32),
        busy_until=np.zeros(slots.sum(), np.int32),
        guard_slot=(slots.cumsum() - slots).astype(np.uint32),
        last_slot=np.zeros(shop.machines, np.uint32),
        bucket_start=np.zeros(2 * shop.operations + 1, np.uint32),
    )


@inline
def decode_active(shop: Shop, decoder: ActiveDecoder, order: Indices, predecessor: Indices) -> int:
    """Fill `decoder.finish`, and return the makespan.

    With `shop.job_next` as `predecessor`, this schedules the mirrored shop.
    """
    busy_from, busy_until = decoder.busy_from, decoder.busy_until
    copy(decoder.guard_slot, decoder.last_slot)
    makespan = 0
    for operation in order:
        ready, duration = decoder.finish[predecessor[operation]], shop.duration[operation]
        last = decoder.last_slot[shop.machine[operation]]
        decoder.last_slot[shop.machine[operation]] = last + 1
        slot = behind = last
        while busy_from[slot] >= ready + duration:
            gap_end, slot = busy_from[slot], unsigned(slot - 1)
            behind = slot if busy_until[slot] + duration <= gap_end else behind
        while last > behind:
            busy_from[unsigned(last + 1)] = busy_from[last]
            busy_until[unsigned(last + 1)] = busy_until[last]
            last = unsigned(last - 1)
        start = max(ready, busy_until[behind])
        busy_from[unsigned(behind + 1)] = start
        busy_until[unsigned(behind + 1)] = decoder.finish[operation] = start + duration
        makespan = max(makespan, start + duration)
    return makespan


@inline
def _sort_key(shop: Shop, decoder: ActiveDecoder, operation: int) -> int:
    """By start; an operation of zero length comes before one that starts with it."""
    duration = shop.duration[operation]
    return signed(2 * (decoder.finish[operation] - duration) + (duration > 0))  # type: ignore[no-any-return]


@inline
def sort_by_start(
    shop: Shop, decoder: ActiveDecoder, order: Indices, makespan: int, out: Indices
) -> None:
    """A stable bucket sort of the schedule just decoded, finished off by insertion."""
    bucket_start = decoder.bucket_start
    scale = (2 * shop.operations << 32) // (2 * makespan + 2)
    fill(bucket_start, 0)
    for operation in order:
        bucket_start[unsigned((_sort_key(shop, decoder, operation) * scale >> 32) + 1)] += 1
    total = 0
    for bucket in range(len(bucket_start)):
        total += bucket_start[bucket]
        bucket_start[bucket] = total
    for operation in order:
        bucket = unsigned(_sort_key(shop, decoder, operation) * scale >> 32)
        out[bucket_start[bucket]] = operation
        bucket_start[bucket] += 1
    for at in range(1, shop.operations):
        operation, place = out[at], unsigned(at)
        key = _sort_key(shop, decoder, operation)
        while place > 0 and _sort_key(shop, decoder, out[unsigned(place - 1)]) > key:
            out[place] = out[unsigned(place - 1)]
            place = unsigned(place - 1)
        out[place] = operation
