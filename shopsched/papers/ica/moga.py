"""`moga`: a reconstruction of the genetic algorithm that Li and Lei compare with."""

from dataclasses import dataclass

import numpy as np

from shopsched.engines.pareto.archive import report
from shopsched.errors import InputError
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
    vary,
)
from shopsched.papers.ica.ranking import new_ranking, sort_into_ranks
from shopsched.search.algorithm import Algorithm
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

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.crossover_rate + self.mutation_rate < 0.01:
            raise InputError("crossover_rate and mutation_rate together must be at least 0.01")


def search(instance: Instance, params: Params, run: Run) -> None:
    size = params.population
    population = new_population(instance, 2 * size, params, run)
    fill_at_random(population, size)
    report(population.archive, instance, population.plant, run)
    pool = size
    rankings = {count: new_ranking(count) for count in (size, 2 * size)}
    while run.next_iteration():
        sort_into_ranks(rankings[pool], population.values)
        fittest = by_fitness(rankings[pool].rank, population.values[:pool])[:size]
        population.genes[:size] = population.genes[fittest]
        population.values[:size] = population.values[fittest]
        breed(population, size, params.crossover_rate, params.mutation_rate)
        pool = 2 * size
        report(population.archive, instance, population.plant, run)


def by_fitness(rank: Counts, values: Reals) -> Counts:
    """By rank, then by crowding distance (Deb et al., 2002). Repeated values come last."""
    crowding, is_repeat = np.zeros(len(rank)), np.ones(len(rank), np.bool_)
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
def breed(population: Population, size: int, crossover_rate: float, mutation_rate: float) -> None:
    """The parents stand in order of fitness, so the lower of two rows wins a tournament.

    A child that is only a copy costs no evaluation.
    """
    rng = population.rng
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
        if (is_crossed or is_mutated) and not evaluate(population, child, True):
            return


ALGORITHM = Algorithm(
    name="moga",
    summary="Multi-objective genetic algorithm with an archive (a reconstruction)",
    citation=f"As sketched by {CITATION}",
    problems=("maofjsp",),
    parameters=Params,
    search=search,
    default_budget=PAPERS_BUDGET,
)
