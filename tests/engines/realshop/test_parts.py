"""The search's own calendars, changeovers and rules, beside the model's and worked examples."""

import random

import numpy as np
import pytest
from hypothesis import given, settings

from shopsched import InputError, Instance, load, solve
from shopsched.engines.realshop import changeovers, graph, trial
from shopsched.engines.realshop.backlog import Rule
from shopsched.engines.realshop.crew import Crew, Round
from shopsched.engines.realshop.dispatcher import dispatched, dispatched_in_time
from shopsched.engines.realshop.problem import Problem
from shopsched.search.budget import Budget
from shopsched.search.run import Run
from tests.real_shops import Rules, real_shops
from tests.shops import sample_shop, seeds

pytestmark = pytest.mark.kernels


@settings(max_examples=100)
@given(real_shops(problems=("fjsp", "jsp")), seeds)
def test_moves_leave_each_operation_as_early_as_a_plain_walk_has_it(shop, seed):
    problem, run = Problem(shop), Run(Budget(iterations=300), None, seed, 1)
    crew = Crew(problem, run)
    crew.anneal_from([problem.first_come], Round(1, 300, 1e3, 1e3))
    nodes, rules = crew._walks[0].nodes, Rules(shop)
    named = dict(enumerate(rules.operations))
    machines = {name: int(nodes["machine"][at]) for at, name in named.items()}
    previous = {name: named.get(int(nodes["prev"][at])) for at, name in named.items()}
    _, ends = rules._settle(machines, previous, rules.waits, rules._placed, 100)
    plain = [ends[name] for name in rules.operations]
    timed = graph.schedule_of(shop, problem.shop, nodes).end.tolist()
    # Operations of no length can form a cycle, which may hold them later than need be.
    assert timed == plain or (0 in shop.choice_durations and min(np.subtract(timed, plain)) >= 0)
    assert not crew._walks[0].trial.waiting[: trial.spare_position(problem.shop) // 64].any()


def test_few_changeovers_among_many_families_take_little_room():
    jobs, draw = 3000, random.Random(1)
    pairs = {(str(draw.randrange(jobs)), str(job)): 1 + job % 7 for job in range(jobs)}
    listed = [(None, *pair, time) for pair, time in pairs.items()]
    shop = Instance.from_jobs([[(0, 1)]] * jobs, changeovers=listed)
    table, row, column, _ = changeovers.new_layout(shop)
    assert table.durations.size <= jobs + 1
    for before, after in [*list(pairs)[:50], ("0", "0"), ("2999", "17")]:
        key = row[int(before)] + column[int(after)]
        assert changeovers.changeover(table, key) == pairs.get((before, after), 0)
    assert solve(shop, iterations=2000).makespan == jobs


@pytest.mark.parametrize(
    ("rule", "order"),
    [("edd", [1, 0, 2]), ("slack", [0, 1, 2]), ("atc", [2, 1, 0]), ("spt", [1, 2, 0])],
)
def test_rules_on_one_machine(rule, order):
    # The slacks are −4, 2 and 3, and weight over duration is 1/9, 1 and 4.
    shop = Instance.from_jobs(
        [[(0, 9)], [(0, 1)], [(0, 3)]], due_dates=[5, 3, 6], weights=[1, 1, 12]
    )
    result = solve(shop, "dispatch", objective="tardiness", params={"rule": rule})
    assert result.schedule.start.argsort().tolist() == order


def test_atc_keeps_a_family_together():
    families, setups = [["a"], ["b"], ["a"]], [(None, "a", "b", 5), (None, "b", "a", 5)]
    jobs = [[(0, 2)], [(0, 3)], [(0, 4)]]
    shop = Instance.from_jobs(jobs, due_dates=[0] * 3, families=families, changeovers=setups)
    result = solve(shop, "dispatch", objective="tardiness", params={"rule": "atc"})
    assert result.schedule.start.tolist() == [0, 11, 2]


def test_years_in_seconds_need_no_room_for_each_second():
    day = ("Mon-Fri", "06:00", "14:00")
    weeks = Instance.from_jobs(
        [[(0, 40 * 3600)]] * 520, shifts=[(0, *day)], unit="s", start="2027-01-04"
    )
    assert Problem(weeks).shop.spells.nbytes < 10**7
    assert max(solve(weeks, iterations=100).schedule.end_at) == "2036-12-19T14:00:00"


def test_a_horizon_of_too_many_shifts_is_refused():
    shop = Instance.from_jobs([[(0, 10**8)]], shifts=[(0, 0, 1)], shift_period=2)
    with pytest.raises(InputError, match="horizon is past the limit"):
        solve(shop, iterations=1)


@pytest.mark.parametrize("objective", ["tardiness", "late-jobs", "max-lateness", "flow-time"])
def test_the_search_beats_every_rule_and_repeats_itself(objective):
    jobs = sample_shop("fjsp").to_jobs()
    shop = load(Instance.from_jobs(jobs, due_dates=range(250, 490, 20)), objective=objective)
    first, again = (solve(shop, iterations=200_000, threads=2) for _ in range(2))
    rules = (
        solve(shop, "dispatch", params={"rule": rule}) for rule in ("edd", "slack", "atc", "spt")
    )
    assert (first.algorithm, first.schedule) == ("planner", again.schedule)
    assert first.value < min(result.value for result in rules)


def test_an_algorithm_refuses_by_name_what_it_cannot_honour():
    shop = Instance.from_jobs([[(0, 1), (1, 2)], [(1, 1)]], lags=[[3, 0], [0]], due_dates=[1, 1])
    with pytest.raises(InputError, match=r"tspr .* cannot honour its lags; use .*planner"):
        solve(shop, "tspr")
    with pytest.raises(InputError, match="cannot honour the objective flow-time"):
        solve("ft06", "hicats", objective="flow-time")


@pytest.mark.parametrize("slack_rate", [0.0, 0.25])
def test_a_long_queue_is_served_as_a_plain_search_of_it_would_be(slack_rate):
    draw, jobs = np.random.default_rng(1), 1500
    release, work = draw.integers(500, size=jobs), draw.integers(1, 4, jobs)
    urgency, latest = (draw.integers(most, size=jobs).astype(float) for most in (200, 3000))
    shop = Instance.from_jobs([[(0, each)] for each in work], releases=release)
    problem = Problem(shop)
    nodes = dispatched(problem.shop, problem.empty, Rule(urgency, latest, slack_rate, 0.0))
    left, ends, time = np.lexsort((-urgency, release)), np.zeros(jobs, int), 0
    while len(left):
        time = max(time, release[left[0]])
        ready = left[release[left] <= time]
        job = ready[(urgency[ready] - slack_rate * (latest[ready] - time).clip(0)).argmax()]
        ends[job] = time = time + work[job]
        left = left[left != job]
    assert nodes["end"][:jobs].tolist() == ends.tolist()


def test_an_urgent_job_overtakes_a_long_queue_with_changeovers():
    jobs = 3000
    shop = Instance.from_jobs(
        [[(0, 5)]] * jobs,
        releases=[*[0] * (jobs - 1), 10],
        due_dates=[*[10**6] * (jobs - 1), 30],
        families=[["a"], ["b"]] * (jobs // 2),
        changeovers=[(None, "a", "b", 2), (None, "b", "a", 2)],
    )
    result = solve(shop, "planner", problem="jsp", objective="tardiness", time_limit=1e-9)
    assert result.value == 0
    assert result.makespan < 5.01 * jobs


def test_a_further_rule_is_given_up_once_the_run_is_stopped():
    problem, run = Problem(shop := sample_shop("jsp")), Run(Budget(), None, 1, 1)
    given = problem.shop, problem.empty, Rule(*np.zeros((2, shop.operations)), 0.0, 0.0)
    assert (dispatched_in_time(*given, run.meter) == problem.first_come).all()
    run.stop("time_limit")
    assert dispatched_in_time(*given, run.meter) is None
