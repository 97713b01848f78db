"""The outline of `ica` and its three variants."""

from dataclasses import replace

import numpy as np

from shopsched.engines.pareto.archive import admit, report
from shopsched.model.instance import Instance
from shopsched.papers.ica.empires import compete, country_costs, found_empires
from shopsched.papers.ica.evolution import Revolution, assimilate, change_rulers, revolt
from shopsched.papers.ica.params import Params, Params1, Params2, Params3
from shopsched.papers.ica.population import (
    CITATION,
    PAPERS_BUDGET,
    Population,
    fill_at_random,
    new_population,
)
from shopsched.papers.ica.ranking import Ranking, new_ranking, sort_into_ranks
from shopsched.search.algorithm import Algorithm
from shopsched.search.run import Run


def search(instance: Instance, params: Params, run: Run) -> None:
    population = new_population(instance, params.countries, params, run)
    ranking, random = new_ranking(params.countries), run.numpy_rng()
    revolution = Revolution(
        params.revolution_rate, params.revolution_steps, params.best_revolt, params.many_rebels
    )
    turn = np.zeros(params.countries)
    choose_first_population(population, ranking, params.first_populations)
    report(population.archive, instance, population.plant, run)
    if run.is_over():
        return
    cost = country_costs(ranking, population.values)
    empires = found_empires(ranking.rank, cost, params.empires, random)
    while run.next_iteration():
        assimilate(population, empires, params.imperialists_learn)
        revolt(population, empires, revolution, turn)
        change_rulers(empires, population.values, random.permutation(params.countries))
        if (empires.ruler >= 0).sum() > 1:
            compete(empires, country_costs(ranking, population.values), params, random)
        report(population.archive, instance, population.plant, run)


def choose_first_population(population: Population, ranking: Ranking, candidates: int) -> None:
    """Keep the random population with the most non-dominated solutions, and archive those."""
    size = len(ranking.rank)
    most, genes, values = 0, population.genes, population.values
    for _ in range(candidates):
        filled = fill_at_random(population, size, is_archived=False)
        if filled < size:
            if not most:
                genes, values = genes[:filled], values[:filled]
            break
        sort_into_ranks(ranking, population.values)
        if (count := int((ranking.rank == 1).sum())) > most:
            most = count
            genes, values = population.genes[:size].copy(), population.values[:size].copy()
    population.genes[: len(genes)], population.values[: len(values)] = genes, values
    for row in range(len(genes)):
        admit(population.archive, genes[row], values[row])


ICA = Algorithm(
    name="ica",
    summary="Many-objective imperialist competitive algorithm",
    citation=CITATION,
    problems=("maofjsp",),
    parameters=Params,
    search=search,
    default_budget=PAPERS_BUDGET,
)
ICA1 = replace(ICA, name="ica1", summary="ica with the usual total cost", parameters=Params1)
ICA2 = replace(ICA, name="ica2", summary="ica without imperialist assimilation", parameters=Params2)
ICA3 = replace(ICA, name="ica3", summary="ica with random revolting colonies", parameters=Params3)
