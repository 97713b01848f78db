"""What every registered algorithm promises, for every problem that it solves."""

import random
from itertools import pairwise

import pytest
from hypothesis import given, settings

from shopsched import Instance, solve, verify
from shopsched.model.instance import MAX_TOTAL_DURATION
from shopsched.search.cache import on_first_compile
from shopsched.solver.registry import algorithm_names, find_algorithm
from shopsched.solver.warm_up import warm_up
from tests.shops import ZERO_DURATIONS, job_shop_optimum, job_shops, seeds

pytestmark = [
    pytest.mark.kernels,
    pytest.mark.parametrize(
        ("name", "problem"),
        [
            (name, problem)
            for name in algorithm_names()
            for problem in find_algorithm(name).problems
        ],
    ),
]

STRATEGIES = {"jsp": job_shops()}
EDGE_CASES = {
    "one operation": [[(0, 5)]],
    "one job": [[(0, 5), (1, 2), (2, 4)]],
    "one machine": [[(0, 5)], [(0, 2)], [(0, 4)]],
    "all zero": [[(0, 0), (1, 0)], [(0, 0), (1, 0)]],
    "longest allowed": [[(0, MAX_TOTAL_DURATION // 6), (1, MAX_TOTAL_DURATION // 6)]] * 3,
}


def sample_shop(problem, jobs=12, machines=8):
    draw = random.Random(1)
    routes = [draw.sample(range(machines), machines) for _ in range(jobs)]
    return Instance.from_jobs([[(m, draw.randint(1, 99)) for m in route] for route in routes])


@settings(max_examples=25)
@given(data=STRATEGIES["jsp"], seed=seeds)
def test_any_shop_gets_a_valid_schedule(name, problem, data, seed):
    result = solve(data, name, problem=problem, seed=seed, max_evaluations=1500)
    assert verify(data, result.schedule, problem=problem).violations == ()
    assert result.makespan == result.schedule.makespan


@pytest.mark.parametrize("case", EDGE_CASES)
def test_edge_cases_are_solved_to_optimality(name, problem, case):
    shop = Instance.from_jobs(EDGE_CASES[case])
    result = solve(shop, name, problem=problem, max_evaluations=1500)
    assert result.makespan == job_shop_optimum(shop)


def test_zero_durations_agree_with_brute_force(name, problem):
    shop = Instance.from_jobs(ZERO_DURATIONS)
    assert solve(shop, name, max_evaluations=3000).makespan == job_shop_optimum(shop)


@pytest.mark.parametrize("threads", [1, 3])
def test_same_seed_same_result(name, problem, threads):
    first, again, other = (
        solve(sample_shop(problem), name, seed=seed, threads=threads, max_evaluations=50_000)
        for seed in (1, 1, 2)
    )
    assert (first.schedule, first.iterations) == (again.schedule, again.iterations)
    assert first.schedule != other.schedule


@pytest.mark.parametrize("limit", [1, 2, 777])
def test_the_evaluation_limit_is_exact(name, problem, limit):
    result = solve(sample_shop(problem), name, max_evaluations=limit, threads=2)
    assert (result.evaluations, result.stop_reason) == (limit, "max_evaluations")


def test_the_iteration_limit_is_exact(name, problem):
    result = solve(sample_shop(problem), name, iterations=3, threads=2)
    assert (result.iterations, result.stop_reason) == (3, "iterations")


def test_even_the_shortest_time_limit_gives_a_schedule(name, problem):
    shop = sample_shop(problem, jobs=40)
    result = solve(shop, name, time_limit=1e-9)
    assert result.stop_reason == "time_limit"
    assert verify(shop, result).valid


def test_a_target_stops_the_search_without_steering_it(name, problem):
    free = solve(sample_shop(problem), name, threads=1, max_evaluations=100_000)
    stopped = solve(
        sample_shop(problem), name, threads=1, max_evaluations=100_000, target=free.makespan
    )
    assert (stopped.stop_reason, stopped.makespan) == ("target", free.makespan)
    assert [row.makespan for row in stopped.trace] == [row.makespan for row in free.trace]


def test_the_trace_holds_improvements_only(name, problem):
    result = solve(sample_shop(problem), name, max_evaluations=100_000)
    assert all(
        a.makespan > b.makespan and a.seconds <= b.seconds for a, b in pairwise(result.trace)
    )
    assert result.trace[-1].makespan == result.makespan
    assert result.seconds_to_best <= result.seconds


def test_nothing_compiles_on_the_clock(name, problem):
    warm_up(find_algorithm(name), problem)
    with on_first_compile(lambda: pytest.fail("a kernel was left out of the warm-up")):
        assert solve(sample_shop(problem), name, max_evaluations=100_000).compile_seconds == 0
