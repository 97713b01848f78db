"""What every registered algorithm promises, for every problem that it solves."""

import gc
import multiprocessing
from itertools import pairwise

import numba
import pytest
from hypothesis import HealthCheck, given, reject, settings
from hypothesis import strategies as st

from shopsched import InputError, Instance, solve, verify
from shopsched.model.instance import MAX_TOTAL_DURATION
from shopsched.solver.registry import algorithm_names, find_algorithm
from shopsched.solver.warm_up import warm_up
from tests.shops import (
    flexible_shops,
    flow_shops,
    job_shop_optimum,
    job_shops,
    sample_shop,
    seeds,
)

pytestmark = pytest.mark.parametrize(
    ("name", "problem"),
    [(name, problem) for name in algorithm_names() for problem in find_algorithm(name).problems],
)

STRATEGIES = {"jsp": job_shops(), "pfsp": flow_shops(), "fjsp": flexible_shops(5, 5)}
STRATEGIES["maofjsp"] = STRATEGIES["fjsp"]
# These build one schedule, or a few, and use no random numbers.
CONSTRUCTIVE = {name for name in algorithm_names() if not find_algorithm(name).default_budget}
EDGE_CASES = {
    "one operation": [[(0, 5)]],
    "one job": [[(0, 5), (1, 2), (2, 4)]],
    "one machine": [[(0, 5)], [(0, 2)], [(0, 4)]],
    "all zero": [[(0, 0), (1, 0)], [(0, 0), (1, 0)]],
    "longest allowed": [[(0, MAX_TOTAL_DURATION // 6), (1, MAX_TOTAL_DURATION // 6)]] * 3,
}
STANDSTILL_SHOPS = [[[(0, 3), (1, 2)], [(0, 1), (1, 4)]], *EDGE_CASES.values()]


def little_work(name):
    """Enough evaluations to get well into the search. What one costs differs by algorithm."""
    usual = 8000 if "maofjsp" in find_algorithm(name).problems else 60_000
    return {
        "max_evaluations": {"ig": 400, "beam": 400, "beam-ig": 400, "cpsat": 4}.get(name, usual)
    }


@pytest.fixture(autouse=True)
def _installed(name):
    if needs := find_algorithm(name).needs:
        pytest.importorskip(needs[0], reason=f"needs the extra '{needs[1]}'")


@pytest.mark.kernels
@settings(max_examples=25)
@given(data=st.data(), seed=seeds)
def test_any_shop_gets_a_valid_schedule(name, problem, data, seed):
    shop = data.draw(STRATEGIES[problem])
    result = solve(shop, name, problem=problem, seed=seed, max_evaluations=1500)
    assert verify(shop, result, problem=problem).violations == ()
    assert result.makespan == result.schedule.makespan


@pytest.mark.kernels
@pytest.mark.parametrize("case", EDGE_CASES)
def test_edge_cases_are_solved_to_optimality(name, problem, case):
    shop = Instance.from_jobs(EDGE_CASES[case])
    result = solve(shop, name, problem=problem, max_evaluations=1500)
    assert result.makespan == job_shop_optimum(shop)


@pytest.mark.parametrize("threads", [1, 3])
def test_same_seed_same_result(name, problem, threads):
    first, again, other = (
        solve(sample_shop(problem), name, seed=seed, threads=threads, **little_work(name))
        for seed in (1, 1, 2)
    )
    assert (first.schedule, first.iterations) == (again.schedule, again.iterations)
    assert (first.schedule == other.schedule) == (name in CONSTRUCTIVE) or name in ("beam", "cpsat")


@pytest.mark.kernels
@pytest.mark.parametrize("limit", [1, 2, 177])
def test_the_evaluation_limit_is_exact(name, problem, limit):
    limit = min(limit, little_work(name)["max_evaluations"])
    result = solve(sample_shop(problem), name, max_evaluations=limit, threads=2)
    assert result.evaluations <= limit
    if name not in CONSTRUCTIVE:
        assert (result.evaluations, result.stop_reason) == (limit, "max_evaluations")


def test_the_iteration_limit_is_exact(name, problem):
    result = solve(sample_shop(problem), name, iterations=3, threads=2)
    assert result.iterations <= 3
    assert name in CONSTRUCTIVE or (result.iterations, result.stop_reason) == (3, "iterations")


def test_even_the_shortest_time_limit_gives_a_schedule(name, problem):
    shop = sample_shop(problem, jobs=40)
    result = solve(shop, name, time_limit=1e-9)
    assert name in CONSTRUCTIVE or result.stop_reason == "time_limit"
    assert verify(shop, result).valid


def test_a_target_stops_the_search_without_steering_it(name, problem):
    free = solve(sample_shop(problem), name, threads=1, **little_work(name))
    stopped = solve(
        sample_shop(problem), name, threads=1, target=free.makespan, **little_work(name)
    )
    assert (stopped.stop_reason, stopped.makespan) == ("target", free.makespan)
    assert [row.makespan for row in stopped.trace] == [row.makespan for row in free.trace]


def test_an_initial_schedule_is_used_or_refused(name, problem):
    shop = sample_shop(problem)
    saved = solve(shop, iterations=400, threads=1)
    if find_algorithm(name).takes_initial:
        assert solve(shop, name, initial=saved, seed=9, iterations=1).makespan <= saved.makespan
        assert solve(shop, name, seed=9, iterations=1).makespan > saved.makespan
    else:
        with pytest.raises(InputError, match="takes no initial schedule"):
            solve(shop, name, initial=saved)


def test_the_trace_holds_improvements_only(name, problem):
    result = solve(sample_shop(problem), name, **little_work(name))
    assert all(
        a.makespan > b.makespan and a.seconds <= b.seconds for a, b in pairwise(result.trace)
    )
    assert result.trace[-1].makespan == result.makespan
    assert result.seconds_to_best <= result.seconds


def kernels_missed_by_the_warm_up(name, problem):
    def signatures():
        kernels = (k for k in gc.get_objects() if isinstance(k, numba.core.dispatcher.Dispatcher))
        return sum(len(kernel.overloads) for kernel in kernels)

    shop = sample_shop(problem)
    assert signatures() == 0
    warm_up(algorithm := find_algorithm(name), shop, algorithm.parameters())
    before = signatures()
    solve(shop, name, **little_work(name))
    return signatures() - before


def test_the_warm_up_reaches_every_kernel(name, problem):
    """In a process where no earlier test has loaded them."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([__name__])
    with context.Pool(1) as pool:
        assert pool.apply(kernels_missed_by_the_warm_up, (name, problem)) == 0


def odd_parameters(name):
    """Each at its default, at either end of its range, or far up an open one."""

    def values(spec):
        if isinstance(spec.default, bool | str):
            return st.sampled_from(spec.choices or [True, False])
        ends = (spec.least, min(spec.most, 300))
        return st.sampled_from([spec.default, *map(type(spec.default), ends)])

    specs = find_algorithm(name).parameters.specs()
    return st.fixed_dictionaries({key: values(spec) for key, spec in specs.items()})


@settings(max_examples=15, suppress_health_check=list(HealthCheck))
@given(data=st.data())
def test_no_parameters_let_a_search_outlive_its_budget(name, problem, data):
    """The time limit is only a way out, should the evaluation limit never be reached."""
    params, shop = data.draw(odd_parameters(name)), data.draw(st.sampled_from(STANDSTILL_SHOPS))
    try:
        find_algorithm(name).parameters.from_mapping(params)
    except InputError:
        reject()
    limits = {"max_evaluations": 1000, "time_limit": 60, "target": "none", "threads": 1}
    result = solve(Instance.from_jobs(shop), name, problem=problem, params=params, **limits)
    assert result.stop_reason in ("max_evaluations", "completed")
    assert result.evaluations <= 1000
