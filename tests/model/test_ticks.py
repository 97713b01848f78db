from dataclasses import replace
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shopsched import InputError, Instance, load
from shopsched.model.bounds import lower_bound
from shopsched.model.objectives import OBJECTIVES
from shopsched.model.ticks import in_ticks, latest_end, to_score, to_value, with_common_ticks
from tests.real_shops import Rules, optimum, real_shops


def shrunk(shop, by):
    """With every time and weight divided, so that they have decimals."""

    def smaller(value):
        return list(map(smaller, value)) if isinstance(value, tuple) else value and value / by

    details = shop.details()
    for name in details.keys() & {"due_dates", "releases", "weights", "lags", "shift_period"}:
        details[name] = smaller(details[name])
    for name in details.keys() & {"shifts", "downtime"}:
        details[name] = [(owner, start / by, end / by) for owner, start, end in details[name]]
    details["changeovers"] = [(*row[:3], row[3] / by) for row in shop.changeovers or ()]
    jobs = [[{m: t / by for m, t in each.items()} for each in job] for job in shop.to_jobs()]
    small = Instance.from_jobs(jobs, machines=shop.machines, **details)
    return load(small, problem=shop.problem, objective=shop.objective)


@given(real_shops(), st.sampled_from([2, 10]))
def test_decimals_lose_nothing_in_ticks(shop, by):
    small, kind = with_common_ticks(shrunk(shop, by)), OBJECTIVES[shop.objectives[0]]
    factor = by ** (kind.is_time + bool(kind.is_sum and shop.weights))
    value = to_value(small, score := optimum(in_ticks(small))[0])
    assert value == pytest.approx(optimum(shop)[0] / factor)
    assert to_score(small, value) == score
    assert lower_bound(small, shop.objectives[0]) <= value
    assert shrunk(shop, by).lower_bound <= value


@given(real_shops())
def test_no_earliest_schedule_passes_the_latest_end(shop):
    schedules = islice(Rules(shop).earliest_schedules(), 30)
    assert max(max(ends.values()) for *_, ends in schedules) <= latest_end(shop)


def test_due_dates_refine_the_ticks_only_where_they_count():
    shop = Instance.from_jobs([[(0, 2)]], due_dates=[1.25], releases=[0.5])
    assert with_common_ticks(shop).time_scale == 10
    assert with_common_ticks(replace(shop, objective="tardiness")).time_scale == 100


def test_values_that_cannot_be_counted_exactly_are_refused():
    shop = Instance.from_jobs([[(0, 10**9)]], due_dates=[0.000001], weights=[1.000001])
    with pytest.raises(InputError, match="horizon is past the limit"):
        with_common_ticks(load(shop, objective="tardiness"))
