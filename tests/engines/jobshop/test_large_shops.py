from itertools import islice, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shopsched import Instance, solve, verify
from shopsched.engines.jobshop import squeezing
from shopsched.engines.jobshop.shop import (
    Solution,
    earliest_starts,
    new_options,
    new_shop,
    reassignable,
    schedule_from_order,
)
from shopsched.engines.jobshop.tabu_walk import RECORD, WalkRules, advance
from shopsched.engines.jobshop.tspr import sweeping
from shopsched.engines.jobshop.windows import put_back, sweep, timed, walk_in
from shopsched.search.rng import new_rng
from tests.engines.jobshop import twins
from tests.runs import new_meter
from tests.shops import flexible_shops, job_shops, random_job_shop, seeds

pytestmark = pytest.mark.kernels

any_shops = job_shops() | flexible_shops(6, 5)
shares = st.lists(st.floats(0, 1), max_size=4)


def timing_copy_and_cuts(instance, seed, shares):
    shop = new_shop(instance)
    timing = timed(Solution(shop, twins.random_order(shop, seed)))
    cuts = [int(share * shop.operations) for share in sorted([0, *shares, 1])]
    return timing, Solution(reassignable(shop), timing.solution.order.copy()), cuts


def longest_path_through(solution, operations):
    shop, sequences = solution.shop, twins.sequences_of(*solution)
    heads, tails = (twins.finishes(shop, sequences, mirrored) for mirrored in (False, True))
    return max(heads[at] + tails[at] - shop.duration[at] for at in operations)


@given(any_shops, seeds, shares)
def test_a_window_s_makespan_is_the_longest_path_through_it(instance, seed, shares):
    timing, whole, cuts = timing_copy_and_cuts(instance, seed, shares)
    for window in sweep(timing, whole, new_options(instance), cuts):
        advance(walk := walk_in(window, WalkRules(3, 20), new_rng(seed)), new_meter(), 30)
        put_back(window, walk.best, whole.shop)
        assert twins.is_order(*whole)
        assert walk.state[RECORD] == longest_path_through(whole, window.operations)


@given(any_shops, seeds, shares)
def test_sweeps_side_by_side_never_undo_each_other(instance, seed, shares):
    timing, whole, cuts = timing_copy_and_cuts(instance, seed, shares)
    for own in pairwise(cuts):
        for window in sweep(timing, whole, new_options(instance), list(own)):
            advance(walk := walk_in(window, WalkRules(3, 20), new_rng(seed)), new_meter(), 30)
            put_back(window, walk.best, whole.shop)
    verdict = verify(instance, schedule_from_order(instance, *whole), problem="fjsp")
    assert verdict.valid
    assert verdict.makespan <= timing.makespan


@given(any_shops, seeds, st.integers(1, 9), st.integers(1, 5))
def test_a_run_in_windows_is_valid_and_repeatable(instance, seed, window, threads):
    options = {"iterations": 400, "threads": threads, "seed": seed, "target": "none"}
    options |= {"problem": "fjsp", "params": {"window": window}}
    one, again = solve(instance, **options), solve(instance, **options)
    assert one.schedule.start.tolist() == again.schedule.start.tolist()
    assert one.iterations <= 400


def test_windows_get_further_on_a_large_shop_than_as_many_steps_through_all_of_it():
    shop, options = random_job_shop(60, 60), {"iterations": 20_000, "threads": 2}
    whole = solve(shop, params={"window": shop.operations}, **options)
    assert solve(shop, **options).makespan < whole.makespan


def test_large_windows_without_moves_hand_over_to_the_whole_shop(monkeypatch):
    sizes = []

    def without_a_step(timing, options, size, *_):
        sizes.append(size)
        return timing.solution, timing.makespan

    monkeypatch.setattr(sweeping, "_swept", without_a_step)
    shop = random_job_shop(20, 20)
    assert solve(shop, params={"window": 20}, iterations=2000, threads=1).iterations == 2000
    assert sizes == sorted(set(sizes))
    assert sizes[-2] <= shop.operations / 4 <= sizes[-1] < shop.operations / 2


def test_no_window_is_begun_once_the_run_is_stopped(monkeypatch):
    runs, walks, swept = [], [], sweeping._swept

    def spy(*arguments):
        runs.append(arguments[-1])
        return swept(*arguments)

    def stop_and_walk(*arguments):
        runs[-1].stop("time_limit")
        walks.append(walk := walk_in(*arguments))
        return walk

    monkeypatch.setattr(sweeping, "_swept", spy)
    monkeypatch.setattr(sweeping, "walk_in", stop_and_walk)
    solve(random_job_shop(20, 20), params={"window": 1}, iterations=10_000, threads=1)
    assert len(walks) == 1


@given(st.lists(st.tuples(st.integers(-20, 60), st.integers(0, 9)), min_size=1, max_size=6))
def test_fitting_agrees_with_the_max_min_formula_of_isotonic_regression(entries):
    wishes, duration = np.array(entries, np.float64).T.copy()
    count, work = len(entries), duration.cumsum() - duration / 2
    middles, pools = np.zeros(count), np.zeros((count, 3))
    sequence, ends = np.arange(count, dtype=np.uint32), np.array([0, count])
    squeezing._fit(wishes, duration, sequence, ends, duration.sum() + 7, pools, middles)

    def mean(first, last):
        return np.average((wishes - work)[first : last + 1], weights=duration[first : last + 1] + 1)

    idle = [
        max(min(mean(first, last) for last in range(at, count)) for first in range(at + 1))
        for at in range(count)
    ]
    assert middles == pytest.approx(work + np.clip(idle, 0, 7))


@given(job_shops())
def test_squeezing_gives_feasible_orders(instance):
    for (shop, order), makespan in islice(squeezing.squeezed(new_shop(instance), 2), 3):
        assert twins.is_order(shop, order)
        assert makespan == (earliest_starts(shop, order) + shop.duration[:-1]).max()


def test_squeezing_gives_up_where_no_schedule_is_that_short():
    assert len(list(islice(squeezing.squeezed(new_shop(random_job_shop(20, 20)), 1), 500))) < 200


def test_a_shop_with_no_time_to_spare_is_packed_without_a_gap():
    """In each period, the jobs take all machines in a new way."""
    random = np.random.default_rng(1)
    periods = [(random.permutation(40), int(random.integers(1, 99))) for _ in range(80)]
    shop = Instance.from_jobs([[(int(on[job]), time) for on, time in periods] for job in range(40)])
    result = solve(shop, iterations=20_000, threads=1)
    assert (result.makespan, result.status) == (sum(time for _, time in periods), "optimal")
