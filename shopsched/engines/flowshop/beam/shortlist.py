"""Keeps the best children of a level, in the order in which they came."""

from typing import NamedTuple

import numpy as np

from shopsched.search.arrays import copy, new_state
from shopsched.search.jit import Counts, inline, unsigned

# Places in `Shortlist.state`: how many keys there are, and the key that a newcomer must beat.
COUNT, CUTOFF = range(2)

# Above the bits of any float.
_NO_CUTOFF = 2**63 - 1


class Shortlist(NamedTuple):
    """A key has a child's guide in its upper half and its code in the lower, so no two tie."""

    keys: Counts
    scratch: Counts
    state: Counts


def new_shortlist(capacity: int) -> Shortlist:
    return Shortlist(np.empty(capacity, np.int64), np.empty(capacity, np.int64), new_state())


@inline
def clear(shortlist: Shortlist) -> None:
    shortlist.state[COUNT], shortlist.state[CUTOFF] = 0, _NO_CUTOFF


@inline
def has_dropped(shortlist: Shortlist) -> bool:
    return bool(shortlist.state[CUTOFF] != _NO_CUTOFF)


@inline
def trim(shortlist: Shortlist, width: int) -> None:
    """Keep the `width` smallest keys."""
    keys = shortlist.keys[: shortlist.state[COUNT]]
    if len(keys) <= width:
        return
    copy(keys, shortlist.scratch)
    cutoff, kept = _select(shortlist.scratch, len(keys), width), 0
    for key in keys:
        keys[unsigned(kept)] = key
        kept += key < cutoff
    shortlist.state[COUNT], shortlist.state[CUTOFF] = kept, cutoff


@inline
def _select(keys: Counts, count: int, rank: int) -> int:
    """The key with `rank` smaller ones: quickselect, in passes that need no branch."""
    while True:
        first, middle, last = keys[0], keys[count // 2], keys[count - 1]
        pivot: int = max(min(first, middle), min(max(first, middle), last))
        smaller = 0
        for at in range(count):
            smaller += keys[at] < pivot
        if smaller == rank:
            return pivot
        sign, kept = 1 if rank < smaller else -1, 0
        for at in range(count):
            key = keys[unsigned(kept)] = keys[at]
            kept += sign * (pivot - key) > 0
        count, rank = kept, rank if rank < smaller else rank - smaller - 1
