import random
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shopsched import Instance, load
from shopsched.model.bounds import lower_bound
from shopsched.model.groups import components
from shopsched.model.objectives import OBJECTIVES
from tests.real_shops import optimum, real_shops
from tests.shops import flexible_optimum, flexible_shops, job_shop_optimum, job_shops


def _between(head, choices, tail, own_machine):
    return [(own_machine, head), choices, (own_machine, tail)]


@pytest.mark.parametrize(
    ("jobs", "bound"),
    [
        pytest.param([[(0, 5), (1, 5)], [(1, 1), (0, 1)]], 10, id="longest job"),
        pytest.param(
            [[(0, 2), (1, 5), (2, 3)], [(2, 1), (1, 6), (0, 4)]], 1 + 11 + 3, id="machine"
        ),
        pytest.param(
            [[(0, 1)], _between(4, (0, 5), 7, 1), _between(6, (0, 6), 3, 2)],
            4 + 11 + 3,
            id="without the operation that has no head or tail",
        ),
        pytest.param([[{0: 3, 1: 3}]] * 2 + [[{0: 1, 1: 1}]], 4, id="even share"),
        pytest.param([[{0: 3, 1: 3}]] * 3, 6, id="a multiple of all times"),
        pytest.param(
            [_between(head, {0: 9, 1: 9}, 1, 2 + head) for head in (0, 4, 5, 6)],
            (0 + 4 + 36 + 1 + 1) // 2,
            id="a head and a tail for each machine",
        ),
        pytest.param(
            [[{0: 5, 1: 5}], [(0, 4)], [(1, 4)], [{1: 1, 2: 1}]], 7, id="within a set of choices"
        ),
        pytest.param([[{0: 1, 1: 3}]] * 8, 6, id="a slower machine"),
        pytest.param([[(0, 0)]], 0, id="no work"),
    ],
)
def test_each_bound_worked_by_hand(jobs, bound):
    assert lower_bound(Instance.from_jobs(jobs, machines=9)) == bound


@given(job_shops(most_jobs=3, most_operations=2))
def test_the_bound_holds_for_job_shops(shop):
    assert lower_bound(shop) <= job_shop_optimum(shop)


@given(flexible_shops(), st.sampled_from([1, 4, 1000]))
def test_the_bound_holds_for_flexible_shops_in_any_unit(shop, parts):
    jobs = [[{m: t / parts for m, t in each.items()} for each in job] for job in shop.to_jobs()]
    assert lower_bound(Instance.from_jobs(jobs)) <= flexible_optimum(shop) / parts


@pytest.mark.parametrize("objective", OBJECTIVES)
@settings(max_examples=80)
@given(data=st.data())
def test_the_bound_holds_for_real_shops(objective, data):
    shop = data.draw(real_shops(objectives=[objective], shared_instants=True))
    assert lower_bound(shop, objective) <= optimum(shop)[0]


def _least_lateness(choices, releases, dues):
    """Of jobs with one operation, by keeping every way that a machine could take each subset."""
    jobs, best = range(len(choices)), {frozenset(): -np.inf}
    for machine in range(1 + max(map(max, choices))):
        ways = {(done, 0, late) for done, late in best.items()}
        while ways:
            ways = {
                (done | {job}, end, max(late, end - dues[job]))
                for done, free, late in ways
                for job in jobs
                if job not in done and machine in choices[job]
                for end in [max(free, releases[job]) + choices[job][machine]]
            }
            for done, _, late in ways:
                best[done] = min(best.get(done, np.inf), late)
    return best[frozenset(jobs)]


def test_the_bound_holds_and_is_often_reached_where_many_jobs_share_machines():
    draw, reached = random.Random(1), 0
    for _ in range(300):
        machines, longest = range(draw.randint(2, 3)), draw.choice([2, 9])
        sets = [each for size in (1, 2, 3) for each in combinations(machines, size)]
        choices = [
            {m: draw.randint(0, longest) + 2 * m for m in draw.choice(sets)} for _ in range(6)
        ]
        releases, dues = ([draw.choice([0, 1, 2, 7]) for _ in choices] for _ in range(2))
        shop = Instance.from_jobs(([each] for each in choices), releases=releases, due_dates=dues)
        bound, best = lower_bound(shop, "max-lateness"), _least_lateness(choices, releases, dues)
        assert bound <= best
        reached += bound == best
    assert reached > 150


@pytest.mark.parametrize(
    ("objective", "bound"),
    [("makespan", 13), ("tardiness", 2), ("flow-time", 14), ("max-lateness", 4), ("late-jobs", 2)],
)
def test_bounds_count_closed_time(objective, bound):
    terms = {"due_dates": [4, 9], "weights": [2, 1], "shifts": [(0, 2, 6)], "shift_period": 10}
    assert lower_bound(Instance.from_jobs([[(0, 3)], [(0, 2)]], **terms), objective) == bound


def test_the_largest_and_the_finest_times_together_do_not_overflow():
    releases = [0.000001, *[9e11] * 40]
    shop = Instance.from_jobs([[dict.fromkeys(range(20), 1)]] * 41, releases=releases)
    assert 9e11 + 1 <= lower_bound(shop) <= 9e11 + 2


def test_work_centres_bound_a_benchmark(shared):
    shop = load("behnke51")
    assert 0.95 * shop.best_known < lower_bound(shop) <= shop.best_known


def test_machines_are_linked_through_any_chain_of_choices():
    chain = random.Random(1).sample(range(1, 200), 199)
    jobs = [[dict.fromkeys(chain[at : at + 2], 1)] for at in range(198)]
    found = components(Instance.from_jobs([*jobs, [(0, 1)]], machines=201))
    assert found.tolist() == [0, *[1] * 199, 200]
