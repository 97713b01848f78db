"""The outline of `planner`."""

import math
from dataclasses import dataclass

from shopsched.engines.realshop.crew import Crew, Round, is_settled
from shopsched.engines.realshop.population import Population
from shopsched.engines.realshop.problem import Problem
from shopsched.engines.realshop.starts import first_schedules, offer_initial
from shopsched.model.instance import FEATURES, WORK_UNDER_WAY, Instance
from shopsched.model.objectives import OBJECTIVES
from shopsched.search.algorithm import Algorithm
from shopsched.search.parameters import Parameters, parameter
from shopsched.search.run import Run

# Shares of the budget.
_FOR_THE_RULE, _FOR_TIES = 0.08, 0.05
_MOST_TRIES = 1000
# Shorter rounds would leave the threads waiting on Python.
_LEAST_STEPS = 40_000
_MOST_MEMBERS, _FIRST_SPACING = 40, 0.65
# A round cools by this factor, and by the second if its result is not bred from.
_COOLING, _FINAL_COOLING = 4, 12


@dataclass(frozen=True)
class Params(Parameters):
    effort: float = parameter(
        1.5, "Moves in a round of annealing, over the square of the operations"
    )
    temperature: float = parameter(1.0, "Factor on all temperatures", least=0.001, most=1000)
    population: int = parameter(0, "Schedules kept; 0 sets it by size and budget", most=100)


def search(instance: Instance, params: Params, run: Run) -> None:
    offer_initial(instance, run)
    problem, operations = Problem(instance), instance.operations - len(instance.started)
    steps = _expected_steps(problem, run)
    tries = min(int(_FOR_THE_RULE * steps / (instance.operations / 2 + 1000)), _MOST_TRIES)
    starts = first_schedules(problem, run, tries * (operations > 0))
    if not operations:
        return
    rounds = max(int(steps / max(params.effort * operations**2, _LEAST_STEPS)), 1)
    annealings = rounds * run.threads
    size = params.population or int(min(math.sqrt(annealings), annealings / 4, _MOST_MEMBERS))
    population, crew = Population(problem, max(size, 1), run.numpy_rng()), Crew(problem, run)
    population.admit(starts[0], 0)
    # The more moves there are for each operation, the more of the start they can afford to melt.
    hot = params.temperature * _heat(steps / rounds / operations, problem)
    has_ties = len(instance.objectives) > 1
    begun, end = run.progress, 1 - _FOR_TIES
    for number in range(rounds):
        if not run.iterations_left() or is_settled(problem, run):
            break
        if size > 1 and number * run.threads >= size:
            starts = [population.offspring() for _ in starts]
        elif size <= 1 and number:
            starts = [population.best] * run.threads
        until = begun + (end - begun) * (number + 1) / rounds
        cold = hot / (_COOLING if rounds > _FINAL_COOLING else _FINAL_COOLING)
        for found in crew.anneal_from(starts, Round(until, steps / rounds, hot, cold)):
            population.admit(found, _FIRST_SPACING * (1 - run.progress))
    _polish(
        crew, population, run, Round(0, steps * _FOR_TIES / 2, hot / 4, hot / 40), has_ties, problem
    )


def _polish(
    crew: Crew, population: Population, run: Run, cooling: Round, has_ties: bool, problem: Problem
) -> None:
    """Go on from the best: once for the first objective, and then for the one that breaks ties."""
    is_first = not is_settled(problem, run)
    while run.iterations_left():
        until = min(run.progress + _FOR_TIES / 2, 1)
        own = cooling._replace(until=until, is_breaking_ties=has_ties and not is_first)
        for found in crew.anneal_from([population.best] * run.threads, own):
            population.admit(found, 0)
        is_first = False


def _heat(moves_an_operation: float, problem: Problem) -> float:
    return float(min(0.14 * moves_an_operation**0.35, 1.0) / (1 + problem.shop.has_calendars))


def _expected_steps(problem: Problem, run: Run) -> float:
    """For each thread."""
    budget, shop = run.budget, problem.shop
    if counts := list(filter(None, (budget.iterations, budget.max_evaluations))):
        return min(counts) / run.threads
    a_second = 2.2e6 / (1 + shop.size / 2500) / (2.5 if shop.has_calendars else 1)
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
