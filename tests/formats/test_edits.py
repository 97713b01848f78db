"""Saved plans that someone has changed by hand."""

import csv
import json
from datetime import datetime

import openpyxl
import pytest

from shopsched import InputError, Instance, solve, verify
from shopsched.formats.solution_file import read_solution


def shop_from(start="2027-01-04", unit="min", minute=1):
    return Instance.from_jobs(
        [[(0, 30 * minute), {1: 60 * minute, 2: 60 * minute}], [(0, 90 * minute)]],
        job_names=["A/1", "0042"],
        machine_names=["007", "Lathe", "Spare"],
        start=start,
        unit=unit,
    )


SHOP = shop_from()


@pytest.fixture(scope="module")
def result():
    result = solve(SHOP, "dispatch")
    assert list(result.schedule)[1] == (0, 1, 1, 30, 90)
    return result


@pytest.fixture(params=["csv", "xlsx"])
def edited(request, result, tmp_path):
    """Changes cells of the first job's second step, and turns the rows upside down."""

    def edit(**changes):
        result.save(path := tmp_path / f"plan.{request.param}")
        if request.param == "xlsx":
            book = openpyxl.load_workbook(path)
            header, *rows = map(list, book.active.values)
        else:
            header, *rows = csv.reader(path.read_text().splitlines())
        for heading, value in changes.items():
            rows[1][header.index(heading)] = value
        if request.param == "xlsx":
            book.active.delete_rows(2, len(rows))
            for row in reversed(rows):
                book.active.append(row)
            book.save(path)
        else:
            with path.open("w", newline="") as file:
                csv.writer(file).writerows([header, *reversed(rows)])
        return path

    return edit


def second_step(path, shop=SHOP):
    return sorted(read_solution(path).schedule.aligned_with(shop))[1][2:]


LATER = {"start_at": datetime(2027, 1, 4, 2), "end_at": datetime(2027, 1, 4, 3)}


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({}, (1, 30, 90)),
        (LATER, (1, 120, 180)),
        ({"start": 120, "end": 180}, (1, 120, 180)),
        (LATER | {"start": 120}, (1, 120, 180)),
        ({"machine_name": "Spare"}, (2, 30, 90)),
        ({"machine": 2}, (2, 30, 90)),
        ({"machine": 2, "machine_name": "Spare"}, (2, 30, 90)),
    ],
)
def test_the_edited_cell_counts(edited, changes, place, caplog):
    path = edited(**changes)
    assert second_step(path) == place
    assert verify(SHOP, path).valid
    assert not caplog.messages


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (LATER | {"start": 100}, "3: two edits disagree, of start to 100 and of start_at to 2027"),
        ({"machine": 2, "machine_name": "007"}, "3: two edits disagree, of machine to 2"),
        ({"machine_name": "Spar"}, "no machine 'Spar'. Did you mean"),
        ({"start_at": "tomorrow"}, "3: cannot tell which date 'tomorrow' is"),
    ],
)
def test_unclear_edits_are_refused(edited, changes, message):
    with pytest.raises(InputError, match=message):
        verify(SHOP, edited(**changes))


def test_a_start_moved_alone_is_told_its_end(edited):
    (violation,) = verify(SHOP, edited(start_at=datetime(2027, 1, 4, 1))).violations
    assert violation.message.endswith("it would end at 2027-01-04 02:00:00")


def test_without_the_record_the_dates_count_with_a_warning(edited, caplog):
    assert second_step(edited(**LATER, as_saved=None)) == (1, 120, 180)
    assert "the dates count" in caplog.text


def test_a_search_goes_on_from_the_edited_plan(edited):
    late = edited(**LATER)
    assert solve(SHOP, "tabu", initial=late, target=180, iterations=1).makespan <= 180


def test_a_csv_as_a_spreadsheet_respells_it_is_unchanged(result, tmp_path):
    frame = result.to_frame()
    result.save(path := tmp_path / "plan.csv")
    frame["as_saved"] = [line.split(",")[-1] for line in path.read_text().splitlines()[:0:-1]]
    frame.replace({"007": "7", "0042": "42"}).to_csv(
        path, index=False, date_format="%m/%d/%Y %H:%M"
    )
    assert read_solution(path).schedule == result.schedule
    assert list(read_solution(path).schedule.job_name) == list(result.schedule.job_name)
    assert verify(SHOP, path).valid


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_plan_keeps_its_dates_when_the_clock_moves(result, tmp_path, suffix):
    result.save(path := tmp_path / f"plan.{suffix}")
    moved = shop_from("2027-01-03", "h", 1 / 60)
    assert second_step(path, moved) == (1, 24.5, 25.5)
    assert verify(moved, path).valid
    assert read_solution(path).schedule.start_at[1] == "2027-01-04T00:30:00"


def test_in_json_the_numbers_count_with_a_warning(result, write, caplog):
    document = result.to_dict()
    document["schedule"][1]["start_at"] = "2027-01-04T02:00:00"
    assert second_step(write(json.dumps(document))) == (1, 30, 90)
    assert "the numbers count" in caplog.text
