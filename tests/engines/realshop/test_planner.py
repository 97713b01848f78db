import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shopsched import solve
from tests.real_shops import optimum, real_shops, score
from tests.shops import seeds

pytestmark = pytest.mark.kernels

shops = real_shops(problems=("fjsp", "jsp"))


@settings(max_examples=150)
@given(shops, seeds)
def test_any_mix_of_features_and_objectives_agrees_with_brute_force(shop, seed):
    result = solve(shop, "planner", seed=seed, iterations=120_000, threads=1)
    assert score(result) == optimum(shop)


@settings(max_examples=80)
@given(
    real_shops(problems=("fjsp", "jsp"), shared_instants=True),
    st.sampled_from(["spt", "lpt", "mwkr", "mopnr", "fifo", "edd", "slack", "atc"]),
)
def test_each_rule_gives_a_checked_schedule_and_the_search_no_worse(shop, rule):
    dispatched = solve(shop, "dispatch", params={"rule": rule})
    searched = solve(shop, "planner", initial=dispatched, iterations=200, threads=2)
    assert shop.lower_bound <= searched.value
    assert score(searched) <= score(dispatched)
