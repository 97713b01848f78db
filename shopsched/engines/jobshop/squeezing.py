"""Looks for a schedule that ends with the longest job or the busiest machine.

Where neither jobs nor machines have time to spare, dispatching and local search end far above
that. But the lack of room also tells roughly when each operation must run. Jobs and machines
take turns to fit those times to their own operations, until they agree: the Douglas–Rachford
method, as Gravel and Elser (2008) use it for packing.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from shopsched.engines.jobshop.shop import Shop, Solution, finishes, order_by
from shopsched.search.jit import Counts, Indices, Reals, kernel

# The share of past disagreement that is kept each round. With all of it, times swing for longer.
_MEMORY = 0.97
# It gives up when so many rounds have not cut the disagreement to this share.
_PATIENCE, _PROGRESS = 48, 0.9


def squeezed(shop: Shop, rounds: int) -> Iterator[tuple[Solution, int]]:
    """A solution and its makespan each so many rounds, while jobs and machines come to agree."""
    duration, job, machine = shop.duration[:-1].astype(np.float64), shop.job[:-1], shop.machine[:-1]
    lengths = np.bincount(job, duration)
    horizon = float(max(lengths.max(), np.bincount(machine, duration).max()))
    job_ends, machine_ends = np.bincount(job).cumsum(), np.bincount(machine).cumsum()
    pools = np.zeros((shop.operations, 3))

    def fitted(wishes: Reals, sequence: Indices, ends: Counts) -> Reals:
        middles = np.empty_like(wishes)
        _fit(wishes, duration, sequence, ends, horizon, pools, middles)
        return middles

    # At first each job runs at an even pace through the whole horizon.
    done = duration.cumsum() - duration / 2 - (lengths.cumsum() - lengths)[job]
    wishes = done * (horizon / lengths.clip(1))[job]
    by_job, least, last_progress = np.arange(shop.operations, dtype=np.uint32), np.inf, 0
    for number in count(1):
        of_jobs = fitted(wishes, by_job, job_ends)
        wishes = of_jobs + _MEMORY * (wishes - of_jobs)
        reflected = 2 * of_jobs - wishes
        by_machine = (reflected + machine * (np.ptp(reflected) + 1)).argsort().astype(np.uint32)
        disagreement = fitted(reflected, by_machine, machine_ends) - of_jobs
        wishes += disagreement
        if (size := np.abs(disagreement).sum()) < _PROGRESS * least:
            least, last_progress = size, number
        if number % rounds == 0:
            order = order_by(shop, of_jobs)
            yield Solution(shop, order), int(finishes(shop, order).max())
            if number - last_progress >= _PATIENCE:
                return


@kernel
def _fit(
    wishes: Reals,
    duration: Reals,
    sequence: Indices,
    ends: Counts,
    horizon: float,
    pools: Reals,
    middles: Reals,
) -> None:
    """The middles nearest to the wishes at which each stretch of `sequence` fits the horizon.

    The idle time before an operation may only grow along a stretch, so this is an isotonic
    regression: neighbours that break the rule are pooled. Long operations weigh more.
    """
    begin = 0
    for end in ends:
        top, work = -1, 0.0
        for at in range(begin, end):
            length = duration[sequence[at]]
            weight = length + 1
            total = weight * (wishes[sequence[at]] - length / 2 - work)
            work += length
            while top >= 0 and pools[top, 0] * weight > total * pools[top, 1]:
                total, weight, top = total + pools[top, 0], weight + pools[top, 1], top - 1
            top += 1
            pools[top, 0], pools[top, 1], pools[top, 2] = total, weight, at + 1
        spare, work = horizon - work, 0.0
        for pool in range(top + 1):
            idle = min(max(pools[pool, 0] / pools[pool, 1], 0.0), spare)
            while begin < pools[pool, 2]:
                length = duration[sequence[begin]]
                middles[sequence[begin]] = idle + work + length / 2
                work, begin = work + length, begin + 1
