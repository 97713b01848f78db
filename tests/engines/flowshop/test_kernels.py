import random
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given

from shopsched import verify
from shopsched.engines.flowshop import batch, line, reinsertion
from shopsched.engines.flowshop.reinsertion import GOAL, MAKESPAN, SOURCE
from shopsched.engines.flowshop.width import fits_narrow_lanes, makespan_ceiling
from shopsched.search.jit import kernel
from shopsched.search.lanes import WIDTH
from tests.shops import flow_makespan, flow_shop, flow_shops, random_flow_shop, seeds

pytestmark = pytest.mark.kernels

best_insertion, evaluate_orders, price_reinsertions = map(
    kernel, (line.best_insertion, batch.evaluate_orders, reinsertion.price_reinsertions)
)


def random_orders(shop, count, seed):
    draw = random.Random(seed)
    return np.array([draw.sample(range(shop.jobs), shop.jobs) for _ in range(count)], np.uint32)


def insertions(shop, order, job):
    return [flow_makespan(shop, [*order[:at], job, *order[at:]]) for at in range(len(order) + 1)]


def check_lanes(shop, seed):
    """Both uses of lanes, against the plain recurrence."""
    work = reinsertion.new_reinsertion(data := line.new_line(shop), batch.new_batch(shop, data))
    orders, makespans = random_orders(shop, WIDTH + 3, seed), np.zeros(WIDTH + 3, np.int64)
    evaluate_orders(work.batch, orders, makespans)
    assert makespans.tolist() == [flow_makespan(shop, order) for order in orders]
    if shop.jobs == 1:
        return
    order = orders[0].tolist()
    work.moves[SOURCE] = np.arange(WIDTH) * 7 % shop.jobs
    price_reinsertions(work, orders[0], seed % (shop.jobs + 1))
    for source, goal, makespan in set(
        zip(*work.moves[[SOURCE, GOAL, MAKESPAN]].tolist(), strict=True)
    ):
        prices = insertions(shop, order[:source] + order[source + 1 :], order[source])
        assert goal != source
        assert makespan == prices[goal] == min(prices[:source] + prices[source + 1 :])


@given(flow_shops(), seeds)
def test_schedules_are_valid_and_as_early_as_can_be(shop, seed):
    [order] = random_orders(shop, 1, seed)
    schedule = line.schedule_from_order(shop, order)
    assert verify(shop, schedule).valid
    assert schedule.makespan == flow_makespan(shop, order)


@given(flow_shops(), seeds)
def test_taillards_insertion_finds_the_first_best_position(shop, seed):
    [order], data = random_orders(shop, 1, seed), line.new_line(shop)
    prices = insertions(shop, order[:-1], order[-1])
    found = best_insertion(data, line.new_tables(data), order[:-1], int(order[-1]))
    assert found == (min(prices), prices.index(min(prices)))


@given(flow_shops(), seeds)
def test_lanes_agree_with_the_plain_recurrence(shop, seed):
    check_lanes(shop, seed)


def test_lanes_with_more_jobs_than_lanes():
    check_lanes(random_flow_shop(45, 17), seed=20)


@pytest.mark.parametrize("makespan", [32767, 32768, 65534, 65535, 65536])
def test_lanes_at_the_16_bit_boundaries(makespan):
    shop = flow_shop([[makespan - 30_001, 0], [10_000, 0], [20_000, 1]])
    assert makespan_ceiling(shop) == flow_makespan(shop, [0, 1, 2]) == makespan
    assert fits_narrow_lanes(shop) == (makespan <= 65534)
    check_lanes(shop, seed=1)


@given(flow_shops(most_jobs=5))
def test_no_order_exceeds_the_ceiling(shop):
    worst = max(flow_makespan(shop, order) for order in permutations(range(shop.jobs)))
    assert worst <= makespan_ceiling(shop)
