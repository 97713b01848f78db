import numpy as np
import pytest
from hypothesis import given

from shopsched import Instance, load, solve
from shopsched.engines.jobshop.shop import new_shop
from shopsched.papers import rearrangements
from shopsched.papers.dde import evolution, local_search, theorem_moves
from shopsched.papers.dde.theorem_moves import INSERT, SWAP
from shopsched.papers.rearrangements import BACKWARD
from shopsched.search import rng as rngs
from shopsched.search.jit import NEVER, kernel
from shopsched.solver.registry import find_algorithm
from tests.engines.jobshop import twins
from tests.runs import new_meter
from tests.shops import job_shops, seeds

pytestmark = pytest.mark.kernels

cross, uniform = map(kernel, (evolution.cross, rngs.uniform))
kick, descend = map(kernel, (local_search.kick, local_search.descend))
list_neighbours, neighbour_makespan = map(
    kernel, (theorem_moves.list_neighbours, rearrangements.neighbour_makespan)
)


def listed(shop, graph, path_begin, kind):
    rows = np.zeros((2 * shop.operations, 3), np.int64)
    return rows[: list_neighbours(shop, graph, path_begin, kind, rows)]


def test_figure_7():
    base, plus, minus = [1, 0, 0, 2, 2, 1], [0, 1, 2, 2, 1, 0], [2, 0, 1, 0, 1, 2]
    drawn = [draw < 0.5 for draw in (0.2, 0.6, 0.4, 0.5, 0.1, 0.7)]
    mutant = [
        evolution.mutant_gene(*genes, 3) for genes in zip(base, plus, minus, drawn, strict=True)
    ]
    assert mutant == [2, 0, 1, 2, 2, 1]


@given(job_shops(), seeds)
def test_crossover_agrees_with_the_papers_four_steps(instance, seed):
    shop, twin = new_shop(instance), rngs.new_rng(seed)
    population, point = evolution.new_population(shop, 1, 0.2, 0.4), seed % shop.operations
    target = shop.job[twins.random_order(shop, seed)]
    population.mutant[:] = np.random.default_rng(seed).integers(shop.jobs, size=shop.operations)
    cross(shop, population, target, point, population.trials[0], rngs.new_rng(seed))
    expected = target.tolist()
    expected[point:point] = [gene for gene in population.mutant.tolist() if uniform(twin) < 0.4]
    for at in reversed(range(len(expected))):
        if expected.count(expected[at]) > (target == expected[at]).sum():
            del expected[at]
    assert population.trials[0, :-1].tolist() == expected


def test_theorem_3_admits_a_cycle_which_the_guard_catches():
    jobs = [
        [(2, 13), (0, 14), (1, 8)],
        [(1, 6), (2, 10), (0, 22)],
        [(0, 4), (2, 3), (1, 2)],
        [(1, 4), (2, 19), (0, 9)],
    ]
    shop = new_shop(Instance.from_jobs(jobs))
    order = twins.order_of(shop, [0, 2, 2, 1, 2, 1, 3, 3, 0, 3, 1, 0])
    assert [shop.job[each].tolist() for each in twins.sequences_of(shop, order)] == [
        [2, 0, 3, 1],
        [1, 2, 3, 0],
        [0, 2, 1, 3],
    ]
    graph, path_begin = twins.evaluated_graph(shop, 1, order)
    [row] = [
        row
        for row in listed(shop, graph, path_begin, INSERT)
        if row[2] == BACKWARD and graph.path[row[:2]].tolist() == [0, 10]
    ]
    assert twins.finishes(shop, twins.sequences_after(shop, graph, row)) is None
    assert (
        neighbour_makespan(shop, graph, row, int(graph.finish.max()), graph.finish.copy()) == NEVER
    )


