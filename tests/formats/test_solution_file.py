import json

import openpyxl
import pytest

from shopsched import InputError, solve, verify
from shopsched.formats.decoding.formula_guard import unguarded
from shopsched.formats.solution_file import read_solution
from shopsched.formats.writers.csv_text import to_csv
from shopsched.formats.writers.solutions import check_solution_size

RECORD = {"job": 0, "operation": 1, "machine": 2, "start": 3, "end": 7}


@pytest.mark.parametrize(
    "text",
    [
        json.dumps({"schedule": [RECORD]}),
        json.dumps({"schedule": [RECORD | {"end": 7.0, "note": "x"}]}),
        "job,operation,machine,start,end\n0,1,2,3,7\n",
        "My plan\n\nEnd; Start ;Job;note;Operation;Machine\r\n;;;;;\r\n7,0;3;0;x;1;2\r\n",
        '"job"\t"operation"\t"machine"\t"start"\t"end"\n"0"\t1\t2\t3\t7',
    ],
)
def test_solutions_are_read(write, text):
    assert read_solution(write(text)).schedule.to_records() == [RECORD]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{\n"schedule": [', "line 2: not valid JSON"),
        ("[]", "expected a JSON object"),
        ("[" * 100_000, "nested more than 20"),
        ('{"schedule": [], "schedule": []}', "given twice"),
        ('{"format_version": 2, "schedule": []}', "format_version is 2"),
        ('{"makespan": 3}', "list of operations"),
        ('{"makespan": "3", "schedule": []}', "makespan must be a number"),
        ('{"problem": [], "schedule": []}', "unknown problem"),
        ('{"schedule": [3]}', "entry 1: expected the fields"),
        (json.dumps({"schedule": [RECORD, RECORD | {"job": 7.5}]}), "entry 2: job must be a whole"),
        (json.dumps({"schedule": [RECORD | {"start": True}]}), "start must be a number"),
        (json.dumps({"schedule": [RECORD | {"end": 2**64}]}), "end is too large"),
        ("job,machine\n0,1", "with the columns"),
        ("job,operation,machine,start,end\n0,1,2,3\n", "line 2: end is empty"),
        ("job,operation,machine,start,end\n0,1,2,3,1,007\n", "line 2: has more cells"),
        (
            "job;operation;machine;start;end\n0;1;2;3;1.000\n",
            "line 2: end 1.000 could be a decimal",
        ),
    ],
    ids=lambda value: value[:30],
)
def test_bad_solutions_are_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        read_solution(write(text))


@pytest.mark.parametrize("text", ["=1+1", "+x", "-x", "@x", "'=x", "'x"])
def test_text_never_becomes_a_formula_and_reads_back(text):
    cell, number = to_csv(["a", "b"], [[text, -1.5]]).splitlines()[1].split(",")
    assert (cell[0], unguarded(cell), number) == ("'", text, "-1.5")


def test_a_schedule_goes_through_a_workbook(write, tmp_path):
    shop = write("job,machine,duration\n=1+1,Saw,2.25\n=1+1,Drill,1\n007,Saw,0.1", "shop.csv")
    result, path = solve(shop, "dispatch"), tmp_path / "plan.xlsx"
    result.save(path)
    records = read_solution(path).schedule.to_records()
    assert [record | {"changeover": 0} for record in records] == result.schedule.to_records()
    book = openpyxl.load_workbook(path)
    assert {cell.data_type for row in book.active for cell in row} == {"s", "n"}
    book.copy_worksheet(book.active)
    book.save(path)
    with pytest.raises(InputError, match="one sheet with a schedule, not 2"):
        verify(shop, path)


def test_a_schedule_too_long_for_a_sheet_is_refused(tmp_path):
    check_solution_size(tmp_path / "plan.xlsx", 2**20 - 1)
    with pytest.raises(InputError, match="cannot hold 1,048,576 operations"):
        check_solution_size(tmp_path / "plan.xlsx", 2**20)
