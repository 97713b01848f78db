import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shopsched import solve
from shopsched.engines.flowshop.beam import nodes, shortlist, sweep
from shopsched.engines.flowshop.line import new_line
from shopsched.search.jit import kernel
from tests.commands import shopsched
from tests.runs import new_meter
from tests.shops import flow_makespan, flow_shop, flow_shop_optimum, flow_shops, random_flow_shop

trim = kernel(shortlist.trim)


@pytest.mark.kernels
@given(st.lists(st.integers(0, 10**12), unique=True), st.integers(1, 9))
def test_the_shortlist_keeps_the_smallest_keys_in_order(keys, width):
    kept = shortlist.new_shortlist(len(keys))
    shortlist.clear(kept)
    kept.keys[:], kept.state[shortlist.COUNT] = keys, len(keys)
    trim(kept, width)
    expected = [key for key in keys if key in sorted(keys)[:width]]
    assert kept.keys[: kept.state[shortlist.COUNT]].tolist() == expected
    assert shortlist.has_dropped(kept) == (len(keys) > width)


@pytest.mark.kernels
@pytest.mark.parametrize("name", ["beam", "beam-ig"])
@given(shop=flow_shops())
def test_proofs_agree_with_brute_force(name, shop):
    result = solve(shop, name, iterations=100_000, threads=2, target="none")
    assert (result.stop_reason, result.status) == ("completed", "optimal")
    assert result.makespan == flow_shop_optimum(shop)


@pytest.mark.kernels
@pytest.mark.parametrize("width", [1, 3, 40, 6000])
def test_only_a_pass_that_drops_nothing_is_exact(width):
    exact = []
    for shop in (random_flow_shop(7, 6, seed) for seed in range(8)):
        sides, optimum = nodes.new_sides(new_line(shop), np.uint16), flow_shop_optimum(shop)
        each = sweep.new_sweep(sides, np.uint16, width, weight=100.0)
        sweep.advance(sides, each, (optimum + 60, 0), new_meter(), 10**9)
        order = sweep.found_order(sides, each)
        exact.append(not each.state[sweep.HAS_DROPPED])
        assert order is None or sorted(order) == list(range(7))
        assert not exact[-1] or flow_makespan(shop, order) == optimum
    assert {1: not any(exact), 6000: all(exact)}.get(width, True)


def test_a_search_that_is_cut_short_claims_no_proof():
    shop = random_flow_shop(9, 8)
    whole = solve(shop, "beam", iterations=10**6, threads=1)
    assert (whole.status, whole.stop_reason) == ("optimal", "completed")
    assert whole.lower_bound == whole.makespan
    for iterations in range(1, whole.iterations):
        assert solve(shop, "beam", iterations=iterations, threads=1).status == "feasible"


def test_a_beam_held_narrow_by_its_memory_claims_no_proof():
    result = solve("ta021", "beam", iterations=20_000, params={"memory_mb": 1})
    assert (result.status, result.stop_reason) == ("feasible", "iterations")


def test_a_proof_tells_makespans_apart_that_floats_cannot():
    draw = np.random.default_rng(1)
    shop = flow_shop((50_000_000 + draw.integers(0, 9, (6, 5))).tolist())
    assert solve(shop, "beam", iterations=10**5).makespan == flow_shop_optimum(shop)


def test_the_default_proves_ta001():
    result = solve("ta001", iterations=10**6)
    assert (result.algorithm, result.makespan, result.status) == ("beam-ig", 1278, "optimal")


def test_results_are_the_same_on_a_cpu_without_wide_vectors():
    options = ["solve", "ta051", "--iterations", 1500, "--threads", 2, "--json"]
    native, generic = (
        json.loads(shopsched(*options, **cpu).stdout) for cpu in ({}, {"NUMBA_CPU_NAME": "generic"})
    )
    assert native["schedule"] == generic["schedule"]
