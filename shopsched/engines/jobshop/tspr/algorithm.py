"""The outline of `tspr`."""

import math
from dataclasses import dataclass, replace
from itertools import chain, repeat
from typing import NamedTuple

import numpy as np

from shopsched.engines.jobshop.passes import STEPS_A_PASS
from shopsched.engines.jobshop.shop import (
    Shop,
    Solution,
    new_options,
    new_shop,
    schedule_from_order,
)
from shopsched.engines.jobshop.starts import starting_points
from shopsched.engines.jobshop.tabu_walk import WalkRules, usual_tenure
from shopsched.engines.jobshop.threads import Start, walk_on_all_threads
from shopsched.engines.jobshop.tspr.building import SQUEEZING, best_built
from shopsched.engines.jobshop.tspr.population import Population
from shopsched.engines.jobshop.tspr.relinking import relinked, with_job_moved
from shopsched.engines.jobshop.tspr.sweeping import first_window, improved_in_windows
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm
from shopsched.search.budget import Budget
from shopsched.search.parameters import Parameters, parameter
from shopsched.search.run import Run, Stage

# A thread's usual steps a second, times (operations + 100).
_WORK_A_SECOND = 2e8
# Shorter walks would leave the threads waiting on the population's upkeep in Python.
_LEAST_PATIENCE = 3000
# A first member's passes take at most so many patiences.
_MOST_PASSES = 10
_TABU_STEPS_A_FLOW_STEP, _LEAST_FLOW_STEPS = 200, 200


@dataclass(frozen=True)
class Params(Parameters):
    population: int = parameter(0, "Solutions kept; 0 sets it by size and budget", most=1000)
    patience: int = parameter(0, "Steps without a record that end a walk; 0 sets it by size")
    tenure: int = parameter(0, "Most steps for which a reversed arc stays tabu; 0 sets it by size")
    spacing: float = parameter(
        0.0, "Members' first least distance, over their mean; 0 sets it by budget"
    )
    job_moves: float = parameter(0.3, "Share of walks that start by moving a whole job", most=1)
    window: int = parameter(0, "Operations in the first windows of a large shop; 0 sets it by size")


class _Temper(NamedTuple):
    """Patience for each operation; factors on the usual tenure, population and spacing; the share
    of the budget for the first members' passes; and the range of widths for relinking.
    """

    patience: int
    tenure: float
    members: float
    spacing: float
    passes: float
    widths: tuple[float, float]


_FIXED = _Temper(26, 0.7, 0.9, 1.5, passes=0.22, widths=(0.05, 3))
# Where machines can be chosen, their loads matter most. Passes do nothing for those, and only a
# child that mixes its parents throughout keeps them even.
_FLEXIBLE = _Temper(15, 1, 1, 1, passes=0, widths=(3, 9))


class _Course(NamedTuple):
    """How the population spends the budget. Each first member is dispatched in so many `passes`."""

    rules: WalkRules
    members: int
    spacing: float
    passes: int


def search(instance: Instance, params: Params, run: Run) -> None:
    if run.initial is None and _flow_shop_search(instance):
        _start_from_best_job_order(instance, run)
    shop, options, random = new_shop(instance), new_options(instance), run.numpy_rng()
    starts = starting_points(shop, options, run, random)

    def offer(solution: Solution, makespan: int) -> None:
        run.offer(makespan, schedule_from_order, instance, *solution)

    if _is_large(instance, params):
        start = best_built(next(starts), options, _expected_steps(shop, run), offer, run)
        window = params.window or first_window(instance)
        starts = chain([improved_in_windows(start, options, window, offer, run)], starts)
        if not run.iterations_left():
            return
    temper = _FLEXIBLE if options.is_flexible else _FIXED
    course = _course_for(shop, temper, params, run)
    population = Population(shop, course.members)
    # The first start is walked as it is: it may be the user's, and an easy shop needs no more.
    passes = chain([0], repeat(course.passes))

    def next_start(_thread: int, found: tuple[Solution, int] | None) -> Start:
        if found:
            population.admit(*found, course.spacing * (1 - run.progress))
        if not population.is_full:
            return Start(next(starts), passes=next(passes))
        return Start(_offspring(population, params, temper, random), max(population.makespans))

    walk_on_all_threads(instance, shop, options, course.rules, next_start, run)


def _course_for(shop: Shop, temper: _Temper, params: Params, run: Run) -> _Course:
    steps = _expected_steps(shop, run) * max(1 - run.progress, 0)
    patience = params.patience or max(temper.patience * shop.operations, _LEAST_PATIENCE)
    walks = steps / (2 * patience)
    # About as many members as generations, but enough generations to converge.
    usual_members = min(1.1 * math.sqrt(walks), walks / 14, 50)
    members = params.population or max(3, int(temper.members * usual_members))
    # Diversity pays only with many generations to spend it in.
    spacing = params.spacing or min(temper.spacing * max((walks / members - 12) / 40, 0.12), 0.5)
    for_passes = min(temper.passes * steps / members, _MOST_PASSES * patience)
    rules = WalkRules(params.tenure or round(temper.tenure * usual_tenure(shop)), patience)
    return _Course(rules, members, spacing, int(for_passes / STEPS_A_PASS))


def _is_large(instance: Instance, params: Params) -> bool:
    return (params.window or first_window(instance)) < instance.operations


def _parts(instance: Instance, params: Params) -> tuple[Algorithm, ...]:
    return _flow_shop_search(instance) + (SQUEEZING,) * _is_large(instance, params)


def _flow_shop_search(instance: Instance) -> tuple[Algorithm, ...]:
    """The search for one job order, where all jobs take one route."""
    if instance.obstacle_to("pfsp"):
        return ()
    from shopsched.engines.flowshop.beam_ig import ALGORITHM as BEAM_IG

    return (BEAM_IG,)


def _start_from_best_job_order(instance: Instance, run: Run) -> None:
    """With up to half of the budget. One of its steps is worth very many tabu steps."""
    budget, [flow_shop] = run.budget, _flow_shop_search(instance)
    steps = budget.least_count
    share = max(steps // _TABU_STEPS_A_FLOW_STEP, min(steps // 2, _LEAST_FLOW_STEPS), 1)
    stage = Stage(run, Budget(iterations=share) if steps else Budget((budget.time_limit or 1) / 2))
    flow_shop.search(replace(instance, problem="pfsp"), flow_shop.parameters(), stage)
    stage.finish()
    run.initial = stage.best_schedule()


def _offspring(
    population: Population, params: Params, temper: _Temper, random: np.random.Generator
) -> Solution:
    drawn = random.permutation(population.capacity)
    one, other = population.members[drawn[0]], population.members[drawn[-1]]
    if random.random() < params.job_moves:
        return with_job_moved(one, *random.integers(one.shop.jobs, size=2).tolist())
    width = math.exp(random.uniform(*np.log(temper.widths)))
    return relinked(one, other, random.uniform(0.25, 0.75), width, random)


def _expected_steps(shop: Shop, run: Run) -> float:
    budget = run.budget
    by_time = (budget.time_limit or 0) * run.threads * _WORK_A_SECOND / (shop.operations + 100)
    return budget.least_count or by_time


ALGORITHM = Algorithm(
    name="tspr",
    summary="Tabu search with path relinking on a shared population",
    citation="After Peng, Lü and Cheng (2015), Computers & Operations Research 53",
    problems=("jsp", "fjsp"),
    parameters=Params,
    search=search,
    uses_threads=True,
    takes_initial=True,
    parts=_parts,
    revision="passes and windows",
)
