"""New starting points made from the population's solutions.

A solution is taken as a time for each operation. Such times can be mixed freely, and sorted.
"""

import numpy as np

from shopsched.engines.jobshop.shop import Solution, centred_finishes, order_by
from shopsched.search.jit import Reals


def relinked(
    one: Solution, other: Solution, turn: float, width: float, random: np.random.Generator
) -> Solution:
    """A solution that begins like `one` and ends like `other`, machines included.

    It is halfway between them at `turn`, and changes over within `width`; both are shares of the
    makespan. A narrow change keeps each part whole, and a wide one mixes the two throughout.
    """
    early, late = _midtimes(one), _midtimes(other)
    place = (early + late) / max((early + late).max(), 1)
    share = ((place - turn) / width + 0.5).clip(0, 1)
    is_taken = np.append(random.random(len(share)) < share, False)
    shop = one.shop._replace(
        machine=np.where(is_taken, other.shop.machine, one.shop.machine),
        duration=np.where(is_taken, other.shop.duration, one.shop.duration),
    )
    return Solution(shop, order_by(shop, early + share * (late - early)))


def with_job_moved(solution: Solution, job: int, companion: int) -> Solution:
    """Run `job` alongside another one. Tabu moves would need one step for each job passed."""
    shop, times = solution.shop, _midtimes(solution)
    ours, theirs = (times[shop.first_of_job[k] : shop.last_of_job[k] + 1] for k in (job, companion))
    ours[:] = np.interp(np.linspace(0, len(theirs) - 1, len(ours)), range(len(theirs)), theirs)
    return Solution(shop, order_by(shop, times))


def _midtimes(solution: Solution) -> Reals:
    return (centred_finishes(solution) - solution.shop.duration / 2)[:-1]
