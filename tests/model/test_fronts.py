from dataclasses import replace

import pytest

from shopsched import InputError, Instance, Point, Schedule, load
from shopsched.catalog.recipe import with_objective_data
from shopsched.model.fronts import choose, front_violations, is_needed, measure

# Machine 2 stays unused.
SHOP = Instance.from_jobs(
    [[{0: 3, 1: 4}, (1, 2)], [(0, 2)]],
    machines=3,
    due_dates=[4, 10],
    processing_power=[2, 3, 9],
    idle_power=[1, 0.5, 0.25],
)


def schedule(*rows):
    fields = ("job", "operation", "machine", "start", "end")
    return Schedule.from_records(dict(zip(fields, row, strict=True)) for row in rows)


FAST = schedule((0, 0, 0, 0, 3), (0, 1, 1, 3, 5), (1, 0, 0, 3, 5))
SLOW = schedule((0, 0, 1, 0, 4), (0, 1, 1, 4, 6), (1, 0, 0, 0, 2))


def test_the_four_objectives_worked_out():
    assert measure(SHOP, FAST).objectives == (5, 1, 2 * 5 + 3 * 2 + 0.5 * 3 + 0.25 * 5, 5)
    assert measure(SHOP, SLOW).objectives == (6, 2, 2 * 2 + 1 * 4 + 3 * 6 + 0.25 * 6, 6)


def test_a_job_without_a_due_date_is_never_late():
    assert measure(replace(SHOP, due_dates=(None, 10)), FAST).max_tardiness == 0


def test_the_checker_names_what_is_wrong_with_a_front():
    fast, slow = measure(SHOP, FAST), measure(SHOP, SLOW)
    broken = fast._replace(schedule=schedule((0, 0, 0, 0, 3)))
    for front, kinds in [
        ([fast], []),
        ([fast._replace(energy=18.7)], ["wrong_objective"]),
        ([fast, slow], ["dominated_point"]),
        ([fast, fast], ["dominated_point"]),
        ([broken], ["missing_operation"] * 2),
    ]:
        assert [violation.kind for violation in front_violations(SHOP, front)] == kinds


def test_needed_points():
    assert is_needed([(1, 3), (2, 2), (2, 3), (1, 3), (0, 9)]) == [True, True, False, False, True]


def test_picking():
    rows = [(10, 9, 50, 8), (12, 4, 44, 7), (20, 0, 40, 9), (20, 5, 60, 6)]
    front = [Point(*row, FAST) for row in rows]
    picks = ["makespan", "balanced", "max-tardiness", "ENERGY", "max_workload", 1, "3"]
    assert [front.index(choose(front, pick)) for pick in picks] == [0, 1, 2, 2, 3, 1, 3]
    with pytest.raises(InputError, match="from 0 to 3"):
        choose(front, 4)


def test_the_recipe_fills_only_what_is_missing():
    drawn = with_objective_data(replace(SHOP, processing_power=None), seed=5)
    assert (drawn.due_dates, drawn.idle_power) == (SHOP.due_dates, SHOP.idle_power)
    assert all(2 <= power <= 4 for power in drawn.processing_power)


def test_the_recipe_never_changes():
    bare = Instance.from_jobs(SHOP.to_jobs())
    drawn = with_objective_data(bare, seed=1)
    # Python's first draws for seed 1 are 0.134, 0.847, 0.764 and 0.255.
    assert drawn.details() == {
        "due_dates": (6.4, 2.85),
        "processing_power": (3.53, 2.51),
        "idle_power": (1, 1),
    }
    assert with_objective_data(bare, seed=2).due_dates != drawn.due_dates


def test_due_dates_follow_table_1(shared):
    shop = with_objective_data(load("mk06"), seed=1)
    longest = [sum(max(choices.values()) for choices in job) for job in shop.to_jobs()]
    assert all(0.3 <= due / work <= 0.5 for due, work in zip(shop.due_dates, longest, strict=True))
    assert len(shop.idle_power) == 15
