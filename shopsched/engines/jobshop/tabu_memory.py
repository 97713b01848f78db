"""Tabu memory by arc: once a move has reversed two operations, they stay so for a while."""

from typing import NamedTuple

import numpy as np

from shopsched.engines.jobshop.graph import Graph, Move
from shopsched.engines.jobshop.shop import Shop
from shopsched.search.jit import Counts, inline, unsigned

# Arcs share slots in larger shops, as do a job's visits to one machine. A clash only makes a move
# tabu that need not be, and is rare, since few arcs are tabu at a time.
_MOST_SLOTS = 2**18


class Memory(NamedTuple):
    """`until[slot of (a, b)]` is the step from which a may be put before b again."""

    until: Counts
    stride: int


def new_memory(shop: Shop) -> Memory:
    stride = shop.jobs | 1
    slots = min(1 << (shop.operations * stride).bit_length(), _MOST_SLOTS)
    return Memory(np.zeros(slots, np.int64), stride)


@inline
def _slot(shop: Shop, memory: Memory, before: int, after: int) -> int:
    slot: int = unsigned((before * memory.stride + shop.job[after]) & (len(memory.until) - 1))
    return slot


@inline
def is_tabu(shop: Shop, graph: Graph, memory: Memory, move: Move, now: int) -> bool:
    begin, end, forward = move
    latest = 0
    for at in range(begin, end):
        before = graph.path[unsigned(at + 1 if forward else end)]
        after = graph.path[unsigned(begin if forward else at)]
        latest = max(latest, memory.until[_slot(shop, memory, before, after)])
    return latest > now


@inline
def forbid_undoing(shop: Shop, graph: Graph, memory: Memory, move: Move, until: int) -> None:
    begin, end, forward = move
    for at in range(begin, end):
        before = graph.path[unsigned(begin if forward else at)]
        after = graph.path[unsigned(at + 1 if forward else end)]
        memory.until[_slot(shop, memory, before, after)] = until