@pytest.mark.parametrize("kind", [INSERT, SWAP])
@given(instance=job_shops(), seed=seeds)
def test_neighbours_get_their_exact_makespan_and_cycles_are_found(kind, instance, seed):
    shop = new_shop(instance)
    graph, path_begin = twins.evaluated_graph(shop, seed)
    trial, results = graph.finish.copy(), []
    for row in listed(shop, graph, path_begin, kind):
        results.append(twins.sequences_after(shop, graph, row))
        finishes = twins.finishes(shop, results[-1])
        value = neighbour_makespan(shop, graph, row, int(graph.finish.max()), trial)
        assert value == (NEVER if finishes is None else max(finishes))
        assert results.count(results[-1]) == 1


def test_theorems_1_and_2_admit_distant_moves_and_no_cycle_on_classic_shops():
    shop, distant = new_shop(load("la01")), 0
    for seed in range(150):
        graph, path_begin = twins.evaluated_graph(shop, seed)
        for row in (
            *listed(shop, graph, path_begin, INSERT),
            *listed(shop, graph, path_begin, SWAP),
        ):
            if row[1] > row[0] + 1 and row[2] != BACKWARD:
                distant += 1
                assert twins.finishes(shop, twins.sequences_after(shop, graph, row)) is not None
    assert distant > 100


@pytest.mark.parametrize("kind", [INSERT, SWAP])
@given(instance=job_shops(), seed=seeds)
def test_kicks_and_descent_report_the_solution_that_they_leave(kind, instance, seed):
    shop = new_shop(instance)
    search = local_search.new_local_search(shop, seed % 4, 0.0)
    search.graph.order[:] = twins.random_order(shop, seed)
    unkicked = twins.makespan(shop, search.graph.order)
    before = kick(shop, search, unkicked, rngs.new_rng(seed), new_meter())
    assert before == twins.makespan(shop, search.graph.order)
    after = descend(shop, search, kind, before, rngs.new_rng(seed), new_meter())
    assert twins.is_order(shop, search.graph.order)
    assert after == twins.makespan(shop, search.graph.order) <= before


def test_a_kick_is_a_move_of_either_block_neighbourhood():
    shop, kinds = new_shop(load("la01")), set()
    for seed in range(60):
        search = local_search.new_local_search(shop, 1, 0.0)
        graph, _ = twins.evaluated_graph(shop, seed)
        search.graph.order[:] = graph.order
        kick(shop, search, twins.makespan(shop, graph.order), rngs.new_rng(seed), new_meter())
        graph.path[:] = search.graph.path
        reached = twins.sequences_of(shop, search.graph.order)
        rows = search.neighbours[search.neighbours[:, 1] > 0]
        [kind, *_] = [row[2] for row in rows if twins.sequences_after(shop, graph, row) == reached]
        kinds.add(kind)
    assert kinds == {rearrangements.FORWARD, BACKWARD, rearrangements.EXCHANGE}


@pytest.mark.parametrize(("temperature", "goes_up"), [(0.0, False), (500.0, True)])
def test_only_annealing_accepts_a_worse_best_and_gains_are_rewarded(temperature, goes_up):
    shop, rng, meter = new_shop(load("ft10")), rngs.new_rng(1), new_meter()
    population, search = (
        evolution.new_population(shop, 1, 0.2, 0.4),
        local_search.new_local_search(shop, 3, temperature),
    )
    evolution.populate(shop, population, rng, meter)
    makespans = []
    for _ in range(60):
        local_search.improve_best(shop, population, search, rng, meter)
        makespans.append(population.makespans[0])
    assert (np.diff(makespans) > 0).any() == goes_up
    assert search.rewards.max() > 0.5


def test_the_papers_settings():
    assert solve("ft10", "dde", iterations=4).evaluations == 50 * 5
    rule = find_algorithm("dde2").default_budget.rule
    limits = {"ft20": 100, "la21": 500, "la31": 500, "la36": 1000}
    assert {name: rule(load(name)).time_limit for name in limits} == limits
