import json
from datetime import datetime

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shopsched import InputError, Instance, Schedule, load, solve, verify
from shopsched.model.checker import check
from tests.commands import in_process
from tests.real_shops import real_shops, score

QUICK = {"iterations": 20_000, "threads": 1}
OPERATIONS = """job,step,machine,duration (min),due date
Gate,10,Saw,120,2027-01-04 11:00
Gate,20,Weld,180,
Rail,10,Saw,60,2027-01-04 14:00
Rail,20,Weld,120,
Post,10,Saw,120,2027-01-05 12:00
Post,20,Weld,60,
"""


def plan(write, *options):
    shifts = write("machine,days,start,end\n,Mon-Fri,06:00,14:00\n", "shop/shifts.csv")
    usual = "--objective tardiness --start 2027-01-04 --iterations 20000 --threads 1"
    done = in_process("solve", shifts.parent, *usual.split(), *options)
    assert done.returncode == 0, done.stderr
    return done


def places(document):
    return {
        (row["job_name"], row["step"]): (row["start_at"][5:16], row["end_at"][5:16])
        for row in document["schedule"]
    }


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_an_added_order_a_cancelled_one_and_a_breakdown(write, tmp_path, suffix):
    write(OPERATIONS, "shop/operations.csv")
    old = places(json.loads(plan(write, "--json", "--out", tmp_path / f"old.{suffix}").stdout))
    assert old["Gate", "20"] == ("01-04T08:00", "01-04T11:00")

    header, *rows = OPERATIONS.splitlines()
    rush = ["Rush,10,Saw,30,2027-01-04 13:00", "Rush,20,Weld,30,"]
    write("\n".join([header, *rush, *rows[:4]]), "shop/operations.csv")
    write("machine,start,end\nWeld,2027-01-04 08:30,2027-01-04 10:00\n", "shop/downtime.csv")
    again = ("--initial", tmp_path / f"old.{suffix}", "--now", "2027-01-04 08:45")
    new = json.loads(plan(write, *again, "--json").stdout)
    assert places(new)["Gate", "10"] == old["Gate", "10"]
    assert places(new)["Gate", "20"] == ("01-04T08:00", "01-04T12:30")
    assert places(new)["Rush", "20"] == ("01-04T12:30", "01-04T13:00")
    assert places(new)["Rail", "20"] == ("01-04T13:00", "01-05T07:00")
    assert places(new)["Rush", "10"][0] >= "01-04T08:45"
    assert (new["changes"]["added_jobs"], new["changes"]["removed_jobs"]) == (["Rush"], ["Post"])
    assert (new["changes"]["prolonged"], new["value"]) == (1, 90 + 17 * 60)
    assert "Rail 18 h later" in plan(write, *again).stdout
    month_first = (*again[:3], "1.4.2027 08:45", "--date-order", "MDY", "--json")
    assert json.loads(plan(write, *month_first).stdout)["changes"]["now"] == new["changes"]["now"]


@pytest.mark.kernels
@settings(max_examples=150)
@given(real_shops(problems=("fjsp", "jsp")), st.integers(0, 20), st.sampled_from(["spt", "lpt"]))
def test_what_has_started_stays_and_an_equal_plan_is_kept(shop, now, rule):
    old = solve(shop, "dispatch", params={"rule": rule})
    new = solve(shop, initial=old, now=now, iterations=3000, threads=1)
    assert verify(shop, new).valid
    for before, after in zip(old.schedule, new.schedule, strict=True):
        assert after == before if before.start < now else after.start >= now
    assert score(new) < score(old) or new.schedule == old.schedule
    assert new.changes["not_started"] == []


def test_work_that_cannot_have_started_is_planned_again_with_a_warning(caplog):
    jobs = [[(0, 2), (1, 2)], [(0, 3)]]
    old = solve(Instance.from_jobs(jobs), "dispatch")
    new = solve(Instance.from_jobs(jobs, downtime=[(0, 0, 1)]), initial=old, now=3, **QUICK)
    assert new.changes["not_started"] == [
        "0 step 1 (its machine was closed)",
        "0 step 2 (its job was not ready)",
    ]
    assert "2 operations of the initial schedule cannot have started" in caplog.text
    assert sorted(new.schedule)[0].start == 5


@pytest.mark.parametrize(("first", "now", "start"), [("b", 4, 5), ("c", 4, 7)])
def test_a_changeover_lies_in_the_past_only_as_far_as_it_was_planned(first, now, start):
    def shop(family):
        changeovers = [(None, "a", "b", 3), (None, "a", "c", 3)]
        families = [["a"], [family]]
        return Instance.from_jobs([[(0, 2)], [(0, 1)]], families=families, changeovers=changeovers)

    rows = [(0, 0, 0, 0, 2), (1, 0, 0, 5 if first == "b" else 9, 6 if first == "b" else 10)]
    new = solve(shop(first), initial=Schedule.from_entries(rows), now=now, **QUICK)
    assert sorted(new.schedule)[1].start == start


def test_the_checker_holds_a_plan_to_the_past():
    shop = load(Instance.from_jobs([[(0, 2)], [(0, 2)]]))
    old = Schedule.from_entries([(0, 0, 0, 0, 2), (1, 0, 0, 2, 4)])
    replanned = solve(shop, initial=old, now=1, **QUICK).instance
    swapped = Schedule.from_entries([(0, 0, 0, 2, 4), (1, 0, 0, 0, 2)])
    assert [v.kind for v in check(replanned, swapped).violations] == [
        "moved_after_start",
        "before_now",
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"now": 3, "initial": None}, "--now needs the old plan"),
        ({"now": -1}, "before the shop's time 0"),
        ({"now": datetime(2027, 1, 4)}, "--now: a date needs the shop's start and its unit"),
        ({"now": pd.NaT}, "--now: expected a date"),
        ({"now": "tomorrow"}, "--now: expected a date"),
        ({"now": 3, "algorithm": "tspr"}, "cannot honour its work under way; use planner"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        solve("ft06", **{"initial": solve("ft06", "dispatch"), **options})


def released_on(day):
    return Instance.from_jobs([[(0, 2)]], job_names=["A"], unit="h", start=f"2027-01-{day}")


@pytest.mark.parametrize("now", ["20270113", "13.1.2027", "01/13/2027", "13 Jan 2027", "72"])
def test_now_takes_the_forms_of_the_tables_dates(now):
    shop = released_on(10)
    assert solve(shop, initial=solve(shop, "dispatch"), now=now, **QUICK).instance.now == 72


@pytest.mark.parametrize(
    ("now", "message"),
    [
        ("2027-01-12", "before time 0, 2027-01-11 00:00; give --start 2027-01-10 or earlier"),
        ("2027-01-09 06:00", "time 0, 2027-01-11 00:00; give --start 2027-01-09 or earlier"),
        ("03/04/2027", "expected a date such as"),
        ("20270231", "expected a date such as"),
    ],
)
def test_a_refused_date_says_what_to_give(now, message):
    with pytest.raises(InputError, match=message):
        solve(released_on(11), initial=solve(released_on(10), "dispatch"), now=now)
