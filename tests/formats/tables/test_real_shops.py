"""Shops in several tables, with products, dates, changeovers and calendars."""

import datetime
import io
from dataclasses import replace

import pandas as pd
import pytest

from shopsched import InputError, Instance, load
from shopsched.experiment.config import read_config
from shopsched.experiment.selection import select_instances
from shopsched.formats.writers.shops import export
from tests.commands import in_process
from tests.formats.books import FACTORY, content, folder, workbook

DAY = 1440
ONLY = dict.fromkeys(FACTORY)


def test_all_tables_count(write, caplog):
    shop = load(folder(write), strict=True)
    assert shop.machine_names == ("Saw A", "Saw B", "Lathe #1", "Lathe #2", "Paint")
    assert shop.machine_groups == ("Saws", "Saws", "Lathe", "Lathe", None)
    assert shop.to_jobs() == [
        [{0: 30, 1: 30}, {2: 35, 3: 35}, {4: 10}],
        [{0: 35, 2: 35, 3: 35}],
        [{0: 19, 2: 19, 3: 19}],
    ]
    assert (shop.name, shop.unit, shop.start) == ("plant", "min", datetime.datetime(2027, 1, 4))
    assert (shop.releases, shop.due_dates) == ((0, DAY + 480, 0), (2 * DAY, DAY + 840, None))
    assert (shop.weights, shop.after_jobs) == ((2, 1, 1), ((), (), (0, 1)))
    assert (shop.after, shop.lags[0]) == ((((), (), (0, 1)), None, None), (0, 30, 0))
    assert shop.families == (("steel", "steel", "red"), ("wood",), ("wood",))
    assert list(shop.changeovers) == [
        (0, "steel", "wood", 30),
        (1, "steel", "wood", 60),
        (None, None, "red", 15),
    ]
    assert shop.shifts[4:] == (
        (None, 4 * DAY + 360, 4 * DAY + 840),
        (4, 5 * DAY + 1320, 6 * DAY + 360),
    )
    assert shop.downtime == ((0, 480, 570), (None, 2 * DAY, 3 * DAY))
    assert caplog.messages == []


def test_a_workbook_and_data_frames_give_the_same_shop(write):
    expected = content(load(folder(write)))
    sheets = {name: [row.split(",") for row in text.splitlines()] for name, text in FACTORY.items()}
    assert content(load(write(workbook(**sheets)))) == expected
    frames = {name: pd.read_csv(io.StringIO(text)) for name, text in FACTORY.items()}
    assert content(load(frames)) == expected


def test_one_data_frame_with_dates_durations_and_an_index():
    frame = pd.DataFrame(
        {
            "job": ["A", "B"],
            "machine": [["X", "Y"], "X"],
            "duration": pd.to_timedelta([90, 30], unit="min"),
            "due": pd.to_datetime(["2027-01-05", None]),
        }
    )
    shop = load(frame.set_index("job"), start=datetime.date(2027, 1, 4))
    assert (shop.to_jobs(), shop.due_dates) == ([[{0: 90, 1: 90}], [{0: 30}]], (2 * DAY, None))
    with pytest.raises(InputError, match="'operations', row 2: the duration -1 is negative"):
        load(frame.assign(duration=[1, -1]))


def test_a_config_takes_folders_and_the_reading_options(write):
    folder(write, notes="a,b\nc,d\n")
    entry = "{name: plant, start: 2027-01-03, unit: h, strict: true, column: {notes: ignore}}"
    config = write(f"instances: [{entry}]\nalgorithms: auto", "config.yaml")
    [(shop, _)] = select_instances(read_config(str(config)))
    assert (shop.unit, shop.releases) == ("h", (24, 56, 0))


def test_job_columns_may_stand_in_the_rows_of_operations(write):
    text = "job,machine,hours,release,weight,after\nA,X,1,4,2,\nA,Y,1,,,\nB,X,1,,,A\nB,Y,1,,,A\n"
    shop = load(write(text))
    assert (shop.releases, shop.weights) == ((4, 0), (2, 1))
    assert (shop.after_jobs, shop.after) == (((), (0,)), None)


