import tracemalloc
from itertools import combinations, islice

import numpy as np
import pytest
from hypothesis import given

from shopsched import Instance, load, solve, verify
from shopsched.engines.jobshop.shop import Solution, new_options, new_shop, schedule_from_order
from shopsched.engines.jobshop.starts import starting_points
from shopsched.engines.jobshop.tspr.population import Population
from shopsched.engines.jobshop.tspr.relinking import relinked, with_job_moved
from shopsched.search.budget import Budget
from shopsched.search.run import Run
from tests.engines.jobshop import twins
from tests.shops import flexible_shops, job_shops, random_flow_shop, seeds

pytestmark = pytest.mark.kernels


def arcs(shop, order):
    pairs = (pair for each in twins.sequences_of(shop, order) for pair in combinations(each, 2))
    return {(a, b) for a, b in pairs if shop.duration[a] + shop.duration[b] > 0}


@given(job_shops(), seeds)
def test_relinking_is_a_feasible_path_between_its_ends(instance, seed):
    shop = new_shop(instance)
    one, other = twins.random_order(shop, seed), twins.random_order(shop, seed + 1)
    ends, random = (Solution(shop, one), Solution(shop, other)), np.random.default_rng(seed)
    changes = ((9, 1), (0.5, 1e9), (0.3, 0.1), (0.7, 1), (-9, 1))
    path = [relinked(*ends, *change, random).order for change in changes]
    assert all(twins.is_order(shop, order) for order in path)
    assert (arcs(shop, path[0]), arcs(shop, path[-1])) == (arcs(shop, one), arcs(shop, other))
    assert arcs(shop, one) & arcs(shop, other) <= arcs(shop, path[1])


def test_a_narrow_change_takes_the_beginning_of_one_and_the_end_of_the_other():
    shop, random = new_shop(Instance.from_jobs([[(0, 1)]] * 6)), np.random.default_rng(1)
    ends = (Solution(shop, np.uint32(order)) for order in ([2, 1, 0, 3, 4, 5], [0, 1, 2, 5, 4, 3]))
    assert relinked(*ends, 0.55, 0.01, random).order.tolist() == [2, 1, 0, 5, 4, 3]


@given(job_shops(), seeds)
def test_moving_a_job_leaves_the_others_in_sequence(instance, seed):
    shop, job = new_shop(instance), seed % instance.jobs
    before = twins.random_order(shop, seed)
    after = with_job_moved(Solution(shop, before), job, seed // 7 % shop.jobs).order
    assert twins.is_order(shop, after)
    assert all(job in shop.job[list(arc)] for arc in arcs(shop, before) ^ arcs(shop, after))


@given(job_shops() | flexible_shops(5, 5), seeds)
def test_starts_are_feasible_and_begin_with_the_initial_schedule(instance, seed):
    shop = new_shop(instance)
    initial = schedule_from_order(instance, shop, twins.random_order(shop, seed))
    run = Run(Budget(), None, seed, 1, [initial])
    starts = list(islice(starting_points(shop, new_options(instance), run, run.numpy_rng()), 3))
    starts.append(relinked(starts[0], starts[2], 0.5, 0.5, run.numpy_rng()))
    assert all(
        verify(instance, schedule_from_order(instance, *each), problem="fjsp") for each in starts
    )
    assert (schedule_from_order(instance, *starts[0]).end <= initial.end).all()


def test_a_newcomer_competes_with_its_near_neighbours_or_else_the_worst():
    def admit(order, makespan):
        population.admit(Solution(shop, np.array(order, np.uint32)), makespan, spacing=0.3)
        return population.makespans

    population = Population(shop := new_shop(Instance.from_jobs([[(0, 1)]] * 6)), capacity=2)
    admit([0, 1, 2, 3, 4, 5], 10)
    assert admit([5, 4, 3, 2, 1, 0], 20) == [10, 20]
    assert admit([1, 0, 2, 3, 4, 5], 11) == [10, 20]
    assert admit([1, 0, 2, 3, 4, 5], 9) == [9, 20]
    assert admit([3, 4, 5, 0, 1, 2], 21) == [9, 20]
    assert admit([3, 4, 5, 0, 1, 2], 15) == [9, 15]


def test_memory_grows_with_the_operations_and_not_with_operations_times_jobs():
    def peak(jobs):
        draw = np.random.default_rng(1)
        shop = Instance.from_jobs([[(m, 1 + m) for m in draw.permutation(10)] for _ in range(jobs)])
        tracemalloc.start()
        solve(shop, iterations=3, threads=1)
        return tracemalloc.get_traced_memory()[1], tracemalloc.stop()

    solve("ft06")
    assert peak(4000)[0] < 5 * peak(1000)[0]


@pytest.mark.parametrize("name", ["dacol-long-100-10000-1", "ragged-bel01.txt"])
def test_large_ragged_shops_with_revisits(shared, name):
    shop = load(shared / "wild" / name)
    result = solve(shop, iterations=500)
    assert verify(shop, result.schedule).valid
    assert result.status == "optimal" or result.makespan < solve(shop, iterations=1).makespan


@pytest.mark.parametrize("seed", range(3))
def test_routes_that_agree_start_from_the_best_job_order(seed):
    shop = random_flow_shop(30, 6, seed)
    in_one_order = solve(shop, problem="pfsp", iterations=200, threads=1)
    free = solve(shop, problem="jsp", iterations=400, threads=1)
    assert (free.algorithm, free.makespan <= in_one_order.makespan) == ("tspr", True)
