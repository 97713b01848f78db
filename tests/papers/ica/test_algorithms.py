import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shopsched import Instance, solve
from shopsched.catalog.recipe import with_objective_data
from shopsched.papers.ica import empires
from shopsched.papers.ica.evolution import Revolution, change_rulers, revolt
from shopsched.papers.ica.moga import by_fitness
from shopsched.papers.ica.params import Params
from shopsched.papers.ica.population import fill_at_random, new_population
from shopsched.papers.ica.ranking import new_ranking
from shopsched.search.budget import Budget
from shopsched.search.run import Run
from tests.shops import sample_shop, seeds


def test_each_variant_is_ica_with_one_switch():
    def front(name, **params):
        result = solve(sample_shop("maofjsp"), name, params=params, max_evaluations=8000)
        return [point.objectives for point in result.front]

    for name, switch in zip(
        ("ica1", "ica2", "ica3"),
        ("power_for_all", "imperialists_learn", "best_revolt"),
        strict=True,
    ):
        assert front(name) == front("ica", **{switch: False}) != front("ica")


def test_equation_6_worked_out():
    # The range is 10 in the first two objectives. The last point is dominated.
    values = np.array([[0, 10, 1, 1], [4, 7, 1, 1], [10, 0, 1, 1], [10, 10, 1, 1]], np.float64)
    ab, ac, bc, bd = 0.5, 2**0.5, 0.85**0.5, 0.45**0.5
    near = np.array([ab + ac + 1, ab + bc + bd, ac + bc + 1])
    costs = empires.country_costs(new_ranking(4), values)
    assert costs == pytest.approx([*(1 + near / near.sum()), 3])


def test_equations_7_and_8():
    costs = np.array([1.0, 2, 3])
    assert empires.empire_powers(costs, True) == pytest.approx([5 / 12, 4 / 12, 3 / 12])
    assert empires.empire_powers(costs, False) == pytest.approx([2 / 3, 1 / 3, 0])
    assert empires.empire_powers(np.ones(2), False).tolist() == [0.5, 0.5]


@given(st.integers(1, 8), st.integers(0, 70), st.integers(1, 9), seeds)
def test_the_best_rule_and_each_has_a_colony(count, extra, undominated, seed):
    size = 2 * count + extra
    rank = np.maximum(np.arange(size) - undominated + 2, 1)
    ruler, owner = empires.found_empires(rank, rank + 0.5, count, np.random.default_rng(seed))
    assert sorted(rank[ruler]) == sorted(rank)[:count]
    assert owner[ruler].tolist() == list(range(count))
    assert np.bincount(owner).min() >= 2


def test_algorithm_1_with_the_papers_sizes():
    is_best = np.array([True, True, True, True, False, False])
    quota = empires.colony_quotas(is_best, 80, np.random.default_rng(1))
    assert (set(quota[:4]) <= {13, 14}, quota[4] in (11, 12), sum(quota)) == (True, True, 74)


def test_an_empire_falls_with_its_last_colony():
    state = empires.Empires(np.array([0, 3]), np.array([0, 0, 0, 1, 1]))
    params = Params(power_for_all=False)
    empires.compete(state, np.array([1.0, 2, 2, 5, 6]), params, np.random.default_rng(1))
    assert (state.ruler.tolist(), state.owner.tolist()) == ([0, -1], [0] * 5)


def test_a_colony_takes_over_unless_it_is_dominated():
    state = empires.Empires(np.array([0, 2]), np.array([0, 0, 1, 1]))
    change_rulers(
        state,
        np.array([[1, 1, 1, 1], [2, 1, 1, 1], [1, 1, 1, 1], [0, 2, 1, 1]], float),
        np.arange(4),
    )
    assert state.ruler.tolist() == [0, 3]


@pytest.mark.parametrize(("many_rebels", "rebels"), [(False, 1), (True, 4)])
def test_each_revolting_colony_spends_its_steps_and_the_ruler_none(many_rebels, rebels):
    shop = with_objective_data(Instance.from_jobs([[{0: 1, 1: 2}] * 3] * 3), 1)
    run = Run(Budget(), None, 1, 1)
    population = new_population(shop, 5, Params(), run)
    fill_at_random(population, 5)
    ruler_before = population.genes[0].copy()
    rules = Revolution(1.0, 8, True, many_rebels)
    revolt(population, empires.Empires(np.array([0]), np.zeros(5, int)), rules, np.zeros(5))
    assert run.evaluations == 5 + rebels * 8
    assert (population.genes[0] == ruler_before).all()


def test_moga_prefers_low_ranks_then_open_spaces():
    values = np.array([[0, 9], [1, 8], [2, 7], [9, 0], [9, 9], [0, 9]], np.float64)
    rank = np.array([1, 1, 1, 1, 2, 1])
    assert by_fitness(rank, values, True).tolist() == [0, 3, 2, 1, 4, 5]
    assert by_fitness(rank, values, False).tolist() == [0, 3, 5, 2, 1, 4]


def test_the_plain_moga_pays_for_copies_and_shows_its_last_population():
    def run(**params):
        shop = sample_shop("maofjsp")
        return solve(shop, "moga", params={"population": 10, **params}, iterations=300)

    assert run().evaluations == 10 * 301 > run(free_copies=True).evaluations
    assert len(run().front) <= 11 < len(run(keep_archive=True).front)
