import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shopsched import Instance
from shopsched.model.bounds import lower_bound, simple_bound
from shopsched.model.objectives import OBJECTIVES
from tests.real_shops import optimum, real_shops
from tests.shops import flexible_optimum, flexible_shops, job_shop_optimum, job_shops


@pytest.mark.parametrize(
    ("jobs", "bound"),
    [
        pytest.param([[(0, 5), (1, 5)], [(1, 1), (0, 1)]], 10, id="longest job"),
        pytest.param(
            [[(0, 2), (1, 5), (2, 3)], [(2, 1), (1, 6), (0, 4)]], 1 + 11 + 3, id="machine"
        ),
        pytest.param([[{0: 3, 1: 4}]] * 3, 5, id="even share"),
        pytest.param([[(0, 0)]], 0, id="no work"),
    ],
)
def test_each_bound_worked_by_hand(jobs, bound):
    assert simple_bound(Instance.from_jobs(jobs, machines=5)) == bound


@given(job_shops(most_jobs=3, most_operations=2))
def test_the_bound_holds_for_job_shops(shop):
    assert simple_bound(shop) <= job_shop_optimum(shop)


@given(flexible_shops())
def test_the_bound_holds_for_flexible_shops(shop):
    assert simple_bound(shop) <= flexible_optimum(shop)


@pytest.mark.parametrize("objective", OBJECTIVES)
@settings(max_examples=80)
@given(data=st.data())
def test_the_bound_holds_for_real_shops(objective, data):
    shop = data.draw(real_shops(objectives=[objective], shared_instants=True))
    assert lower_bound(shop, objective) <= optimum(shop)[0]


@pytest.mark.parametrize(
    ("objective", "bound"),
    [("makespan", 13), ("tardiness", 2), ("flow-time", 14), ("max-lateness", 4), ("late-jobs", 2)],
)
def test_bounds_count_closed_time(objective, bound):
    terms = {"due_dates": [4, 9], "weights": [2, 1], "shifts": [(0, 2, 6)], "shift_period": 10}
    assert lower_bound(Instance.from_jobs([[(0, 3)], [(0, 2)]], **terms), objective) == bound
