"""New starting points made from the population's solutions.

A solution is taken as a time for each operation. Times that grow along each job can be mixed
freely, and sorting them always gives a feasible order.
"""

import numpy as np

from shopsched.engines.jobshop.shop import Solution, earliest_starts
from shopsched.search.jit import Indices, Reals


def relinked(one: Solution, other: Solution, share: float, random: np.random.Generator) -> Solution:
    """The solution `share` of the way along the straight path from `one` to `other`.

    Every pair of operations that both have in the same sequence stays so. That share of the
    operations take their machine from `other`.
    """
    is_taken = random.random(len(one.shop.machine)) < share
    shop = one.shop._replace(
        machine=np.where(is_taken, other.shop.machine, one.shop.machine),
        duration=np.where(is_taken, other.shop.duration, one.shop.duration),
    )
    return Solution(shop, _order_by((1 - share) * _midtimes(one) + share * _midtimes(other)))


def with_job_moved(solution: Solution, job: int, companion: int) -> Solution:
    """Run `job` alongside another one. Tabu moves would need one step for each job passed."""
    shop, times = solution.shop, _midtimes(solution)
    ours, theirs = (times[shop.first_of_job[k] : shop.last_of_job[k] + 1] for k in (job, companion))
    ours[:] = np.interp(np.linspace(0, len(theirs) - 1, len(ours)), range(len(theirs)), theirs)
    ours[:] = np.maximum.accumulate(ours)  # against rounding
    return Solution(shop, _order_by(times))


def _midtimes(solution: Solution) -> Reals:
    return earliest_starts(*solution) + solution.shop.duration[:-1] / 2


def _order_by(times: Reals) -> Indices:
    return times.argsort(kind="stable").astype(np.uint32)
