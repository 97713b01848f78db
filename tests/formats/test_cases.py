"""Small files, each of a kind that is easily taken for another shop."""

import csv
from pathlib import Path

import pytest

from shopsched import InputError, load, solve

CASES = Path(__file__).parent / "cases"
PER_PIECE = {"column": {"Run time": "time per piece", "Priority": "rank"}}

# The problem; jobs, machines, operations and total time; the least makespan; what is ignored.
READ = {
    "01a": ("fjsp", (2, 3, 4, 13), 7, ()),
    "01b": ("fjsp", (2, 3, 4, 13), 7, ()),
    "02a": ("jsp", (3, 3, 9, 200), 85, ("Travel Time",)),
    "02b": ("jsp", (3, 3, 9, 200), 85, ("Machines",)),
    "02c": ("fjsp", (2, 2, 4, 110), 65, ("Transport",)),
    "03b": ("pfsp", (3, 3, 9, 31), 18, ("Units",)),
    "04a": ("fjsp", (3, 2, 3, 18), 12, ()),
    "04b": ("fjsp", (2, 2, 2, 12), 6, ()),
    "05b": ("jsp", (2, 4, 4, 57), 50, ()),
    "06a": ("jsp", (3, 2, 4, 69), 39, ()),
    "06b": ("jsp", (3, 3, 9, 200), 85, ()),
    "07a": ("jsp", (2, 2, 4, 14), 8, ()),
    "07b": ("jsp", (2, 2, 4, 14), 8, ()),
    "07c": ("jsp", (2, 2, 4, 14), 11, ()),
    "08a": ("jsp", (2, 2, 4, 14), 8, ()),
    "09a": ("jsp", (2, 2, 3, 365), 325, ()),
    "10a": ("jsp", (2, 2, 3, 1.833333), 1.333333, ()),
    "10b": ("jsp", (2, 2, 3, 315), 270, ()),
    "10c": ("jsp", (3, 4, 9, 33), 18, ()),
    "10d": ("pfsp", (3, 4, 12, 33), 20, ()),
    "11a": ("jsp", (2, 2, 4, 14), 8, ()),
    "11b": ("jsp", (2, 2, 3, 12), 8, ()),
    "11d": ("jsp", (3, 2, 6, 21), 14, ()),
    "12a": ("jsp", (2, 3, 4, 14), 8, ()),
    "12b": ("jsp", (2, 2, 3, 22), 20, ()),
    "13a": ("jsp", (2, 4, 8, 20), 12, ()),
}
REFUSED = {
    "03a": "line 1: none of the columns .* is the machine",
    "04c": "line 2: 'M1\\+M2' asks for several machines at once",
    "05a": 'line 4: .*--column "task=task".*--column "task=ignore"',
    "09b": 'line 1: .*"Run time \\(min\\)=time per piece".*"Priority=weight".*"Priority=rank"',
}


def case(number):
    [path] = CASES.glob(f"{number}-*")
    return path


def size_of(shop):
    return shop.jobs, shop.machines, shop.operations, shop.total_min_time


def test_no_case_goes_untested():
    assert {path.name[:3] for path in CASES.iterdir()} == {*READ, *REFUSED, "11c"}


@pytest.mark.parametrize("number", READ)
def test_the_shop_is_the_one_meant(number):
    problem, size, _, ignored = READ[number]
    shop = load(case(number))
    assert (shop.problem, size_of(shop), shop.ignored) == (problem, size, ignored)


@pytest.mark.parametrize("number", READ)
def test_so_is_its_least_makespan(number):
    assert solve(case(number), iterations=200, threads=1).makespan == READ[number][2]


@pytest.mark.parametrize("number", REFUSED)
def test_a_doubt_is_named_with_the_way_out(number):
    with pytest.raises(InputError, match=REFUSED[number]) as refusal:
        load(case(number))
    assert "--format" not in str(refusal.value)


@pytest.mark.parametrize(
    ("number", "notice"),
    [("10a", "rounded to 6 decimals"), ("10d", "Blank cells would skip it"), ("12a", "gb18030")],
)
def test_notices(caplog, number, notice):
    load(case(number))
    assert notice in caplog.text


def test_tasks_of_one_step_run_side_by_side_or_are_a_choice():
    assert load(case("05a"), column="task=task").after == (((), (0,), (0,), (1, 2)),)
    assert load(case("05a"), column="task=ignore").to_jobs()[0][1] == {1: 30, 2: 5}


def test_an_order_list_counts_in_full_once_its_questions_are_answered():
    shop = load(case("09b"), strict=True, **PER_PIECE)
    assert shop.to_jobs()[0] == [{0: 95}, {1: 270, 2: 310}, {3: 130}]
    assert (shop.releases, shop.due_dates) == ((0, 1440, 0), (4320, 2880, 7200))
    assert shop.weights == (3, 1, 3)
    as_lots = load(case("09b"), column="Run time=duration")
    assert (as_lots.to_jobs()[0][0], as_lots.ignored) == ({0: 17}, ("Qty", "Priority"))


def test_changeover_matrices_follow_a_flexible_shop():
    shop = load(case("11c"))
    assert list(shop.changeovers) == [(0, "0", "1", 3), (0, "1", "0", 2)]
    assert shop.families == (("0",), ("1",))


def test_names_steps_and_due_dates_are_kept():
    assert load(case("12a")).machine_names == ("车床", "铣床", "磨床")
    assert load(case("12b")).steps == (("10", "20"), ("10",))
    assert load(case("11d")).due_dates == (9, 8, 12)


def test_one_job_order_may_still_be_asked_for():
    assert solve(case("13a"), problem="pfsp", iterations=50).makespan == 14


def test_public_files_are_read_right_or_refused_with_their_cause(shared):
    folder = shared / "cases" / "public"
    lacking = {"paint-mod4_jobs.csv": "machine", "quad-jobTasks.csv": "duration"}
    totals = {"optimiser-routings.csv": 269, "mirai-operations.csv": 3960.45 * 60}
    for row in csv.DictReader((folder / "sources.csv").read_text().splitlines()):
        if (name := row["file"]) in lacking:
            with pytest.raises(InputError, match=f"none of the columns .* is the {lacking[name]}"):
                load(folder / name)
            continue
        *size, total = row["jobs/machines/operations/total"].split("/")
        expected = (*map(int, size), totals.get(name) or int(total))
        assert size_of(load(folder / name)) == pytest.approx(expected), name
