import numpy as np
import pytest
from hypothesis import given

from shopsched import solve
from shopsched.papers.igsa import sorting_rules
from tests.shops import flow_shop_optimum, flow_shops

TIMES = np.array([[6, 5, 4], [8, 1, 4], [3, 5, 4], [4, 4, 2]])


@pytest.mark.parametrize(
    ("rule", "orders"),
    [
        # Slopes −4, −8, 2, −4.
        (sorting_rules.palmer, [[2, 0, 3, 1]]),
        # Indices −1/9, −1/5, 1/8, −1/6.
        (sorting_rules.gupta, [[2, 0, 3, 1]]),
        # (6, 4) (8, 4) (3, 4) (4, 2), then (11, 9) (9, 5) (8, 9) (8, 6).
        (sorting_rules.cds, [[2, 0, 1, 3], [2, 0, 3, 1]]),
        # (32, 28) (30, 22) (23, 25) (22, 18).
        (sorting_rules.rapid_access, [[2, 0, 1, 3]]),
    ],
)
def test_rules_on_an_example_worked_by_hand(rule, orders):
    assert [order.tolist() for order in rule(TIMES)] == orders


@given(flow_shops(most_jobs=6, most_stages=2))
def test_cds_is_johnsons_rule_on_two_machines(shop):
    assert solve(shop, "cds").makespan == flow_shop_optimum(shop)