def test_after_may_name_ids_beside_a_sequence(write):
    text = "job,id,seq,task id,machine,time,after\nA,,1,p,X,1,\nA,,2,q,Y,1,\nA,,3,r,X,1,p q\n"
    assert load(write(text)).after == (((), (), (0, 1)),)


def test_a_square_matrix_of_changeovers_goes_from_row_to_column(write):
    shop = load(folder(write, changeovers="from,steel,Wood\nsteel,-,7\nwood,9,\n"))
    assert list(shop.changeovers) == [(None, "wood", "steel", 9), (None, "steel", "wood", 7)]


def test_a_family_is_the_product_or_else_the_job(write):
    tables = ONLY | {"changeovers": "from,to,duration\nA,B,5\n"}
    by_job = folder(write, **tables | {"operations": "job,machine,time\nA,X,1\nB,X,1\n"})
    assert load(by_job).operation_families() == ["A", "B"]
    folder(write, **ONLY | {"operations": "job,product,machine,time\n1,B,X,1\n2,A,X,1\n"})
    assert load(by_job).operation_families() == ["B", "A"]


def test_tables_and_days_may_have_other_names(write):
    others = {
        "Schichten": "Maschine;Tage;Von;Bis\n;Mo bis Fr;6:00;14:00\nPaint;Sa;22:00;6:00\n",
        "maintenance": "machine,start,end\nSaw A,2027-01-04 08:00,2027-01-04 09:30\n",
        "holidays": "date\n2027-01-06\n",
    }
    shop = load(folder(write, shifts=None, downtime=None, **others), strict=True)
    assert (len(shop.shifts), shop.shifts[-1].machine) == (6, 4)
    assert set(shop.downtime) == {(0, 480, 570), (None, 2 * DAY, 3 * DAY)}


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("operations", "30,steel,", "30,steel,30", "line [34]: there is a cycle: .0 after .0"),
        ("operations", "10|20", "10|25", "line 4: there is no job, nor a step of 'Gate'"),
        ("operations", "Gate,20,Lathe", "Gate,20,Lath", "line 3: .* 'Lath'; did you mean"),
        ("operations", "Saw A|Lathe", "Saw A+Paint", "line 5: .* several machines at once"),
        ("operations", "3,30", "3,-30", "line 3: the lag -30 is negative"),
        ("jobs", "W2,Post", "W2,Pots", "line 3: there is no routing for the product 'Pots'"),
        ("jobs", "05,2,", "05,2,W3", "line [24]: there is a cycle: W. after W."),
        ("jobs", "job,product", "foo,bar", "line 1: none of the columns 'foo', .* is the product"),
        ("operations", "Saw A|Lathe", "|", "line 5: this operation has no machine"),
        ("jobs", "W1;W2", "W9", "line 4: there is no job 'W9'"),
        ("jobs", "W3,post", "W2,Post", "line 4: an earlier row has the same job"),
        ("jobs", "Post,5", "Post,", "line 3: the quantity of 'W2' is empty"),
        ("jobs", "04,2027-01-05", "04,03/04/2027", "line 2: '03/04/2027' could have the day or"),
        ("jobs", "04,2027-01-05", "04,2027-02-30", "line 2: '2027-02-30' is no local date"),
        ("jobs", "04,2027-01-05", "04,2927-01-05", "line 2: .* past the horizon"),
        ("machines", "Lathe,,2", "Lathe,,0", "line 4: the count must be a whole number from 1"),
        ("machines", "Saw B,Saws", "Saw B,Paint", "line 3: .* both a machine and a group"),
        ("changeovers", "Saw B,", "Saws,", "line 3: an earlier row gives this changeover another"),
        ("changeovers", "Saw B,", "Saw C,", "line 3: there is no machine or group 'Saw C'"),
        ("changeovers", ",,red", ",*,red", "line 4: there is no operation of the family '\\*'"),
        ("changeovers", "from,to", "a,b", "line 1: none of the columns .* is the from"),
        ("shifts", "22:00,06:00", "06:00,06:00", "line 3: .* is never open"),
        ("shifts", "Sat", "Caturday", "line 3: expected days such as Mon-Fri"),
        ("shifts", "14:00", "25:00", "line 2: expected a time of day"),
        ("downtime", "2027-01-04 09:30", "", "line 2: this row needs an end"),
        ("downtime", "09:30", "07:00", "line 2: it must end after it starts"),
    ],
)
def test_bad_input_names_its_row_and_cause(write, table, old, new, message):
    with pytest.raises(InputError, match=rf"{table}\.csv, {message}"):
        load(folder(write, **{table: FACTORY[table].replace(old, new)}))


