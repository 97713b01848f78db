from collections import Counter

import numpy as np
import pytest
from hypothesis import given

from shopsched import Instance
from shopsched.engines.jobshop.shop import new_shop
from shopsched.papers.hicats import mixed_moves, tabu_search
from shopsched.papers.hicats.params import Params
from shopsched.papers.rearrangements import neighbour_makespan as exact_makespan
from shopsched.search.jit import NEVER, kernel
from shopsched.search.rng import new_rng
from tests.engines.jobshop import twins
from tests.runs import new_meter
from tests.shops import job_shops, seeds

pytestmark = pytest.mark.kernels

list_neighbours, neighbour_makespan = map(kernel, (mixed_moves.list_neighbours, exact_makespan))
improve, pick_among_best = map(kernel, (tabu_search.improve, tabu_search.pick_among_best))


def neighbours(shop, graph, path_begin, seed):
    rows = np.zeros((3 * shop.operations, 3), np.int64)
    return rows[: list_neighbours(shop, graph, path_begin, rows, new_rng(seed))]


def neighbours_of_block(size, seed):
    """Each neighbour of one block, as the new sequence of the block's places."""
    shop = new_shop(Instance.from_jobs([[(0, 1)]] * size))
    graph, _ = twins.evaluated_graph(shop, seed)
    path = graph.path.tolist()
    return [
        "".join(str(path.index(op)) for op in twins.sequences_after(shop, graph, row)[0])
        for row in neighbours(shop, graph, 0, seed)
    ]


def test_small_blocks_get_the_papers_moves():
    assert neighbours_of_block(2, seed=1) == ["10"]
    assert sorted(neighbours_of_block(3, seed=1)) == ["021", "102", "120", "201"]


def test_large_blocks_get_a_random_part_of_the_papers_moves():
    draws = [neighbours_of_block(5, seed) for seed in range(60)]
    to_front, to_back = {"10234", "20134", "30124", "40123"}, {"12340", "02341", "01342", "01243"}
    first_inside, last_inside = {"10234", "12034", "12304"}, {"04123", "01423", "01243"}
    assert set().union(*draws) == to_front | to_back | first_inside | last_inside | {"10243"}
    for drawn in draws:
        assert len(drawn) == len(set(drawn))
        assert "10243" in drawn
        assert first_inside & set(drawn)
        assert last_inside & set(drawn)
    assert not all(to_front <= set(drawn) for drawn in draws)


@given(job_shops(), seeds)
def test_neighbours_get_their_exact_makespan_and_cycles_are_found(instance, seed):
    shop = new_shop(instance)
    graph, path_begin = twins.evaluated_graph(shop, seed)
    trial, links = graph.finish.copy(), graph.machine_prev[:-1].tolist()
    for row in neighbours(shop, graph, path_begin, seed):
        finishes = twins.finishes(shop, twins.sequences_after(shop, graph, row))
        value = neighbour_makespan(shop, graph, row, int(graph.finish.max()), trial)
        assert value == (NEVER if finishes is None else max(finishes))
        assert (trial.tolist(), graph.machine_prev[:-1].tolist()) == (graph.finish.tolist(), links)


@pytest.mark.parametrize(("choices", "expected"), [(1, {2}), (2, {2, 3}), (9, {0, 2, 3})])
def test_the_next_solution_is_one_of_the_l_best(choices, expected):
    rng = new_rng(1)
    picks = Counter(
        pick_among_best(np.array([9, NEVER, 5, 7], np.int32), choices, rng) for _ in range(900)
    )
    assert picks == pytest.approx(dict.fromkeys(expected, 900 / len(expected)), rel=0.2)


@given(job_shops(), seeds)
def test_the_search_returns_a_solution_no_worse(instance, seed):
    shop = new_shop(instance)
    order = twins.random_order(shop, seed)
    before = twins.makespan(shop, order)
    improve(shop, tabu_search.new_tabu_search(shop, Params()), order, new_rng(seed), new_meter())
    assert twins.is_order(shop, order)
    assert twins.makespan(shop, order) <= before
