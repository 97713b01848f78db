"""Full-active decoding (§2.1, after Zhang, Rao and Li, 2008)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopsched.engines.jobshop.shop import Shop, number_genes
from shopsched.papers.active_decoding import (
    ActiveDecoder,
    decode_active,
    new_active_decoder,
    sort_by_start,
)
from shopsched.search.arrays import copy
from shopsched.search.jit import Counts, Indices, Times, inline, kernel, signed, unsigned
from shopsched.search.rng import scramble

_REMEMBERED = 2**14


class Decoder(NamedTuple):
    """`is_full` says whether children are made full-active, as the first countries are."""

    is_full: bool
    active: ActiveDecoder
    turned: Indices
    turned_twice: Indices
    salt: NDArray[np.uint64]
    seen_hash: NDArray[np.uint64]
    seen_makespan: Times


def new_decoder(shop: Shop, *, is_full: bool = True) -> Decoder:
    return Decoder(
        is_full=is_full,
        active=new_active_decoder(shop),
        turned=np.zeros(shop.operations, np.uint32),
        turned_twice=np.zeros(shop.operations, np.uint32),
        salt=scramble(np.arange(1, shop.operations + 1, dtype=np.uint64)),  # type: ignore[arg-type]
        seen_hash=np.ones(_REMEMBERED, np.uint64),
        seen_makespan=np.zeros(_REMEMBERED, np.int32),
    )


@inline
def _turn(shop: Shop, decoder: Decoder, order: Indices, makespan: int, out: Indices) -> None:
    """The order of the schedule just decoded, from its end."""
    sort_by_start(shop, decoder.active, order, makespan, out)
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
            shop, decoder.active, turned, shop.job_next if mirrored else shop.job_prev
        )
        order = turned
    return makespan


@inline
def child_makespan(shop: Shop, decoder: Decoder, order: Indices) -> int:
    """Most children of similar parents share their active schedule, so results are remembered."""
    makespan = decode_active(shop, decoder.active, order, shop.job_prev)
    if not decoder.is_full:
        return makespan
    digest = np.uint64(0)
    for operation in range(shop.operations):
        digest += decoder.salt[operation] * np.uint64(decoder.active.finish[operation])
    slot = scramble(digest) % np.uint64(_REMEMBERED)
    if decoder.seen_hash[slot] != digest:
        decoder.seen_hash[slot] = digest
        decoder.seen_makespan[slot] = _shift_right_then_left(shop, decoder, order, makespan)
    return signed(decoder.seen_makespan[slot])  # type: ignore[no-any-return]


@inline
def compact(shop: Shop, decoder: Decoder, order: Indices, is_full: bool) -> int:
    """Rewrite `order` as that of its active or full-active schedule, and return the makespan."""
    makespan = decode_active(shop, decoder.active, order, shop.job_prev)
    if is_full:
        makespan = _shift_right_then_left(shop, decoder, order, makespan)
    else:
        copy(order, decoder.turned_twice)
    sort_by_start(shop, decoder.active, decoder.turned_twice, makespan, order)
    return makespan


def decode_both_ways(shop: Shop, strings: int, seed: int) -> Counts:
    """The active and the full-active makespans of random strings, as in the paper's Figure 3."""
    decoder, random = new_decoder(shop), np.random.default_rng(seed)
    makespans = np.zeros((2, strings), np.int64)
    for at in range(strings):
        order = random.permutation(shop.job[:-1])
        number_genes(shop, order, np.zeros(shop.jobs, np.uint32))
        makespans[:, at] = _both_makespans(shop, decoder, order)
    return makespans


@kernel
def _both_makespans(shop: Shop, decoder: Decoder, order: Indices) -> tuple[int, int]:
    active = decode_active(shop, decoder.active, order, shop.job_prev)
    return active, _shift_right_then_left(shop, decoder, order, active)