def test_shifts_and_dates_say_which_option_they_need(write):
    path = folder(write, jobs="job,product,quantity\nW1,Gate,1\nW2,Post,1\n")
    with pytest.raises(InputError, match="line 1: shifts need --start"):
        load(path)
    with pytest.raises(InputError, match="line 2: the release is a date, which needs --unit"):
        load(write("job,machine,time,release\nA,X,1,2027-01-04\n"))
    with pytest.raises(InputError, match="line 2: 46392 looks like a spreadsheet's number"):
        load(write("job,machine,hours,due\nA,X,1,46392\n"), start="2027-01-04")


IN_NUMBERS = Instance.from_jobs(
    [[(0, 1.5), (1, 2)], [(1, 1)]],
    machine_names=["A|B", "=C"],
    after=[[[], []], None],
    shifts=[(0, 2, 9)],
    shift_period=10,
    downtime=[(None, 3, 4)],
    releases=[1, 2],
)


@pytest.mark.parametrize("out", ["a.json", "a.xlsx", "a/"])
@pytest.mark.parametrize("start", [None, "2027-01-03 07:30", "numbers"])
def test_an_export_holds_it_all(write, tmp_path, out, start):
    shop = IN_NUMBERS if start == "numbers" else load(folder(write), start=start)
    done = in_process(
        "instances", "export", write(export(shop, "json")), "--out", f"{tmp_path}/{out}"
    )
    assert (done.returncode, "no place" in done.stderr) == (0, False)
    assert content(load(tmp_path / out, strict=True)) == content(shop)


def test_an_export_does_not_mix_with_other_tables(write):
    done = in_process("instances", "export", "ft06", "--out", folder(write))
    assert (done.returncode, "would be read as part of this shop" in done.stderr) == (2, True)


@pytest.mark.parametrize("format", ["csv", "fjs", "orlib"])
def test_a_format_that_cannot_hold_the_rules_refuses(write, format):
    with pytest.raises(InputError, match=f"cannot be written as {format}"):
        export(load(folder(write)), format)


def test_only_rules_that_the_first_version_lacks_need_the_second(write):
    plain = load(write("job,step,machine,hours,weight\nA,10,X,1,2\n"))
    assert b'"format_version": 1' in export(plain, "json")
    assert content(load(write(export(plain, "json")))) == content(plain)
    assert b'"format_version": 2' in export(replace(plain, releases=(1,)), "json")


@pytest.mark.parametrize(
    ("name", "size"),
    [("small", (40, 14, 197)), ("medium", (200, 22, 1033)), ("large", (2000, 97, 10115))],
)
def test_the_factories_load_whole(shared, name, size):
    shop = load(shared / "factories" / name, strict=True, start="2027-01-04")
    assert ((shop.jobs, shop.machines, shop.operations), len(shop.features())) == (size, 5)


def test_tables_may_be_left_empty(write):
    headers = {name: text.partition("\n")[0] for name, text in FACTORY.items()}
    shop = load(folder(write, **headers | {"operations": "job,machine,time\nA,X,1\n"}))
    assert (shop.to_jobs(), shop.features()) == ([[{0: 1}]], ())


def test_a_product_that_is_spelt_like_a_unit_is_no_row_of_units(write):
    tables = {"operations": "product,machine,time\nS,X,1\n", "jobs": "job,product\nA,S\nB,S\n"}
    assert load(folder(write, **ONLY | tables)).job_names == ("A", "B")


def test_groups_and_families_that_nearly_match_get_a_warning(write, caplog):
    slips = {"machines": ("B,Saws", "B,Saws."), "operations": (",wood", ",wood.")}
    load(folder(write, **{name: FACTORY[name].replace(*slip) for name, slip in slips.items()}))
    assert caplog.text.count("nearly match") == 2
