from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shopsched import Instance, load, solve, verify
from tests import real_shops, shops

pytest.importorskip("ortools", reason="needs the extra 'cpsat'")

BRUTE_FORCE = {
    "jsp": (shops.job_shops(most_jobs=3, most_operations=2), shops.job_shop_optimum),
    "pfsp": (shops.flow_shops(most_jobs=4, most_stages=5), shops.flow_shop_optimum),
    "fjsp": (shops.flexible_shops(), shops.flexible_optimum),
}


@pytest.mark.parametrize("problem", BRUTE_FORCE)
@settings(max_examples=30)
@given(data=st.data())
def test_proofs_agree_with_brute_force(problem, data):
    strategy, optimum = BRUTE_FORCE[problem]
    shop = data.draw(strategy)
    result = solve(shop, "cpsat", problem=problem, target="none", time_limit=600)
    assert (result.status, result.makespan, result.lower_bound) == ("optimal", *[optimum(shop)] * 2)


def test_a_zero_length_operation_takes_its_turn():
    shop = Instance.from_jobs(shops.ZERO_DURATIONS)
    assert solve(shop, "cpsat", time_limit=600).makespan == shops.job_shop_optimum(shop)


@pytest.mark.parametrize("problem", ["jsp", "pfsp"])
def test_a_saved_schedule_can_be_proven(problem):
    shop = shops.random_flow_shop(5, 4)
    saved = solve(shop, "tabu" if problem == "jsp" else "ig", problem=problem, iterations=3000)
    proof = solve(shop, "cpsat", problem=problem, initial=saved, time_limit=600)
    assert (proof.status, len(proof.trace), proof.makespan) == ("optimal", 1, saved.makespan)


@settings(max_examples=15)
@given(shop=shops.flexible_shops())
def test_a_saved_flexible_schedule_is_a_valid_hint(shop):
    saved = solve(shop, "dispatch", problem="fjsp")
    proof = solve(shop, "cpsat", problem="fjsp", initial=saved, target="none", time_limit=600)
    assert (proof.status, proof.makespan) == ("optimal", shops.flexible_optimum(shop))


@settings(max_examples=150)
@given(real_shops.real_shops(shared_instants=True))
def test_real_shops_agree_with_brute_force(shop):
    result = solve(shop, "cpsat", target="none", time_limit=600, threads=1)
    value, tie = real_shops.optimum(shop)
    assert real_shops.score(result) == (value, tie)
    assert (result.status, result.lower_bound) == ("optimal", value)


@settings(max_examples=40)
@given(real_shops.real_shops(shared_instants=True), st.integers(1, 3))
def test_a_search_cut_short_has_a_valid_schedule_and_bound(shop, iterations):
    result = solve(shop, "cpsat", iterations=iterations)
    assert verify(shop, result).valid
    assert result.lower_bound <= real_shops.optimum(shop)[0]


@settings(max_examples=30)
@given(real_shops.real_shops())
def test_a_saved_real_schedule_is_a_valid_hint(shop):
    saved = solve(shop, "cpsat", iterations=2)
    proof = solve(shop, "cpsat", initial=saved, target="none", time_limit=600, threads=1)
    assert real_shops.score(proof) == real_shops.optimum(shop)


@settings(max_examples=50)
@given(real_shops.real_shops(features=("shifts", "downtime", "changeovers"), shared_instants=True))
def test_one_period_can_stand_for_all_later_ones(shop):
    with mock.patch("shopsched.engines.cpsat.hours._MOST_SHIFTS", 0):
        result = solve(shop, "cpsat", target="none", time_limit=600, threads=1)
    assert real_shops.score(result) == real_shops.optimum(shop)


def test_the_model_does_not_grow_with_the_horizon():
    shop = Instance.from_jobs(
        [[(0, 10**8)], [(0, 5)]], shifts=[(None, 0, 1)], shift_period=2, due_dates=[0, 9]
    )
    result = solve(load(shop, objective="late-jobs"), "cpsat", time_limit=600, threads=1)
    assert (result.value, result.makespan) == (1, 2 * (10**8 + 5) - 1)


def test_decimals_in_times_and_weights():
    shop = Instance.from_jobs(
        [[(0, 1.5)], [(0, 2)]], releases=[0.25, 0], due_dates=[1.755, 2], weights=[2.5, 0.1]
    )
    result = solve(shop, "cpsat", objective="tardiness", time_limit=600, threads=1)
    assert (result.value, result.makespan, result.status) == (0.175, 3.75, "optimal")
