"""New starting points made from the population's solutions.

A solution is taken as a time for each operation. Times that grow along each job can be mixed
freely, and sorting them always gives a feasible order.
"""

import numpy as np

from shopsched.jobshop.shop import Shop, earliest_starts
from shopsched.search.jit import Indices, Reals


def relinked(shop: Shop, one: Indices, other: Indices, share: float) -> Indices:
    """The solution `share` of the way along the straight path from `one` to `other`.

    Every pair of operations that both have in the same sequence stays so.
    """
    return _order_by((1 - share) * _midtimes(shop, one) + share * _midtimes(shop, other))


def with_job_moved(shop: Shop, order: Indices, job: int, companion: int) -> Indices:
    """Run `job` alongside another one. Tabu moves would need one step for each job passed."""
    times = _midtimes(shop, order)
    ours, theirs = (times[shop.first_of_job[k] : shop.last_of_job[k] + 1] for k in (job, companion))
    ours[:] = np.interp(np.linspace(0, len(theirs) - 1, len(ours)), range(len(theirs)), theirs)
    ours[:] = np.maximum.accumulate(ours)  # against rounding
    return _order_by(times)


def _midtimes(shop: Shop, order: Indices) -> Reals:
    return earliest_starts(shop, order) + shop.duration[:-1] / 2


def _order_by(times: Reals) -> Indices:
    return times.argsort(kind="stable").astype(np.uint32)
