"""The outline of `tspr`."""

import math
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from shopsched.engines.jobshop.shop import (
    Shop,
    Solution,
    new_options,
    new_shop,
    schedule_from_order,
)
from shopsched.engines.jobshop.starts import starting_points
from shopsched.engines.jobshop.tabu_walk import WalkRules
from shopsched.engines.jobshop.threads import walk_on_all_threads
from shopsched.engines.jobshop.tspr.large_shops import best_built, first_window, improve_in_windows
from shopsched.engines.jobshop.tspr.population import Population
from shopsched.engines.jobshop.tspr.relinking import relinked, with_job_moved
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm
from shopsched.search.budget import Budget
from shopsched.search.jit import NEVER
from shopsched.search.parameters import Parameters, parameter
from shopsched.search.run import Run, Stage

# A thread's usual steps a second, times (operations + 100).
_WORK_A_SECOND = 2e8
_PATIENCE_AN_OPERATION = 15
# Shorter walks would leave the threads waiting on the population's upkeep in Python.
_LEAST_PATIENCE = 3000
_TABU_STEPS_A_FLOW_STEP, _LEAST_FLOW_STEPS = 200, 200


@dataclass(frozen=True)
class Params(Parameters):
    population: int = parameter(0, "Solutions kept; 0 sets it by size and budget", most=1000)
    patience: int = parameter(0, "Steps without a record that end a walk; 0 sets it by size")
    tenure: int = parameter(0, "Most steps for which a reversed arc stays tabu; 0 sets it by size")
    spacing: float = parameter(
        0.0, "Members' first least distance, over their mean; 0 sets it by budget"
    )
    job_moves: float = parameter(0.2, "Share of walks that start by moving a whole job", most=1)
    window: int = parameter(0, "Operations in the first windows of a large shop; 0 sets it by size")


def search(instance: Instance, params: Params, run: Run) -> None:
    if run.initial is None and _flow_shop_search(instance, params):
        _start_from_best_job_order(instance, run)
    shop, options, random = new_shop(instance), new_options(instance), run.numpy_rng()
    starts = starting_points(shop, options, run, random)
    if (window := params.window or first_window(shop.operations, shop.machines)) < shop.operations:

        def offer(solution: Solution, makespan: int) -> None:
            run.offer(makespan, schedule_from_order, instance, *solution)

        start = best_built(next(starts), options, _expected_steps(shop, run), offer, run)
        starts = chain([improve_in_windows(start, options, window, offer, run)], starts)
        if not run.iterations_left():
            return
    patience = params.patience or max(_PATIENCE_AN_OPERATION * shop.operations, _LEAST_PATIENCE)
    walks = _expected_steps(shop, run) * (1 - run.progress) / (2 * patience)
    # About as many members as generations, but enough generations to converge.
    size = params.population or max(3, int(min(1.1 * math.sqrt(walks), walks / 14, 50)))
    # Diversity pays only with many generations to spend it in.
    spacing = params.spacing or min(max((walks / size - 12) / 40, 0.12), 0.5)
    population = Population(shop, size)

    def next_start(_thread: int, found: tuple[Solution, int] | None) -> tuple[Solution, int]:
        if found:
            population.admit(*found, spacing * (1 - run.progress))
        if not population.is_full:
            return next(starts), NEVER
        return _offspring(population, params, random), max(population.makespans)

    rules = WalkRules(params.tenure, patience)
    walk_on_all_threads(instance, shop, options, rules, next_start, run)


def _flow_shop_search(instance: Instance, _params: Params) -> tuple[Algorithm, ...]:
    """The search for one job order, where all jobs take one route."""
    if instance.obstacle_to("pfsp"):
        return ()
    from shopsched.engines.flowshop.beam_ig import ALGORITHM as BEAM_IG

    return (BEAM_IG,)


def _start_from_best_job_order(instance: Instance, run: Run) -> None:
    """With up to half of the budget. One of its steps is worth very many tabu steps."""
    budget, [flow_shop] = run.budget, _flow_shop_search(instance, Params())
    steps = min(filter(None, (budget.iterations, budget.max_evaluations)), default=0)
    share = max(steps // _TABU_STEPS_A_FLOW_STEP, min(steps // 2, _LEAST_FLOW_STEPS), 1)
    stage = Stage(run, Budget(iterations=share) if steps else Budget((budget.time_limit or 1) / 2))
    flow_shop.search(replace(instance, problem="pfsp"), flow_shop.parameters(), stage)
    stage.finish()
    run.initial = stage.best_schedule()


def _offspring(population: Population, params: Params, random: np.random.Generator) -> Solution:
    drawn = random.permutation(population.capacity)
    one, other = population.members[drawn[0]], population.members[drawn[-1]]
    if random.random() < params.job_moves:
        return with_job_moved(one, *random.integers(one.shop.jobs, size=2).tolist())
    return relinked(one, other, random.uniform(0.3, 0.7), random)


def _expected_steps(shop: Shop, run: Run) -> float:
    budget = run.budget
    by_time = (budget.time_limit or 0) * run.threads * _WORK_A_SECOND / (shop.operations + 100)
    return min(filter(None, (budget.iterations, budget.max_evaluations)), default=by_time)


ALGORITHM = Algorithm(
    name="tspr",
    summary="Tabu search with path relinking on a shared population",
    citation="After Peng, Lü and Cheng (2015), Computers & Operations Research 53",
    problems=("jsp", "fjsp"),
    parameters=Params,
    search=search,
    uses_threads=True,
    takes_initial=True,
    parts=_flow_shop_search,
)
