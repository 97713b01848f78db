import numpy as np
import pytest
from hypothesis import given

from shopsched import solve, verify
from shopsched.engines.jobshop import tabu_walk, transfers
from shopsched.engines.jobshop.graph import Graph
from shopsched.engines.jobshop.n7_moves import NO_MOVE
from shopsched.engines.jobshop.shop import (
    Solution,
    new_options,
    new_shop,
    reassignable,
    schedule_from_order,
)
from shopsched.engines.jobshop.tabu import shaken
from shopsched.search.jit import kernel
from shopsched.search.rng import new_rng
from tests.engines.jobshop import twins
from tests.runs import new_meter
from tests.shops import flexible_optimum, flexible_shops, job_shops, seeds

pytestmark = pytest.mark.kernels

reset_transfers, choose_transfer, apply_transfer = map(
    kernel, (transfers.reset_transfers, transfers.choose_transfer, transfers.apply_transfer)
)
any_shops = job_shops() | flexible_shops(5, 5)


@given(any_shops, seeds)
def test_a_walk_stays_feasible_and_is_the_same_in_one_go_and_step_by_step(instance, seed):
    """Single steps recompute everything; one go relies on the partial updates."""
    shop, meter, rules = new_shop(instance), new_meter(), tabu_walk.WalkRules(tenure=3, patience=99)
    whole, stepped = (
        tabu_walk.new_walk(shop, new_options(instance), rules, new_rng(seed)) for _ in "ab"
    )
    for each in (whole, stepped):
        tabu_walk.set_start(each, Solution(shop, twins.random_order(shop, seed)))
    seen = []
    for _ in range(tabu_walk.advance(whole, meter, 30)):
        schedule = schedule_from_order(instance, stepped.shop, stepped.graph.order)
        assert verify(instance, schedule, problem="fjsp").violations == ()
        seen.append(schedule.makespan)
        tabu_walk.advance(stepped, meter, 1)
    assert whole.graph.order.tolist() == stepped.graph.order.tolist()
    best, record = tabu_walk.best_of(whole)
    assert record == min(seen) == twins.makespan(*best)


@given(flexible_shops(5, 5), seeds)
def test_a_transfer_puts_a_critical_operation_in_the_gap_that_it_priced(instance, seed):
    shop = reassignable(new_shop(instance))
    graph, path_begin = twins.evaluated_graph(shop, seed)
    state = transfers.new_transfers(shop, new_options(instance))
    reset_transfers(shop, graph, state)
    rank, chosen = choose_transfer(shop, graph, state, path_begin, 1, new_rng(seed))
    operation, _, before, after = chosen
    if operation != NO_MOVE:
        old, old_machine = Graph(*(array.copy() for array in graph)), shop.machine[operation]
        apply_transfer(shop, graph, state, chosen, 1, new_rng(seed))
        sequence = [
            shop.operations,
            *twins.sequences_of(shop, graph.order)[shop.machine[operation]],
            shop.operations,
        ]
        head = old.finish[[before, shop.job_prev[operation]]].max()
        tail = old.tail[[after, shop.job_next[operation]]].max()
        assert operation in graph.path[path_begin:]
        assert shop.machine[operation] != old_machine
        assert twins.is_order(shop, graph.order)
        assert sequence[sequence.index(operation) - 1 :][:3] == [before, operation, after]
        extra_work = shop.duration[operation] - new_shop(instance).duration[operation]
        left = old.finish[old.machine_prev[operation]] + old.tail[old.machine_next[operation]]
        longest = max(head + shop.duration[operation] + tail, left)
        assert rank == longest + int(state.thrift * extra_work)


@given(flexible_shops())
def test_small_flexible_shops_are_solved_to_optimality(instance):
    assert solve(instance, problem="fjsp", iterations=2000).makespan == flexible_optimum(instance)


@given(job_shops(), seeds)
def test_shaking_keeps_an_order_feasible(instance, seed):
    shop = new_shop(instance)
    start = Solution(shop, twins.random_order(shop, seed))
    order = shaken(start, 0.5, np.random.default_rng(seed)).order
    assert twins.is_order(shop, order)
    assert (shop.job[order] != shop.job[start.order]).sum() <= max(2, round(shop.operations / 2))
