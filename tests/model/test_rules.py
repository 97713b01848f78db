import pytest
from hypothesis import given

from shopsched import InputError, Instance, load
from shopsched.model.objectives import checked_objective
from tests.real_shops import Rules, real_shops

JOBS = [[(0, 2), (1, 3)], [(1, 1)]]
# From a Wednesday morning.
DATED = {"start": "2027-01-06 06:00", "unit": "h"}


def test_weekly_shifts_count_from_the_start():
    shifts = [(0, "Tue-Wed", "22:00", "07:00"), (None, "Sun", "00:00", "24:00")]
    shop = Instance.from_jobs(JOBS, shifts=shifts, **DATED)
    assert shop.shifts == ((0, 160, 169), (0, 16, 25), (None, 90, 114))
    assert shop.shift_period == 168


def test_time_0_is_the_earliest_release():
    dates = {"releases": ["2027-01-05", "2027-01-04 12:00"], "due_dates": ["2027-01-05", None]}
    shop = Instance.from_jobs(JOBS, unit="h", downtime=[(0, "2027-01-06", "2027-01-06")], **dates)
    assert (shop.releases, shop.due_dates, shop.downtime) == ((12, 0), (36, None), ((0, 36, 60),))


def test_rules_that_ask_for_nothing_are_no_features():
    empty = {"releases": [0, -1], "lags": [[0, 0], [0]], "changeovers": [(None, "0", "1", 0)]}
    shop = Instance.from_jobs(JOBS, after=[[[], [0]], None], after_jobs=[[], []], **empty)
    assert shop.features() == ()


@pytest.mark.parametrize(
    ("details", "cause"),
    [
        ({"after_jobs": [[1], [0]], "job_names": ["A", "B"]}, "cycle: A after B after A"),
        ({"after_jobs": [[0], []]}, "cycle: 0 after 0"),
        ({"after": [[[1], [0]], None], "steps": [["10", "20"], ["10"]]}, "cycle: 10 after 20"),
        ({"after": [[[2], []], None]}, r"after\[0\]: there is no operation 2"),
        ({"after_jobs": [[], [5]]}, r"after_jobs\[1\]: there is no job 5"),
        ({"lags": [[1], [1]]}, r"lags\[0\]: must list a value for each of 2 operations"),
        ({"weights": [1, -1]}, r"weights\[1\]: cannot hold -1"),
        ({"releases": ["2027-01-04", 0]}, "a date needs the shop's start and its unit"),
        ({"changeovers": [(7, "a", "b", 1)]}, "there is no machine 7"),
        ({"changeovers": [(0, "a", "b", 1), (0, "a", "b", 2)]}, r"changeovers\[1\]: an earlier"),
        ({"changeovers": [(0, "a", "b")]}, r"expected \(machine, from, to, duration\)"),
        ({"shifts": [(0, 1, 2)]}, "needs the shift_period"),
        ({"shifts": [(0, "Mon", "06:00", "14:00")]}, "need the shop's start and its unit"),
        ({"shifts": [(0, "Mon", "06:00", "06:00")], **DATED}, "is never open"),
        ({"shifts": [(0, "Mon", "24:00", "00:00")], **DATED}, "is never open"),
        ({"downtime": [(0, 1, 2), (0, 5, 5)]}, r"downtime\[1\]: it must end after it starts"),
        ({"downtime": "never"}, "downtime must be a list"),
        ({"unit": "weeks"}, "unknown unit"),
    ],
)
def test_a_bad_rule_is_named(details, cause):
    with pytest.raises(InputError, match=cause):
        Instance.from_jobs(JOBS, **details)


@given(real_shops(problems=("jsp",), features=("precedence graphs",)))
def test_arcs_are_those_that_the_rules_spell_out(shop):
    rules = Rules(shop)
    arcs = {(rules.operations[a], rules.operations[b]) for a, b in zip(*shop.arcs(), strict=True)}
    assert arcs == {(a, b) for b, waits in rules.waits.items() for a, _ in waits}


@given(real_shops())
def test_a_shop_can_be_rebuilt_from_its_details(shop):
    again = Instance.from_jobs(shop.to_jobs(), machines=shop.machines, **shop.details())
    assert again.details() == shop.details()


def test_objectives_have_one_spelling():
    assert checked_objective(" Flow_Time, makespan") == "flow-time"
    assert checked_objective(["makespan", "tardiness"]) == "makespan,tardiness"
    with pytest.raises(InputError, match="names tardiness twice"):
        checked_objective("tardiness,tardiness")
    with pytest.raises(InputError, match="needs due dates"):
        load(Instance.from_jobs(JOBS), objective="makespan,late-jobs")
