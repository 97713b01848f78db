import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shopsched import Instance, solve
from tests import shops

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
