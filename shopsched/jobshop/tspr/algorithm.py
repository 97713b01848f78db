"""The outline of `tspr`."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from shopsched.jobshop.shop import Shop, new_shop, schedule_from_order
from shopsched.jobshop.starts import starting_orders
from shopsched.jobshop.tspr.population import Population
from shopsched.jobshop.tspr.relinking import relinked, with_job_moved
from shopsched.jobshop.walk import (
    RECORD,
    Walk,
    advance,
    has_ended,
    new_walk,
    start_walk,
    steps_per_turn,
)
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm
from shopsched.search.jit import NEVER, Indices, kernel
from shopsched.search.meter import Meter
from shopsched.search.parameters import Parameters, parameter
from shopsched.search.run import Run, Turn

# A thread's usual steps a second, times (operations + 100).
_WORK_A_SECOND = 2e8
_PATIENCE_AN_OPERATION = 15


@dataclass(frozen=True)
class Params(Parameters):
    population: int = parameter(0, "Solutions kept; 0 sets it by size and budget", most=1000)
    patience: int = parameter(0, "Steps without a record that end a walk; 0 sets it by size")
    tenure: int = parameter(0, "Most steps for which a reversed arc stays tabu; 0 sets it by size")
    spacing: float = parameter(
        0.12, "Members' least distance at the start, over their mean distance"
    )
    job_moves: float = parameter(0.2, "Share of walks that start by moving a whole job", most=1)


def search(instance: Instance, params: Params, run: Run) -> None:
    shop, random = new_shop(instance), run.numpy_rng()
    patience = params.patience or _PATIENCE_AN_OPERATION * shop.operations
    population = Population(shop, params.population or _population_size(shop, patience, run))
    starts = starting_orders(shop, run, random)
    walks = [new_walk(shop, run.thread_rng(k), params.tenure, patience) for k in range(run.threads)]
    turns = [
        Turn(partial(take_turn, shop, walk, run.meter), steps_per_turn(shop)) for walk in walks
    ]
    while not (run.trace and run.is_over()):
        for walk in filter(has_ended, walks):
            if (makespan := int(walk.state[RECORD])) != NEVER:
                population.admit(walk.best_order, makespan, params.spacing * (1 - run.progress))
            is_ready = population.is_full
            walk.graph.order[:] = (
                _offspring(shop, population, params, random) if is_ready else next(starts)
            )
        if not run.take_turns(turns):
            return
        for walk in walks:
            run.offer(walk.state[RECORD], schedule_from_order, instance, shop, walk.best_order)


@kernel
def take_turn(shop: Shop, walk: Walk, meter: Meter, steps: int) -> int:
    if has_ended(walk):
        start_walk(shop, walk)
    return advance(shop, walk, steps, meter)


def _offspring(
    shop: Shop, population: Population, params: Params, random: np.random.Generator
) -> Indices:
    one, other = (
        population.orders[k % population.capacity]
        for k in random.permutation(max(2, population.capacity))[:2]
    )
    if random.random() < params.job_moves:
        return with_job_moved(shop, one, *random.integers(shop.jobs, size=2).tolist())
    return relinked(shop, one, other, random.uniform(0.3, 0.7))


def _population_size(shop: Shop, patience: int, run: Run) -> int:
    """About as many members as generations, but enough generations to converge."""
    budget = run.budget
    by_time = (budget.time_limit or 0) * run.threads * _WORK_A_SECOND / (shop.operations + 100)
    steps = min(filter(None, (budget.iterations, budget.max_evaluations)), default=by_time)
    walks = steps / (2 * patience)
    return max(3, int(min(1.1 * math.sqrt(walks), walks / 14, 50)))


ALGORITHM = Algorithm(
    name="tspr",
    summary="Tabu search with path relinking on a shared population",
    citation="After Peng, Lü and Cheng (2015), Computers & Operations Research 53",
    problems=("jsp",),
    parameters=Params,
    search=search,
    uses_threads=True,
    takes_initial=True,
)
