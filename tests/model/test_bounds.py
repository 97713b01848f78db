import pytest
from hypothesis import given

from shopsched import Instance
from shopsched.model.bounds import simple_bound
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
