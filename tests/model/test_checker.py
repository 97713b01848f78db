from itertools import combinations, pairwise, permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shopsched import Instance, Schedule, load
from shopsched.model.checker import check
from shopsched.model.schedule import Entry
from tests.shops import job_shops

SHOP = Instance.from_jobs([[(0, 3), (1, 2)], [(1, 2), {0: 4, 1: 6}]])
GOOD = [Entry(0, 0, 0, 0, 3), Entry(0, 1, 1, 3, 5), Entry(1, 0, 1, 0, 2), Entry(1, 1, 0, 3, 7)]


def kinds(instance, entries, makespan=None):
    verdict = check(instance, Schedule.from_entries(entries), makespan)
    assert bool(verdict) == verdict.valid == (not verdict.violations)
    return [violation.kind for violation in verdict.violations]


def changed(at, **fields):
    return [entry._replace(**fields) if k == at else entry for k, entry in enumerate(GOOD)]


def test_a_good_schedule_passes_in_any_row_order():
    assert all(kinds(SHOP, rows, makespan=7) == [] for rows in permutations(GOOD))


@pytest.mark.parametrize(
    ("entries", "kind"),
    [
        (GOOD[:3], "missing_operation"),
        ([*GOOD, GOOD[0]], "repeated_operation"),
        ([*GOOD, Entry(2, 0, 0, 9, 10)], "unknown_operation"),
        ([*GOOD, Entry(0, 2, 0, 9, 10)], "unknown_operation"),
        ([*GOOD, Entry(-1, 0, 0, 9, 10)], "unknown_operation"),
        ([*GOOD, Entry(1, -1, 0, 9, 10)], "unknown_operation"),
        (changed(1, machine=5), "wrong_machine"),
        (changed(1, machine=-1), "wrong_machine"),
        (changed(3, end=8), "wrong_duration"),
        (changed(3, machine=1, start=5, end=9), "wrong_duration"),
        (changed(2, start=-1, end=1), "negative_start"),
        (changed(1, start=2, end=4), "precedence"),
        (changed(3, start=2, end=6), "overlap"),
    ],
)
def test_each_fault_is_named_and_nothing_else(entries, kind):
    assert kinds(SHOP, entries) == [kind]


def test_an_empty_schedule_misses_everything():
    assert kinds(SHOP, []) == ["missing_operation"] * 4


@pytest.mark.parametrize("claimed", [0, 6, 8])
def test_a_misreported_makespan(claimed):
    assert kinds(SHOP, GOOD, claimed) == ["wrong_makespan"]


def test_an_overlap_names_the_operation_that_holds_the_machine():
    shop = load(Instance.from_jobs([[(0, 9)], [(0, 1)], [(0, 1)]]), problem="jsp")
    entries = [Entry(0, 0, 0, 0, 9), Entry(1, 0, 0, 1, 2), Entry(2, 0, 0, 5, 6)]
    assert check(shop, Schedule.from_entries(entries)).violations[1].message == (
        "job 0 operation 0 (0 to 9) and job 2 operation 0 (5 to 6) overlap on machine 0"
    )


@pytest.mark.parametrize(("moment", "faults"), [(1, []), (2, ["overlap"]), (5, [])])
def test_a_zero_length_operation_takes_its_turn(moment, faults):
    shop = Instance.from_jobs([[(0, 4)], [(0, 0)]])
    assert kinds(shop, [Entry(0, 0, 0, 1, 5), Entry(1, 0, 0, moment, moment)]) == faults


def test_overtaking_is_a_fault_in_a_flow_shop_only():
    shop = Instance.from_jobs([[(0, 1), (1, 1)], [(0, 1), (1, 1)]])
    rows = [Entry(0, 0, 0, 0, 1), Entry(1, 0, 0, 1, 2), Entry(1, 1, 1, 2, 3), Entry(0, 1, 1, 3, 4)]
    assert kinds(shop, rows) == ["job_order"]
    assert kinds(load(shop, problem="jsp"), rows) == []


@settings(max_examples=300)
@given(job_shops(most_jobs=3, most_operations=2), st.data())
def test_the_checker_agrees_with_the_definition(shop, data):
    rows = []
    for job, operations in enumerate(shop.to_jobs()):
        for step, [(machine, duration)] in enumerate(map(dict.items, operations)):
            start = data.draw(st.integers(0, 4)) + 3 * step
            rows.append(Entry(job, step, machine, start, start + duration))
    found = kinds(shop, rows)
    assert ("precedence" in found) == any(
        a.job == b.job and a.end > b.start for a, b in pairwise(rows)
    )
    assert ("overlap" in found) == any(
        a.machine == b.machine and a.end > b.start and b.end > a.start
        for a, b in combinations(rows, 2)
    )


@settings(max_examples=300)
@given(st.lists(st.tuples(*[st.integers(0, 1)] * 3), min_size=3, max_size=3), st.data())
def test_job_order_is_judged_right_when_zero_lengths_tie(times, data):
    shop = Instance.from_jobs([list(enumerate(job)) for job in times])
    placed, ready = {}, [0, 0, 0]
    for stage in range(3):
        free = 0
        for job in data.draw(st.permutations(range(3))):
            start = max(free, ready[job])
            free = ready[job] = start + times[job][stage]
            placed[job, stage] = Entry(job, stage, stage, start, free)
    has_one_order = any(
        all(placed[a, k].end <= placed[b, k].start for a, b in pairwise(order) for k in range(3))
        for order in permutations(range(3))
    )
    assert set(kinds(shop, placed.values())) == (set() if has_one_order else {"job_order"})


def test_messages_give_a_machines_name():
    shop = Instance.from_jobs([[(0, 2)], [(0, 2)]])
    place = {"operation": 0, "machine": 0, "machine_name": "Saw", "start": 0, "end": 2}
    [violation] = check(
        shop, Schedule.from_records([{"job": job, **place} for job in (0, 1)])
    ).violations
    assert violation.message.endswith("overlap on machine 0 (Saw)")
