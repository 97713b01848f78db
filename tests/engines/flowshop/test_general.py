"""One job order with any objective, releases and changeovers."""

import gc
import multiprocessing
import random
from itertools import permutations

import numba
import numpy as np
import pytest
from hypothesis import given, settings

from shopsched import InputError, Instance, load, solve
from shopsched.engines.flowshop import width
from shopsched.engines.flowshop.beam import sweep
from shopsched.engines.flowshop.costs import new_terms
from shopsched.engines.flowshop.general import changeover_moves, positions
from shopsched.engines.flowshop.general import shop as shop_data
from shopsched.engines.flowshop.kit import kit_for
from shopsched.engines.flowshop.reinsertion import GOAL, MAKESPAN, SOURCE
from shopsched.model.objectives import OBJECTIVES
from shopsched.search.jit import kernel
from shopsched.search.lanes import WIDTH
from shopsched.solver.registry import find_algorithm
from shopsched.solver.warm_up import warm_up
from tests.real_shops import Rules, optimum, real_shops, score
from tests.runs import new_meter

price_positions, price_group = map(
    kernel, (positions.price_positions, changeover_moves.price_group)
)

GOALS = [*OBJECTIVES, "makespan,flow-time", "late-jobs,tardiness", "flow-time,max-lateness"]
MIXES = [(), ("releases",), ("changeovers",), ("releases", "changeovers")]
tiny_shops = real_shops(problems=("pfsp",), features=("releases", "changeovers"))


def random_shop(jobs, objective, features=MIXES[-1], scale=1, seed=0, stages=3):
    """Families differ by stage, and changeovers ignore the triangle inequality."""
    draw, families = random.Random(seed), [None, *"abcd"]
    details = {
        "due_dates": [None] + [scale * draw.randint(-9, 12 * jobs) for _ in range(jobs - 1)],
        "weights": [draw.randint(0, 5) for _ in range(jobs)],
    }
    if "releases" in features:
        details["releases"] = [scale * draw.randint(-3, 5 * jobs) for _ in range(jobs)]
    if "changeovers" in features:
        details["families"] = [draw.choices("abcdz", k=stages) for _ in range(jobs)]
        details["changeovers"] = [
            (machine, before, after, scale * draw.choice([0, 1, 4, 30]))
            for machine in range(stages)
            for before in families
            for after in families[1:]
        ]
    route = draw.sample(range(stages), stages)
    work = [[(machine, draw.randint(1, 20)) for machine in route] for _ in range(jobs)]
    return load(Instance.from_jobs(work, **details), problem="pfsp", objective=objective)


def plain_score(rules, order):
    """Of a whole or partial order, in the plain recurrence."""
    free, done, before = {}, {}, None
    for job in order:
        end = max(rules.release(job), 0)
        for step, choices in enumerate(rules.jobs[job]):
            [(machine, work)] = choices.items()
            wait = rules.changeover(
                machine, None if before is None else (before, step), (job, step)
            )
            end = free[step] = max(end, free.get(step, 0) + wait) + work
        done[job], before = end, job
    shop = rules.shop
    late = {j: end - shop.due_dates[j] for j, end in done.items() if shop.due_dates[j] is not None}
    values = {
        "makespan": max(done.values()),
        "tardiness": sum(shop.weights[j] * max(by, 0) for j, by in late.items()),
        "flow-time": sum(shop.weights[j] * (end - rules.release(j)) for j, end in done.items()),
        "max-lateness": max(late.values(), default=-np.inf),
        "late-jobs": sum(shop.weights[j] for j, by in late.items() if by > 0),
    }
    value, *tie = (values[name] for name in shop.objectives)
    return value, sum(tie)


def best_of_all_orders(shop):
    rules = Rules(shop)
    return min(plain_score(rules, order) for order in permutations(range(shop.jobs)))


def insertions(rules, order, job):
    return [plain_score(rules, [*order[:at], job, *order[at:]]) for at in range(len(order) + 1)]


