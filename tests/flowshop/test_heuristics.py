import numpy as np
import pytest
from hypothesis import given

from shopsched import solve
from shopsched.flowshop import heuristics
from tests.shops import flow_makespan, flow_shop_optimum, flow_shops

TIMES = np.array([[6, 5, 4], [8, 1, 4], [3, 5, 4], [4, 4, 2]])
NEH = dict(
    zip(
        [*(f"car{k}" for k in range(1, 9)), *(f"rec{k:02}" for k in range(1, 12, 2))],
        [7038, 7376, 7399, 8003, 7835, 8773, 6590, 8564, 1303, 1132, 1281, 1626, 1583, 1550],
        strict=True,
    )
)


@pytest.mark.parametrize(
    ("rule", "orders"),
    [
        # Slopes −4, −8, 2, −4.
        (heuristics.palmer, [[2, 0, 3, 1]]),
        # Indices −1/9, −1/5, 1/8, −1/6.
        (heuristics.gupta, [[2, 0, 3, 1]]),
        # (6, 4) (8, 4) (3, 4) (4, 2), then (11, 9) (9, 5) (8, 9) (8, 6).
        (heuristics.cds, [[2, 0, 1, 3], [2, 0, 3, 1]]),
        # (32, 28) (30, 22) (23, 25) (22, 18).
        (heuristics.rapid_access, [[2, 0, 1, 3]]),
    ],
)
def test_rules_on_an_example_worked_by_hand(rule, orders):
    assert [order.tolist() for order in rule(TIMES)] == orders


@given(flow_shops(most_jobs=6, most_stages=2))
def test_cds_is_johnsons_rule_on_two_machines(shop):
    assert solve(shop, "cds").makespan == flow_shop_optimum(shop)


@given(flow_shops())
def test_neh_agrees_with_its_twin(shop):
    totals, order = shop.choice_durations.reshape(shop.jobs, -1).sum(axis=1), []
    for job in sorted(range(shop.jobs), key=lambda job: -totals[job]):
        options = ([*order[:at], job, *order[at:]] for at in range(len(order) + 1))
        order = min(options, key=lambda option: flow_makespan(shop, option))
    assert solve(shop, "neh").makespan == flow_makespan(shop, order)


def test_neh_on_ta001():
    assert solve("ta001", "neh").makespan == 1286


def test_neh_on_carlier_and_reeves(shared):
    assert {name: solve(name, "neh").makespan for name in NEH} == NEH
