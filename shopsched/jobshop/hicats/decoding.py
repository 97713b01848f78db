"""Active and full-active decoding (§2.1, after Zhang, Rao and Li, 2008)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopsched.jobshop.shop import Shop
from shopsched.search.arrays import copy, fill
from shopsched.search.jit import Indices, Times, inline, signed, unsigned
from shopsched.search.rng import scramble

_REMEMBERED = 2**14


class Decoder(NamedTuple):
    """Each machine has a stretch of slots for its busy periods, in order of time.

    A stretch opens with a guard slot that ends at 0 and starts before anything can.
    """

    finish: Times
    busy_from: Times
    busy_until: Times
    guard_slot: Indices
    last_slot: Indices
    bucket_start: Indices
    turned: Indices
    turned_twice: Indices
    salt: NDArray[np.uint64]
    seen_hash: NDArray[np.uint64]
    seen_makespan: Times


def new_decoder(shop: Shop) -> Decoder:
    slots = np.bincount(shop.machine[:-1], minlength=shop.machines) + 1
    return Decoder(
        finish=np.zeros(shop.operations + 1, np.int32),
        busy_from=np.full(slots.sum(), -1, np.int32),
        busy_until=np.zeros(slots.sum(), np.int32),
        guard_slot=(slots.cumsum() - slots).astype(np.uint32),
        last_slot=np.zeros(shop.machines, np.uint32),
        bucket_start=np.zeros(2 * shop.operations + 1, np.uint32),
        turned=np.zeros(shop.operations, np.uint32),
        turned_twice=np.zeros(shop.operations, np.uint32),
        salt=scramble(np.arange(1, shop.operations + 1, dtype=np.uint64)),  # type: ignore[arg-type]
        seen_hash=np.ones(_REMEMBERED, np.uint64),
        seen_makespan=np.zeros(_REMEMBERED, np.int32),
    )


@inline
def decode_active(shop: Shop, decoder: Decoder, order: Indices, predecessor: Indices) -> int:
    """Put each operation in the earliest gap that fits. Fills `decoder.finish`.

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
def _sort_key(shop: Shop, decoder: Decoder, operation: int) -> int:
    """By start; an operation of zero length comes before one that starts with it."""
    duration = shop.duration[operation]
    return signed(2 * (decoder.finish[operation] - duration) + (duration > 0))  # type: ignore[no-any-return]


@inline
def _sort_by_start(
    shop: Shop, decoder: Decoder, order: Indices, makespan: int, out: Indices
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


@inline
def _turn(shop: Shop, decoder: Decoder, order: Indices, makespan: int, out: Indices) -> None:
    """The order of the schedule just decoded, from its end."""
    _sort_by_start(shop, decoder, order, makespan, out)
    for at in range(shop.operations // 2):
        mirror = unsigned(shop.operations - 1 - at)
        out[at], out[mirror] = out[mirror], out[at]


@inline
def _shift_right_then_left(shop: Shop, decoder: Decoder, order: Indices, makespan: int) -> int:
    """From the active schedule just decoded to the full-active one, which is never longer."""
    for mirrored in (True, False):
        turned = decoder.turned if mirrored else decoder.turned_twice
        _turn(shop, decoder, order, makespan, turned)
        makespan = decode_active(
            shop, decoder, turned, shop.job_next if mirrored else shop.job_prev
        )
        order = turned
    return makespan


@inline
def full_active_makespan(shop: Shop, decoder: Decoder, order: Indices) -> int:
    """Most children of similar parents share their active schedule, so results are remembered."""
    makespan = decode_active(shop, decoder, order, shop.job_prev)
    digest = np.uint64(0)
    for operation in range(shop.operations):
        digest += decoder.salt[operation] * np.uint64(decoder.finish[operation])
    slot = scramble(digest) % np.uint64(_REMEMBERED)
    if decoder.seen_hash[slot] != digest:
        decoder.seen_hash[slot] = digest
        decoder.seen_makespan[slot] = _shift_right_then_left(shop, decoder, order, makespan)
    return signed(decoder.seen_makespan[slot])  # type: ignore[no-any-return]


@inline
def make_full_active(shop: Shop, decoder: Decoder, order: Indices) -> int:
    """Rewrite `order` as that of its full-active schedule, and return the makespan."""
    makespan = decode_active(shop, decoder, order, shop.job_prev)
    makespan = _shift_right_then_left(shop, decoder, order, makespan)
    _sort_by_start(shop, decoder, decoder.turned_twice, makespan, order)
    return makespan
