import json
from datetime import datetime

import openpyxl
import pandas as pd
import pytest

from shopsched import Instance, load, solve, verify
from shopsched.plans.summary import headlines_of
from tests.commands import in_process


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    path = tmp_path_factory.mktemp("template") / "shop.xlsx"
    assert in_process("instances", "template", path).returncode == 0
    return path


@pytest.fixture(scope="module")
def result(template):
    return solve(template, iterations=20, threads=1)


def test_the_template_is_one_shop_as_workbook_folder_and_frames(template, tmp_path):
    in_process("instances", "template", tmp_path / "shop")
    frames = {path.stem: pd.read_csv(path) for path in (tmp_path / "shop").iterdir()}
    book, *others = (load(each, strict=True) for each in (template, tmp_path / "shop", frames))
    assert in_process("instances", "template", tmp_path / "shop").returncode == 2
    assert len(book.features()) == 6
    for shop in others:
        assert (shop.to_jobs(), shop.due_dates) == (book.to_jobs(), book.due_dates)
        assert (shop.shifts, shop.downtime) == (book.shifts, book.downtime)


@pytest.mark.parametrize("name", ["shop.xlsx", "shop.csv"])
def test_the_template_overwrites_nothing_and_needs_room_for_its_tables(template, name):
    before = template.read_bytes()
    assert in_process("instances", "template", template.parent / name).returncode == 2
    assert template.read_bytes() == before


def test_the_summary_leads_with_the_orders(write):
    shop = write(
        "job,machine,duration (h),release,due date,colour\n"
        "A,Saw,30,2027-01-04,2027-01-04,red\nB,Saw,2,2027-01-05,,blue",
        "shop.csv",
    )
    lines = in_process("solve", shop, "--iterations", 5).stdout.splitlines()
    facts = {line[:10].strip(): line[12:] for line in lines}
    assert list(facts.items())[:4] == [
        ("Late", "1 of 1 order with a due date; 1 would be late even alone in the shop"),
        ("Worst", "A by 6 h"),
        ("Last order", "B ends at Tue 2027-01-05 08:00"),
        ("Bottleneck", "Saw (100% busy)"),
    ]
    assert facts["Makespan"] == "1 d 8 h (optimal, with 1 part of the input ignored)"
    assert "--objective tardiness" in facts["Due dates"]


def test_a_benchmark_keeps_its_summary():
    assert in_process("solve", "ft06", "--algo", "dispatch").stdout.startswith("Instance")


def test_the_workbook_agrees_with_the_frames(result, tmp_path):
    result.save(path := tmp_path / "plan.xlsx")
    sheets, orders = pd.read_excel(path, sheet_name=None), result.orders()
    assert list(sheets) == ["operations", "orders", "why late", "work lists", "machines", "summary"]
    assert list(sheets["operations"]) == [*result.to_frame(), "as_saved"]
    assert list(sheets["operations"].start_at) == list(result.to_frame().start_at)
    assert list(sheets["orders"].finished) == list(orders.finished_at)
    assert list(sheets["orders"]["late by (h)"] * 60) == pytest.approx(list(orders.late_by))
    assert sheets["orders"].due[0] == datetime(2027, 1, 6)
    assert orders.due_at[0] == datetime(2027, 1, 7)
    for _, queue in sheets["work lists"].groupby("machine"):
        assert queue.start.is_monotonic_increasing
        assert list(queue.position) == list(range(1, len(queue) + 1))
    assert {sheet.freeze_panes for sheet in openpyxl.load_workbook(path)} == {"A2"}


def test_names_stay_text_in_every_sheet(tmp_path):
    shop = Instance.from_jobs(
        [[(0, 2)], [(0, 3)]], job_names=["=1+1", "007"], machine_names=["=A1"], due_dates=[1, None]
    )
    result = solve(shop, "dispatch")
    result.save(path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert [cell.value for cell in book["orders"]["A"]] == ["order", "=1+1", "007"]
    orders = result.orders()
    assert list(orders.is_late_alone) == [True, False]
    assert list(orders.work.isna()) == [False, True]


def test_every_view_has_the_same_headlines_and_names_the_due_day(write, tmp_path):
    shop = write("job,machine,duration (h),release,due date\nA,Saw,30,2027-01-04,2027-01-04")
    result = solve(shop, "dispatch")
    result.save(path := tmp_path / "plan.html")
    printed = in_process("solve", shop, "--algo", "dispatch").stdout
    for view in (path.read_text(encoding="utf-8"), result._repr_html_()):
        assert ">Mon 2027-01-04</td>" in view
        assert "2027-01-05 00:00" not in view
        for fact in headlines_of(result.instance, result.schedule):
            assert all(part in view and part in printed for part in fact[:3])
    assert "Due dates       2027-01-04\n" in in_process("instances", "show", shop).stdout


def test_verify_gives_a_workbooks_objective_and_dates(write, tmp_path):
    shop = write("job,machine,duration (h),release,due date\nA,Saw,30,2027-01-04,2027-01-04")
    solve(shop, "dispatch", objective="tardiness").save(path := tmp_path / "plan.xlsx")
    assert in_process("verify", shop, path).stdout.endswith(
        ", weighted tardiness 6 h, makespan 1 d 6 h (ends Tue 2027-01-05 06:00).\n"
    )
    assert verify(shop, path, objective="flow-time").value == 30
    # The summary's value is stale after an edit, which makes no plan invalid.
    book = openpyxl.load_workbook(path)
    book["operations"]["D2"], book["operations"]["E2"] = 1, 31
    book.save(path)
    document = json.loads(in_process("verify", shop, path, "--json").stdout)
    assert (document["valid"], document["objective"], document["value"]) == (True, "tardiness", 7)
