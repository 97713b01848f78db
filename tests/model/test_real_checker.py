"""The checker on shops with releases, lags, graphs, changeovers and calendars."""

from itertools import combinations, islice, pairwise, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shopsched import Instance, Schedule
from shopsched.model.checker import check
from shopsched.model.schedule import Entry
from tests.model.test_checker import kinds
from tests.real_shops import Rules, real_shops

CHAIN, PAIR = [[(0, 2), (1, 3)]], [[(0, 2)], [(0, 3)]]
FAMILIES = {"families": [["a"], ["b"]]}
HOURS = {"shifts": [(None, 2, 6)], "shift_period": 10}


@pytest.mark.parametrize(
    ("jobs", "details", "bad", "good", "kind"),
    [
        (CHAIN, {"releases": [1]}, [0, 2, 3, 6], [1, 3, 3, 6], "release"),
        (CHAIN, {"lags": [[1.5, 9]]}, [0, 2, 3, 6], [0, 2, 3.5, 6.5], "lag"),
        (CHAIN, {"after": [[[1], []]]}, [0, 2, 2, 5], [3, 5, 0, 3], "precedence"),
        (PAIR, {"after_jobs": [[1], []]}, [0, 2, 2, 5], [3, 5, 0, 3], "precedence"),
        (PAIR, {"changeovers": [(0, "0", "1", 4)]}, [0, 2, 5, 8], [0, 2, 6, 9], "changeover"),
        (PAIR, {"changeovers": [(None, None, "0", 1)]}, [0, 2, 3, 6], [3, 5, 0, 3], "changeover"),
        (
            PAIR,
            {"changeovers": [(None, "a", "b", 3)], **FAMILIES, **HOURS},
            [2, 4, 12, 15],
            [2, 4, 13, 16],
            "changeover",
        ),
        (CHAIN, HOURS, [1, 4, 4, 13], [2, 4, 4, 13], "closed_time"),
        (CHAIN, HOURS, [4, 7, 12, 15], [4, 6, 12, 15], "closed_time"),
        (CHAIN, {"downtime": [(1, 3, 5)]}, [0, 2, 2, 6], [0, 2, 2, 7], "wrong_duration"),
        ([[(0, 0)]], HOURS, [7, 7], [6, 6], "closed_time"),
    ],
)
def test_each_broken_rule_is_named(jobs, details, bad, good, kind):
    shop = Instance.from_jobs(jobs, **details)
    places = [(j, k, m) for j, job in enumerate(jobs) for k, (m, _) in enumerate(job)]

    def found(times):
        spans = zip(places, times[::2], times[1::2], strict=True)
        return kinds(shop, [Entry(*place, start, end) for place, start, end in spans])

    assert (found(bad), found(good)) == ([kind], [])


def fits_its_machine(rules, machine, queue, starts, ends):
    free = {None: 0, **ends}
    return all(
        free[a] <= starts[b]
        and rules.open_time(machine, free[a], starts[b]) >= rules.changeover(machine, a, b)
        for a, b in pairwise((None, *queue))
    )


def is_valid(rules, machines, starts, ends):
    for (job, step), machine in machines.items():
        start, end, work = starts[job, step], ends[job, step], rules.jobs[job][step][machine]
        ready = max([0, rules.release(job), *(ends[o] + lag for o, lag in rules.waits[job, step])])
        ends_well = rules.is_open(machine, end - 1) if work else end == start
        is_worked = rules.open_time(machine, start, end) == work and ends_well
        if not (start >= ready and rules.may_start(machine, start, work) and is_worked):
            return False
    queues = {m: [o for o in machines if machines[o] == m] for m in machines.values()}
    has_one_order = rules.shop.problem != "pfsp" or any(
        all(ends[a, k] <= starts[b, k] for a, b in combinations(order, 2) for _, k in machines)
        for order in permutations(range(len(rules.jobs)))
    )
    return has_one_order and all(
        any(fits_its_machine(rules, m, order, starts, ends) for order in permutations(queue))
        for m, queue in queues.items()
    )


@settings(max_examples=250)
@given(real_shops(shared_instants=True), st.data())
def test_the_checker_agrees_with_a_walk_tick_by_tick(shop, data):
    rules = Rules(shop)
    machines, starts, ends = data.draw(st.sampled_from([*islice(rules.earliest_schedules(), 4)]))
    for operation in data.draw(st.lists(st.sampled_from(rules.operations), max_size=2)):
        starts[operation] += (shift := data.draw(st.integers(-2, 3)))
        ends[operation] += shift + data.draw(st.sampled_from([0, 0, 0, 1, -1]))
    rows = [Entry(*o, machines[o], starts[o], ends[o]) for o in rules.operations]
    verdict = check(shop, Schedule.from_entries(data.draw(st.permutations(rows))))
    assert verdict.valid == is_valid(rules, machines, starts, ends)
    assert not verdict.valid or verdict.value == rules.score(ends)[0]


def test_thousands_of_operations_of_no_length_at_one_instant_find_their_order():
    jobs = 3000
    families = [["a"], *[["b"]] * (jobs - 2), ["a"]]
    shop = Instance.from_jobs([[(0, 0)]] * jobs, families=families, changeovers=[(0, "a", "b", 1)])
    assert check(shop, Schedule.from_starts(shop, np.zeros(jobs, np.int64)))