def check_positions(shop):
    """One pricer sees several orders, so that its stored prefix is part right and part wrong."""
    rules, work, draw = Rules(shop), kit_for(shop).new_pricer(), random.Random(1)
    offsets = [terms.offset for terms in new_terms(shop)]
    job, *order = draw.sample(range(shop.jobs), shop.jobs)
    for first in (0, 20, 38, 1):
        order.insert(draw.randrange(len(order)), order.pop())
        price_positions(work, np.array(order, np.uint32), job, first)
        expected = insertions(rules, order, job)[first : first + WIDTH]
        assert [*map(tuple, (work.costs.T - offsets).tolist())][: len(expected)] == expected


@pytest.mark.kernels
@pytest.mark.parametrize("features", MIXES[1:])
@pytest.mark.parametrize("objective", GOALS)
def test_positions_agree_with_the_plain_recurrence(objective, features):
    check_positions(random_shop(40, objective, features))


@pytest.mark.parametrize(("scale", "widths"), [(10**4, width.MEDIUM), (10**8, width.WIDE)])
def test_long_times_get_wider_lanes(scale, widths):
    shop = random_shop(40, "tardiness,flow-time", scale=scale)
    assert width.widths_for(shop) == widths
    check_positions(shop)


def test_large_weights_or_far_due_dates_get_wider_sums():
    jobs = [[(0, 100)]] * 3
    for details in ({"due_dates": [0] * 3, "weights": [10**7] * 3}, {"due_dates": [0, 0, 2**31]}):
        shop = load(Instance.from_jobs(jobs, **details), problem="pfsp", objective="tardiness")
        assert width.widths_for(shop) == width.MEDIUM


@pytest.mark.parametrize("seed", range(5))
def test_no_order_exceeds_the_ceiling(seed):
    shop = random_shop(5, "makespan", seed=seed)
    worst, _ = max(plain_score(Rules(shop), order) for order in permutations(range(5)))
    assert worst <= width.makespan_ceiling(shop)


