from collections import Counter

import numpy as np
import pytest

import shopsched
from shopsched.engines.jobshop.shop import new_shop
from shopsched.papers.hicats import empires
from shopsched.papers.hicats.assimilation import assimilate, new_tools, populate
from shopsched.papers.hicats.params import Params
from shopsched.search.rng import new_rng
from tests.engines.jobshop import twins
from tests.runs import new_meter

pytestmark = pytest.mark.kernels


def founded(makespans, count, seed=1):
    world = empires.new_world(len(makespans), count, operations=1)
    world.makespan[:] = makespans
    empires.found_empires(world, new_rng(seed))
    return world


def colony_counts(world):
    return [int((world.ruler == imperialist).sum()) - 1 for imperialist in world.imperialists]


def test_colonies_are_shared_by_power():
    # Costs 10, 30 and 40 give powers 3/4, 1/4 and 0 over the 8 colonies left after one each.
    world = founded([40, 10, 30] + [50] * 11, count=3)
    assert world.imperialists.tolist() == [1, 2, 0]
    assert colony_counts(world) == [1 + 6, 1 + 2, 1]


def test_equal_empires_share_equally():
    assert sorted(colony_counts(founded([7] * 10, count=3))) == [2, 2, 3]


def test_total_cost_is_equation_6():
    world = founded([10, 20, 40, 40, 40], count=2)
    assert empires.total_cost(world, 1, colony_weight=0.1) == pytest.approx(20 + 0.1 * 40)


def test_the_weakest_empire_stakes_its_worst_colony_by_p_minus_r():
    winners = Counter()
    for seed in range(2000):
        world = founded([10, 30, 40, 50, 50, 60, 70], count=3)
        world.ruler[3:] = [0, 1, 2, 2]
        assert empires.compete(world, 3, 0.0, new_rng(seed)) == 3
        assert world.ruler[:6].tolist() == [0, 1, 2, 0, 1, 2]
        winners[int(world.ruler[6])] += 1
    draws = np.array([0.75, 0.25, 0]) - np.random.default_rng(0).random((100_000, 3))
    expected = np.bincount(draws.argmax(axis=1)) / 100_000
    assert [winners[k] / 2000 for k in range(3)] == pytest.approx(expected, abs=0.025)


def test_an_empire_without_colonies_falls():
    world = founded([10, 20, 30, 40], count=2)
    assert empires.compete(world, 2, 0.1, new_rng(1)) == 1
    assert world.ruler.tolist() == [0, empires.NOBODY, 0, 0]


def test_assimilation_improves_an_empire_and_crowns_its_best():
    shop, params = new_shop(shopsched.load("ft10")), Params(countries=20, empires=2, crossovers=5)
    world, tools = empires.new_world(20, 2, shop.operations), new_tools(shop, params)
    rng, meter = new_rng(1), new_meter()
    populate(shop, world, tools, rng, meter)
    empires.found_empires(world, rng)
    imperialist, before = int(world.imperialists[0]), world.makespan.copy()
    ours = world.ruler == imperialist
    assimilate(shop, world, imperialist, tools, rng, meter)
    assert world.makespan[imperialist] == world.makespan[ours].min() < before[imperialist]
    assert world.makespan[~ours].tolist() == before[~ours].tolist()
    assert world.makespan.tolist() == [twins.makespan(shop, order) for order in world.order]


def test_the_defaults_are_the_papers():
    result = shopsched.solve("ft06", "hicats")
    given = {"countries": 100, "empires": 10, "crossover_rate": 0.8, "mutation_rate": 0.1}
    assert result.params.items() >= (given | {"crossovers": 200}).items()
    assert (result.makespan, result.status, result.stop_reason) == (55, "optimal", "target")


def test_the_search_ends_with_one_empire_or_after_200_rounds():
    quick = {"crossovers": 1, "tabu_steps": 0}
    few = shopsched.solve("ft06", "hicats", target="none", params=quick | {"countries": 20})
    many = shopsched.solve("ft06", "hicats", target="none", params=quick | {"countries": 900})
    assert (few.stop_reason, many.stop_reason, many.iterations) == ("completed", "iterations", 200)
