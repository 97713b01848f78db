"""The outline of `planner`."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from shopsched.engines.realshop.crew import Crew, Round
from shopsched.engines.realshop.graph import Nodes
from shopsched.engines.realshop.population import Population
from shopsched.engines.realshop.problem import Problem
from shopsched.engines.realshop.starts import first_schedules, offer_initial
from shopsched.model.instance import FEATURES, WORK_UNDER_WAY, Instance
from shopsched.model.objectives import OBJECTIVES
from shopsched.search.algorithm import Algorithm
from shopsched.search.parameters import Parameters, parameter
from shopsched.search.run import Run

# Shares of the budget.
_FOR_THE_RULE, _FOR_POLISH = 0.08, 0.05
_MOST_TRIES = 1000
# Shorter rounds would leave the threads waiting on Python.
_LEAST_STEPS = 40_000
_MOST_MEMBERS, _FIRST_SPACING = 40, 0.65
# A round cools by this factor, and by the second if its result is not bred from.
_COOLING, _FINAL_COOLING = 4, 12
# The more moves a round has for each operation, the more of its start it can afford to melt.
_HEAT_BY_MOVES = 0.35


@dataclass(frozen=True)
class Params(Parameters):
    effort: float = parameter(
        1.5, "Moves in a round of annealing, over the square of the operations"
    )
    temperature: float = parameter(1.0, "Factor on all temperatures", least=0.001, most=1000)
    population: int = parameter(0, "Schedules kept; 0 sets it by size and budget", most=100)


class _Course(NamedTuple):
    """How the budget is spent: the rounds of annealing, each thread's steps in one, and so on."""

    rounds: int
    steps: float
    members: int
    hot: float


def search(instance: Instance, params: Params, run: Run) -> None:
    offer_initial(instance, run)
    problem, movable = Problem(instance), instance.operations - len(instance.started)
    steps = _expected_steps(problem, run)
    tries = min(int(_FOR_THE_RULE * steps / (instance.operations / 2 + 1000)), _MOST_TRIES)
    starts = first_schedules(problem, run, tries if movable else 0)
    if movable and not run.is_over():
        course, crew = _course_for(problem, movable, steps, params, run), Crew(problem, run)
        population = Population(problem, course.members, run.numpy_rng())
        _evolve(crew, population, starts, course, run)
        _polish(crew, population, course, len(instance.objectives) > 1, run)


def _evolve(
    crew: Crew, population: Population, starts: list[Nodes], course: _Course, run: Run
) -> None:
    population.admit(starts[0], 0)
    begun, cooling = run.progress, _COOLING if course.members > 2 else _FINAL_COOLING
    for number in range(course.rounds):
        if not run.iterations_left() or crew.is_settled:
            return
        if number * run.threads >= course.members:
            starts = [population.offspring() for _ in starts]
        until = begun + (1 - _FOR_POLISH - begun) * (number + 1) / course.rounds
        own = Round(until, course.steps, course.hot, course.hot / cooling)
        for found in crew.anneal_from(starts, own):
            population.admit(found, _FIRST_SPACING * (1 - run.progress))


def _polish(crew: Crew, population: Population, course: _Course, has_ties: bool, run: Run) -> None:
    """Go on from the best: once for the first objective, and then for the one that breaks ties."""
    share, is_breaking_ties = _FOR_POLISH / 2, has_ties and crew.is_settled
    steps = share * course.rounds * course.steps
    while run.iterations_left():
        hot = course.hot * (
            2 * (share * course.rounds) ** _HEAT_BY_MOVES if is_breaking_ties else 1 / 4
        )
        own = Round(min(run.progress + share, 1), steps, hot, course.hot / 40, is_breaking_ties)
        for found in crew.anneal_from([population.best] * run.threads, own):
            population.admit(found, 0)
        is_breaking_ties = has_ties


def _course_for(problem: Problem, movable: int, steps: float, params: Params, run: Run) -> _Course:
    rounds = max(int(steps / max(params.effort * movable**2, _LEAST_STEPS)), 1)
    annealings = rounds * run.threads
    members = params.population or int(min(math.sqrt(annealings), annealings / 4, _MOST_MEMBERS))
    heat = min(0.14 * (steps / rounds / movable) ** _HEAT_BY_MOVES, 1.0)
    hot = params.temperature * heat / (1 + problem.shop.has_calendars)
    return _Course(rounds, steps / rounds, max(members, 1), hot)


def _expected_steps(problem: Problem, run: Run) -> float:
    """For each thread."""
    budget, shop = run.budget, problem.shop
    if budget.least_count:
        return budget.least_count / run.threads
    # A rough rate is enough: the rounds go by the share of the budget that is spent.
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
