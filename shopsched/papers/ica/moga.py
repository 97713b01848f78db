"""`moga`: a reconstruction of the genetic algorithm that Li and Lei compare with."""

from dataclasses import dataclass

import numpy as np

from shopsched.engines.pareto.archive import SIZE, admit, report
from shopsched.engines.pareto.plant import GOALS, MAKESPAN
from shopsched.model.instance import Instance
from shopsched.papers.ica.population import (
    CHANGE,
    CITATION,
    CROSS,
    INSERT,
    PAPERS_BUDGET,
    CrossoverParams,
    Population,
    copy_row,
    evaluate,
    fill_at_random,
    new_population,
    trial_row,
    vary,
)
from shopsched.papers.ica.ranking import Ranking, new_ranking, sort_into_ranks
from shopsched.search.algorithm import Algorithm
from shopsched.search.arrays import copy, smallest_at
from shopsched.search.jit import Counts, Reals, kernel
from shopsched.search.parameters import parameter
from shopsched.search.rng import below, uniform
from shopsched.search.run import Run


@dataclass(frozen=True)
class Params(CrossoverParams):
    order_rate: float = parameter(0.6, "α, as in ica: chance of crossing the order", most=1)
    population: int = parameter(100, "Individuals", least=2, most=2500, from_paper=True)
    crossover_rate: float = parameter(0.7, "Chance of a crossover", most=1, from_paper=True)
    mutation_rate: float = parameter(
        0.4, "Chance of an insert or a change", most=1, from_paper=True
    )
    repeats_last: bool = parameter(
        False, "Whether individuals with another's objectives rank last", formerly=True
    )
    free_copies: bool = parameter(
        False, "Whether a child that is only a copy costs no evaluation", formerly=True
    )
    keep_archive: bool = parameter(
        False, "Whether the front is of all solutions seen, or the last population", formerly=True
    )


def search(instance: Instance, params: Params, run: Run) -> None:
    size = params.population
    population = new_population(instance, 2 * size, params, run)
    rates = (params.crossover_rate, params.mutation_rate)
    if fill_at_random(population, size) == size:
        _keep_fittest(population, new_ranking(size), params)
    report(population.archive, instance, population.plant, run)
    ranking = new_ranking(2 * size)
    while run.next_iteration():
        breed(population, size, rates, params.free_copies)
        _keep_fittest(population, ranking, params)
        if not params.keep_archive:
            archive_survivors(population, size)
        report(population.archive, instance, population.plant, run)


def _keep_fittest(population: Population, ranking: Ranking, params: Params) -> None:
    """Of as many rows as the ranking has room for, the survivors go to the top, fittest first."""
    sort_into_ranks(ranking, population.values)
    values = population.values[: len(ranking.rank)]
    fittest = by_fitness(ranking.rank, values, params.repeats_last)[: params.population]
    population.genes[: len(fittest)] = population.genes[fittest]
    population.values[: len(fittest)] = population.values[fittest]


@kernel
def archive_survivors(population: Population, size: int) -> None:
    """Forget all others but the shortest schedule, which every run must be able to show."""
    archive, shortest = population.archive, trial_row(population)
    member = smallest_at(archive.values[MAKESPAN, : archive.state[SIZE]])
    copy(archive.genes[archive.slot[member]], population.genes[shortest])
    for goal in range(GOALS):
        population.values[shortest, goal] = archive.values[goal, member]
    archive.state[SIZE] = 0
    for at in range(size + 1):
        row = at if at < size else shortest
        admit(archive, population.genes[row], population.values[row])


def by_fitness(rank: Counts, values: Reals, repeats_last: bool) -> Counts:
    """By rank, then by crowding distance (Deb et al., 2002)."""
    crowding, is_repeat = np.zeros(len(rank)), np.full(len(rank), repeats_last)
    if repeats_last:
        is_repeat[np.unique(values, axis=0, return_index=True)[1]] = False
    front = rank + is_repeat * len(rank)
    for goal in values.T:
        order = np.lexsort((goal, front))
        gaps = np.full(len(rank), np.inf)
        is_inside = front[order][2:] == front[order][:-2]
        spans = (goal[order][2:] - goal[order][:-2]) / (np.ptp(goal) or 1)
        gaps[1:-1][is_inside] = spans[is_inside]
        crowding[order] += gaps
    return np.lexsort((-crowding, front))


@kernel
def breed(population: Population, size: int, rates: tuple[float, float], free_copies: bool) -> None:
    """The parents stand in order of fitness, so the lower of two rows wins a tournament."""
    rng, (crossover_rate, mutation_rate) = population.rng, rates
    for child in range(size, 2 * size):
        parent = min(below(rng, size), below(rng, size))
        mate = population.genes[min(below(rng, size), below(rng, size))]
        is_crossed, is_mutated = uniform(rng) < crossover_rate, uniform(rng) < mutation_rate
        copy_row(population, parent, child)
        if is_crossed:
            vary(population, CROSS, population.genes[parent], mate, child)
        if is_mutated:
            mutation = INSERT if below(rng, 2) else CHANGE
            vary(population, mutation, population.genes[child], mate, child)
        is_free = free_copies and not (is_crossed or is_mutated)
        if not (is_free or evaluate(population, child, True)):
            copy_row(population, parent, child)


ALGORITHM = Algorithm(
    name="moga",
    summary="Multi-objective genetic algorithm (a reconstruction)",
    citation=f"As sketched by {CITATION}",
    problems=("maofjsp",),
    parameters=Params,
    search=search,
    default_budget=PAPERS_BUDGET,
)