@pytest.mark.kernels
@pytest.mark.parametrize(("jobs", "kept"), [(2, 2), (5, 3), (40, 37)])
def test_changeover_moves_agree_with_the_plain_recurrence(jobs, kept):
    shop = random_shop(jobs, "makespan", ["changeovers"])
    rules, work = Rules(shop), kit_for(shop).new_descent()
    order = random.Random(1).sample(range(jobs), kept)
    for group, members in enumerate(work.groups.jobs.tolist()):
        price_group(work, np.array(order, np.uint32), group, kept // 2)
        moves = work.moves[[SOURCE, GOAL, MAKESPAN]].T.tolist()
        for job, (source, goal, makespan) in zip(members, moves, strict=True):
            if job not in order:
                assert makespan == work.unpriced
                continue
            prices = insertions(rules, [other for other in order if other != job], job)
            assert order[source] == job
            assert goal != source
            assert (makespan, 0) == prices[goal] == min(prices[:source] + prices[source + 1 :])


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_neh_agrees_with_its_twin(objective):
    shop = random_shop(36, objective)
    rules, order = Rules(shop), []
    work = shop.choice_durations.reshape(shop.jobs, -1).sum(axis=1)
    key = {
        "makespan": lambda job: -work[job],
        "flow-time": lambda job: work[job] / shop.weights[job] if shop.weights[job] else np.inf,
    }.get(objective, lambda job: np.inf if shop.due_dates[job] is None else shop.due_dates[job])
    for job in sorted(range(shop.jobs), key=key):
        prices = insertions(rules, order, job)
        order.insert(prices.index(min(prices)), job)
    assert score(solve(shop, "neh")) == plain_score(rules, order)


@pytest.mark.kernels
@settings(max_examples=120)
@given(tiny_shops)
def test_auto_agrees_with_the_brute_force_of_all_shops(shop):
    result = solve(shop, iterations=10_000, threads=2, target="none")
    assert (result.algorithm, result.status) == ("beam-ig", "optimal")
    assert score(result) == optimum(shop)


@pytest.mark.kernels
@pytest.mark.parametrize("features", MIXES)
@pytest.mark.parametrize("objective", GOALS)
def test_beam_proves_and_ig_finds_the_best_of_all_orders(objective, features):
    shop = random_shop(6, objective, features, seed=len(objective))
    proved = solve(shop, "beam", iterations=10**5, threads=2, target="none")
    found = solve(shop, "ig", iterations=300, threads=1, target="none")
    assert (proved.status, proved.stop_reason) == ("optimal", "completed")
    assert score(proved) == score(found) == best_of_all_orders(shop)


def test_a_proof_tells_costs_apart_that_floats_cannot():
    shop = random_shop(6, "flow-time,tardiness", scale=10**8)
    assert score(solve(shop, iterations=10**5, target="none")) == best_of_all_orders(shop)


@pytest.mark.kernels
@pytest.mark.parametrize("nodes", [1, 40, 720])
def test_only_a_pass_that_drops_nothing_is_exact(nodes):
    shop = random_shop(6, "tardiness")
    [tree, *_], dtype = kit_for(shop).new_trees(np.arange(6, dtype=np.uint32))
    each = sweep.new_sweep(tree, dtype, nodes, weight=1.0)
    sweep.advance(tree, each, (10**9, 0), new_meter(), 10**9)
    found = plain_score(Rules(shop), sweep.found_order(tree, each).tolist())
    assert found == tuple(each.work.record[:2])
    assert each.state[sweep.HAS_DROPPED] == (nodes < 720)
    assert nodes < 720 or found == best_of_all_orders(shop)


def test_a_search_that_cannot_finish_claims_no_proof():
    result = solve(random_shop(30, "flow-time"), iterations=2000, threads=2)
    assert (result.status, result.stop_reason) == ("feasible", "iterations")


def test_same_seed_same_result_and_an_initial_schedule_is_kept():
    shop = random_shop(40, "tardiness")
    first, again = (solve(shop, iterations=600, threads=3) for _ in range(2))
    assert first.schedule == again.schedule
    assert score(solve(shop, initial=first, iterations=1)) == score(first)
    assert score(first) < score(solve(shop, iterations=1))


def test_times_and_weights_with_decimals():
    jobs = [[(0, 1.5), (1, 2)], [(0, 2), (1, 0.25)], [(0, 1), (1, 1)]]
    details = {"releases": [0, 0.1, 0], "weights": [1, 2.5, 1]}
    shop = Instance.from_jobs(jobs, changeovers=[(0, None, "2", 0.5)], **details)
    result = solve(shop, problem="pfsp", objective="flow-time", iterations=1000)
    # In the order 1, 2, 0 they end at 2.35, 4.1 and 6.6.
    assert (result.status, result.value) == ("optimal", 2.5 * 2.25 + 4.1 + 6.6)


@pytest.mark.parametrize(
    ("feature", "details"),
    [
        ("lags", {"lags": [[1, 0]]}),
        ("shifts", {"shifts": [(None, 0, 5)], "shift_period": 8}),
        ("downtime", {"downtime": [(0, 1, 2)]}),
    ],
)
def test_other_features_are_refused_by_name(feature, details):
    shop = Instance.from_jobs([[(0, 1), (1, 2)]], **details)
    with pytest.raises(InputError, match=f"cannot honour its {feature}"):
        solve(shop, problem="pfsp")


def test_too_large_a_table_of_changeovers_is_refused(monkeypatch):
    monkeypatch.setattr(shop_data, "_MOST_CHANGEOVERS", 100)
    with pytest.raises(InputError, match="too many for one job order"):
        solve(random_shop(20, "makespan"), "neh")


def kernels_missed_by_the_warm_up():
    def signatures():
        kernels = (k for k in gc.get_objects() if isinstance(k, numba.core.dispatcher.Dispatcher))
        return sum(len(kernel.overloads) for kernel in kernels)

    missed, algorithm = 0, find_algorithm("beam-ig")
    for shop in (
        random_shop(12, "makespan", ["changeovers"]),
        random_shop(12, "late-jobs", []),
        random_shop(12, "tardiness", scale=10**8),
    ):
        warm_up(algorithm, shop, algorithm.parameters())
        missed -= signatures()
        solve(shop, iterations=500, target="none")
        missed += signatures()
    return missed


def test_the_warm_up_reaches_every_kernel():
    """In a process where no earlier test has loaded them."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(kernels_missed_by_the_warm_up) == 0
