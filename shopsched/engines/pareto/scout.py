"""One thread's state: a tabu walk on the job shop's graph, and what it is aiming at.

Each job gets a last operation on a machine of its own. Its length is by how much the job should
end before the others, so the graph's longest path weighs makespan against tardiness.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shopsched.engines.jobshop.shop import Shop
from shopsched.engines.jobshop.tabu_walk import Walk, WalkRules, new_walk, usual_tenure
from shopsched.engines.pareto.aiming import Compass, new_compass
from shopsched.engines.pareto.archive import Archive, new_archive
from shopsched.engines.pareto.plant import GOALS, Plant, new_genes
from shopsched.engines.pareto.pricing import Assignment, new_assignment
from shopsched.search.arrays import new_state
from shopsched.search.jit import Counts, Indices, Reals
from shopsched.search.rng import Rng

# Places in `Scout.state`. Kicks are the random transfers with which a walk begins.
PATIENCE, PATIENCE_LEFT, KICKS, NOW, DOORKEEPER = range(5)

_FINDS_A_TURN = 200


class Scout(NamedTuple):
    """`front` is shared, and only read during a turn; `found` holds what this thread adds."""

    plant: Plant
    front: Archive
    found: Archive
    walk: Walk
    compass: Compass
    assignment: Assignment
    genes: Indices
    values: Reals
    record: Reals
    state: Counts


def new_scout(plant: Plant, front: Archive, rng: Rng) -> Scout:
    shop, genes = _with_deliveries(plant.shop), new_genes(plant, 1)[0]
    options = plant.options._replace(begin=np.pad(plant.options.begin, (0, shop.jobs), "edge"))
    return Scout(
        plant=plant,
        front=front,
        found=new_archive(plant, _FINDS_A_TURN),
        walk=new_walk(shop, options, WalkRules(usual_tenure(plant.shop), patience=1), rng),
        compass=new_compass(plant),
        assignment=new_assignment(plant, held=genes[plant.shop.operations :]),
        genes=genes,
        values=np.zeros(GOALS),
        record=new_state(np.float64),
        state=new_state(),
    )


def _with_deliveries(shop: Shop) -> Shop:
    """The added operations are numbered after the real ones, so that those keep their numbers."""
    real, sentinel = shop.operations, shop.operations + shop.jobs
    added = np.arange(real, sentinel, dtype=np.uint32)

    def extended(values: NDArray[Any], tail: ArrayLike) -> NDArray[Any]:
        return np.append(values[:-1], np.broadcast_to(tail, shop.jobs + 1)).astype(values.dtype)

    job_prev, job_next = (
        extended(np.where(links == real, np.uint32(sentinel), links), sentinel)
        for links in (shop.job_prev, shop.job_next)
    )
    job_prev[added], job_next[shop.last_of_job] = shop.last_of_job, added
    return shop._replace(
        operations=sentinel,
        machines=shop.machines + shop.jobs,
        duration=extended(shop.duration, 0),
        machine=extended(shop.machine, shop.machines + np.arange(shop.jobs + 1)),
        job=extended(shop.job, np.arange(shop.jobs + 1)),
        job_prev=job_prev,
        job_next=job_next,
        last_of_job=added,
    )
