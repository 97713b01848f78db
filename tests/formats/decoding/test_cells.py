"""Code pages, numbers, dates and formulas."""

import datetime
import io

import pytest
import xlsxwriter

from shopsched import InputError, load
from tests.formats.books import workbook

HEADER = "job,machine,time\n"


@pytest.mark.parametrize(
    ("encoding", "job", "machine"),
    [
        ("gbk", "齿轮", "车床"),
        ("shift_jis", "シャフト", "旋盤"),
        ("cp949", "기어", "밀링"),
        ("cp1251", "Вал", "Токарный"),
        ("cp1250", "Wał", "Piła"),
        ("cp1254", "Kapı", "Taşlama"),  # noqa: RUF001
        ("cp1252", "Pièce", "Étuve"),
    ],
)
def test_names_survive_a_code_page(write, caplog, encoding, job, machine):
    shop = load(write(f"{HEADER}{job},{machine},3\n".encode(encoding)))
    assert (shop.job_names, shop.machine_names) == ((job,), (machine,))
    assert "--encoding" in caplog.text


def test_headings_tell_the_code_page_and_an_option_overrules(write):
    assert load(write("工件,設備,工時\n軸,車床,3\n".encode("big5"))).job_names == ("軸",)
    path = write(f"{HEADER}Άξονας,X,3\n".encode("cp1253"))
    assert load(path, encoding="cp1253").job_names == ("Άξονας",)
    with pytest.raises(InputError, match="line 2: is not valid utf-8"):
        load(path, encoding="utf-8")
    with pytest.raises(InputError, match="unknown encoding 'zip'"):
        load(path, encoding="zip")


@pytest.mark.parametrize(
    "other", [b"Caf\xe9", b"Ca\xfff\xc3\xa9", "Ca\u200bfé".encode(), "Café\x01".encode()]
)
def test_a_stray_byte_does_not_split_a_job(write, other):
    assert load(write(f"{HEADER}Café,X,1\n".encode() + other + b",Y,2\n")).job_names == ("Café",)


def test_nor_does_one_that_replaces_a_letter(write):
    with pytest.raises(InputError, match=r"line 3: one byte .* from 'Table'"):
        load(write(HEADER.encode() + b"Table,X,1\nTab\xffe,Y,2\n"))


def test_names_that_nearly_match_get_a_warning(write, caplog):
    assert load(write(HEADER + "Table,M1,1\nTable.,M01,2\nA1-1,X,1\nA11,X,1\n")).jobs == 4
    assert [message.split(": ")[1].partition(" nearly")[0] for message in caplog.messages] == [
        "'M1' and 'M01'",
        "'Table' and 'Table.'",
    ]


@pytest.mark.parametrize(
    ("cell", "duration", "unit"),
    [
        ("1 200", 1200, None),
        ("1\u202f200,5", 1200.5, None),
        ("1,200.5", 1200.5, None),
        ("1.200.000", 1_200_000, None),
        ("\uff11\uff12", 12, None),
        ("1:30", 90, "min"),
        ("0:01:30", 90, "s"),
        ("1h30", 90, "min"),
        ("1,5 h", 1.5, "h"),
        (datetime.timedelta(hours=27), 1620, "min"),
        (datetime.time(1, 30), 90, "min"),
    ],
)
def test_durations_as_people_write_them(write, cell, duration, unit):
    shop = load(write(workbook(a=[HEADER.strip().split(","), ["A", "X", cell]])))
    assert (shop.total_min_time, shop.unit) == (duration, unit)


def test_computed_decimals_keep_as_many_places_as_fit(write, caplog):
    assert load(write(HEADER + "A,X,3333.33333333\n")).total_min_time == 3333.33333
    assert "rounded to 5 decimals" in caplog.text


@pytest.mark.parametrize(
    ("due", "options", "hours"),
    [
        ("2027-01-05", {}, 48),
        ("2027-01-05T06:30", {}, 30.5),
        ("2027/1/5 2:00 PM", {}, 38),
        ("2027年1月5日", {}, 48),
        ("20270105", {}, 48),
        ("5.1.2027", {}, 48),
        ("13/01/2027", {}, 240),
        ("01/13/27", {}, 240),
        ("Jan 5, 2027", {}, 48),
        ("05-Jan-27", {}, 48),
        ("05/01/2027", {"date_order": "dmy"}, 48),
        ("01/05/2027", {"date_order": "mdy"}, 48),
        (datetime.date(2027, 1, 5), {}, 48),
        (datetime.datetime(2027, 1, 5), {}, 48),
        (datetime.datetime(2027, 1, 5, 6), {}, 30),
    ],
)
def test_dates_as_people_write_them(write, due, options, hours):
    path = write(workbook(a=[["job", "machine", "hours", "due"], ["A", "X", 1, due]]))
    assert load(path, start="2027-01-04", **options).due_dates == (hours,)


@pytest.mark.parametrize(
    ("telling", "other"),
    [("01/13/2027", "5.1.2027"), ("01-13-2027", "1/5/2027"), ("1.13.2027", "1.5.2027")],
)
def test_only_a_date_with_points_puts_the_month_first_in_those(write, telling, other):
    path = write(f"job,machine,hours,due\nA,X,1,{telling}\nB,X,1,{other}\n", "shop.csv")
    assert load(path, start="2027-01-04").due_dates == (240, 48)


def test_a_cell_that_shows_midnight_is_not_a_whole_day(write):
    dates = [datetime.date(2027, 1, 5), datetime.datetime(2027, 1, 5)]
    rows = [[job, "X", 1, due] for job, due in zip("AB", dates, strict=True)]
    path = write(workbook(a=[["job", "machine", "hours", "due"], *rows]))
    assert load(path, start="2027-01-04").due_dates == (48, 24)


def with_formula(header, *result):
    with xlsxwriter.Workbook(output := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, header)
        sheet.write_row(1, 0, ["A", 1, 4])
        sheet.write_formula(1, 3, "=2*3", None, *result)
    return output.getvalue()


@pytest.mark.parametrize("header", [["job", "step", "machine", "time"], ["job", "M1", "M2", "M3"]])
def test_a_formula_that_was_never_calculated_is_refused(write, header):
    with pytest.raises(InputError, match="row 2: a formula here was never calculated"):
        load(write(with_formula(header)))


def test_but_not_one_with_a_result_or_one_that_is_ignored(write):
    assert load(write(with_formula(["job", "step", "machine", "time"], 6))).total_min_time == 6
    assert load(write(with_formula(["job", "machine", "time", "cost"]))).ignored == ("cost",)
