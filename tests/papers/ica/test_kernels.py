"""The decoder, the operators, the archive and the ranking against plain twins."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shopsched.catalog.recipe import with_objective_data
from shopsched.engines.pareto.plant import schedule_of
from shopsched.model.checker import check
from shopsched.model.fronts import measure
from shopsched.papers.ica.population import (
    CHANGE,
    CROSS,
    INSERT,
    CrossoverParams,
    evaluate,
    fill_at_random,
    new_population,
    vary,
)
from shopsched.papers.ica.ranking import new_ranking, sort_into_ranks
from shopsched.search.budget import Budget
from shopsched.search.run import Run
from tests.engines.pareto.test_archive import dominates, vectors
from tests.shops import flexible_shops, seeds

pytestmark = pytest.mark.kernels

shops = flexible_shops(5, 5).map(lambda shop: with_objective_data(shop, 1))


def pair(shop, seed, **params):
    population = new_population(shop, 2, CrossoverParams(**params), Run(Budget(), None, seed, 1))
    fill_at_random(population, 2)
    return population


@given(shops, seeds, st.lists(st.sampled_from([CROSS, INSERT, CHANGE]), max_size=12))
def test_every_operator_keeps_machines_eligible_and_the_decoder_agrees(shop, seed, operators):
    population = pair(shop, seed)
    for operator in operators:
        vary(population, operator, population.genes[0], population.genes[1], 2)
        evaluate(population, 2, True)
        population.genes[0] = genes = population.genes[2]
        order, options = np.split(genes, 2)
        assert sorted(order) == list(range(shop.operations))
        assert shop.choice_operations()[options].tolist() == list(range(shop.operations))
        schedule = schedule_of(shop, population.plant, genes)
        assert check(shop, schedule).valid
        assert population.values[2] == pytest.approx(measure(shop, schedule).objectives)


@given(shops, seeds)
def test_insert_moves_one_job_number_and_change_alters_few_machines(shop, seed):
    population, size = pair(shop, seed), shop.operations
    before, after = population.genes[0], population.genes[2]
    vary(population, INSERT, population.genes[0], before, 2)
    old, new = (shop.operation_jobs()[genes[:size]].tolist() for genes in (before, after))
    without = [{(*jobs[:at], *jobs[at + 1 :]) for at in range(size)} for jobs in (old, new)]
    assert without[0] & without[1]
    assert (before[size:] == after[size:]).all()
    vary(population, CHANGE, population.genes[0], before, 2)
    assert (before[:size] == after[:size]).all()
    assert (before != after).sum() <= 2


@given(shops, seeds)
def test_the_order_crossover_keeps_what_both_parents_agree_on(shop, seed):
    population, size = pair(shop, seed, order_rate=1), shop.operations
    vary(population, CROSS, population.genes[0], population.genes[1], 2)
    own, model, child = (np.argsort(genes[:size]) for genes in population.genes)
    agreed = (own[:, None] < own) & (model[:, None] < model)
    assert (child[:, None] < child)[agreed].all()
    assert (population.genes[2, size:] == population.genes[0, size:]).all()


@given(shops, seeds)
def test_the_machine_crossover_takes_one_stretch(shop, seed):
    population = pair(shop, seed, order_rate=0)
    vary(population, CROSS, population.genes[0], population.genes[1], 2)
    own, model, child = population.genes
    changed = np.flatnonzero(own != child)
    stretch = slice(changed.min(initial=len(own)), changed.max(initial=0) + 1)
    assert stretch.start >= shop.operations
    assert (child[stretch] == model[stretch]).all()


@given(vectors)
def test_ranks_are_the_layers_of_dominance(points):
    ranking = new_ranking(len(points))
    sort_into_ranks(ranking, np.array(points, np.float64))
    for point, rank in zip(points, ranking.rank, strict=True):
        above = [
            r for other, r in zip(points, ranking.rank, strict=True) if dominates(other, point)
        ]
        assert rank == 1 + max(above, default=0)
