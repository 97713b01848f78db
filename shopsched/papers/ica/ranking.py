"""Non-dominated sorting (Deb et al., 2002)."""

from typing import NamedTuple

import numpy as np

from shopsched.engines.pareto.plant import dominates
from shopsched.search.arrays import fill
from shopsched.search.jit import Counts, Flags, Reals, kernel


class Ranking(NamedTuple):
    """`rank` is 1 for the solutions that none dominates. The rest is room to work in."""

    rank: Counts
    beats: Flags
    beaten_by: Counts
    queue: Counts


def new_ranking(size: int) -> Ranking:
    rank, beaten_by, queue = np.zeros((3, size), np.int64)
    return Ranking(rank, np.zeros((size, size), np.bool_), beaten_by, queue)


@kernel
def sort_into_ranks(ranking: Ranking, values: Reals) -> None:
    """Ranks the first rows of `values`, as many as the ranking has room for."""
    rank, beats, beaten_by, queue = ranking
    fill(beaten_by, 0)
    for one in range(len(rank)):
        for other in range(len(rank)):
            beats[one, other] = dominates(values[one], values[other])
            beaten_by[other] += beats[one, other]
    queued = 0
    for one in range(len(rank)):
        if beaten_by[one] == 0:
            rank[one], queue[queued], queued = 1, one, queued + 1
    for at in range(len(rank)):
        for other in range(len(rank)):
            if beats[queue[at], other]:
                beaten_by[other] -= 1
                if beaten_by[other] == 0:
                    rank[other], queue[queued], queued = rank[queue[at]] + 1, other, queued + 1
