"""Many binary heaps in one pair of arrays. The least key, then the least item, is on top."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from shopsched.search.jit import Counts, inline, signed, unsigned


class Heaps(NamedTuple):
    """Heap h has `size[h]` entries, from place `begin[h]` on."""

    key: NDArray[Any]
    item: Counts
    begin: Counts
    size: Counts


def new_heaps(capacities: Counts, keys: DTypeLike = np.float64) -> Heaps:
    # The top of an empty last heap is read too.
    room, begin = capacities.sum() + 1, capacities.cumsum() - capacities
    return Heaps(np.zeros(room, keys), np.zeros(room, np.int64), begin, np.zeros_like(begin))


@inline
def top_key(heaps: Heaps, heap: int) -> float:
    at = unsigned(heap)
    key: float = heaps.key[unsigned(heaps.begin[at])]
    return key if heaps.size[at] else np.inf


@inline
def push(heaps: Heaps, heap: int, key: float, item: int) -> None:
    at = unsigned(heap)
    heaps.size[at] += 1
    _settle(heaps, at, heaps.size[at] - 1, key, signed(item))


@inline
def remove(heaps: Heaps, heap: int, index: int) -> int:
    """Take out an entry, and return its item. The top has index 0."""
    at = unsigned(heap)
    heaps.size[at] -= 1
    last = unsigned(heaps.begin[at] + heaps.size[at])
    removed: int = heaps.item[unsigned(heaps.begin[at] + index)]
    if index < heaps.size[at]:
        _settle(heaps, at, index, heaps.key[last], heaps.item[last])
    return removed


@inline
def _settle(heaps: Heaps, heap: int, hole: int, key: float, item: int) -> None:
    """Move the hole up or down until the entry fits it."""
    keys, items, begin, size = heaps.key, heaps.item, heaps.begin[heap], heaps.size[heap]
    while True:
        other = (hole - 1) >> 1
        at = unsigned(begin + other)
        if hole == 0 or _precedes(keys[at], items[at], key, item):
            other = 2 * hole + 1
            at, right = unsigned(begin + other), unsigned(begin + other + 1)
            if other + 1 < size and _precedes(keys[right], items[right], keys[at], items[at]):
                other, at = other + 1, right
            if other >= size or _precedes(key, item, keys[at], items[at]):
                break
        keys[unsigned(begin + hole)], items[unsigned(begin + hole)] = keys[at], items[at]
        hole = other
    keys[unsigned(begin + hole)], items[unsigned(begin + hole)] = key, item


@inline
def _precedes(key: float, item: int, other_key: float, other_item: int) -> bool:
    return (key < other_key) | ((key == other_key) & (item < other_item))
