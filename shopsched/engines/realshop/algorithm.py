"""The outline of `planner`."""

import math
from dataclasses import dataclass

from shopsched.engines.realshop.crew import Crew, Round
from shopsched.engines.realshop.goals import LARGEST
from shopsched.engines.realshop.population import K, Population
from shopsched.engines.realshop.problem import Problem
from shopsched.engines.realshop.starts import first_schedules, offer_initial
from shopsched.model.instance import FEATURES, WORK_UNDER_WAY, Instance
from shopsched.model.objectives import OBJECTIVES
from shopsched.search.algorithm import Algorithm
from shopsched.search.parameters import Parameters, parameter
from shopsched.search.run import Run

# Shares of the budget.
_FOR_THE_RULE, _FOR_TIES = 0.04, 0.06
_MOST_TRIES = 200
# Shorter rounds would leave the threads waiting on Python.
_LEAST_STEPS = 30_000


@dataclass(frozen=True)
class Params(Parameters):
    effort: int = parameter(
        K.get("eff", 1000), "Moves in a round of annealing, for each operation", least=1
    )
    temperature: float = parameter(1.0, "Factor on all temperatures", least=0.001, most=1000)
    population: int = parameter(0, "Schedules kept; 0 sets it by size and budget", most=100)


def search(instance: Instance, params: Params, run: Run) -> None:
    offer_initial(instance, run)
    problem, random = Problem(instance), run.numpy_rng()
    operations, steps = instance.operations, _expected_steps(problem, run)
    tries = min(int(_FOR_THE_RULE * steps / (operations / 3 + 500)), _MOST_TRIES)
    starts = first_schedules(problem, run, tries, random)
    if len(instance.started) == operations:
        return
    rounds = max(int(steps / max(params.effort * operations, _LEAST_STEPS)), 1)
    annealings = rounds * run.threads
    size = params.population or max(
        int(min(K.get("pop", 1.0) * math.sqrt(annealings), annealings / 4, 40)), 1
    )
    population, crew = Population(problem, size, random), Crew(problem, run)
    population.admit(starts[0], 0)
    # The more moves there are for each operation, the more of the start they can afford to melt.
    hot = params.temperature * min(
        K.get("hot", 1.0) * (steps / rounds / operations / 1000) ** 0.35, 2
    )
    begun, last = run.progress, 1 - _FOR_TIES * (len(instance.objectives) > 1)
    for number in range(1, rounds + 1):
        if not run.iterations_left() or _is_settled(problem, run):
            break
        is_founding = (number - 1) * run.threads < size
        own = [starts[0] if is_founding else population.offspring() for _ in range(run.threads)]
        heat = hot * (K.get("fh", 2) if is_founding and size > 1 else 1)
        until = begun + (last - begun) * number / rounds
        for found in crew.anneal_from(
            own, Round(until, steps / rounds, heat, hot / K.get("cool", 10))
        ):
            population.admit(found, K.get("sp", 0.3) * (1 - run.progress))
    while run.iterations_left():
        until = min(run.progress + max(1 / rounds, _FOR_TIES), 1)
        cooling = Round(
            until, steps * (until - run.progress), hot / 2, hot / 20, len(instance.objectives) > 1
        )
        for found in crew.anneal_from([population.best] * run.threads, cooling):
            population.admit(found, 0)


def _is_settled(problem: Problem, run: Run) -> bool:
    """Whether the first objective is a sum, and down to nothing."""
    return run.best_value == 0 and problem.goals[0].kind != LARGEST


def _expected_steps(problem: Problem, run: Run) -> float:
    """For each thread."""
    budget, shop = run.budget, problem.shop
    if counts := list(filter(None, (budget.iterations, budget.max_evaluations))):
        return min(counts) / run.threads
    a_second = 2.5e6 / (1 + shop.size / 1500) / (1 + 2 * shop.has_calendars) ** 0.8
    return (budget.time_limit or 0) * a_second


ALGORITHM = Algorithm(
    name="planner",
    summary="Annealing from tuned dispatching rules, for any mix of constraints and objectives",
    citation="Written for shopsched; its start is after Lee, Bhaskaran and Pinedo (1997)",
    problems=("jsp", "fjsp"),
    parameters=Params,
    search=search,
    uses_threads=True,
    takes_initial=True,
    features=(*FEATURES, WORK_UNDER_WAY),
    objectives=tuple(OBJECTIVES),
)
