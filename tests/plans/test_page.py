"""The page of `--out plan.html`, in a real browser."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

import shopsched
from shopsched.plans import shapes
from tests.commands import in_process
from tests.plans.browser import PLOT, Page, start_chromium
from tests.plans.drawn_shop import CHINESE, MACHINES, QUOTED, SCRIPT, drawn_result

MONDAY = datetime(2027, 1, 4, tzinfo=UTC).timestamp()


def hours(milliseconds):
    return [round((each / 1000 - MONDAY) / 3600, 2) for each in milliseconds]


@pytest.fixture(scope="module")
def driver():
    with start_chromium() as started:
        yield started


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    drawn_result().save(path := tmp_path_factory.mktemp("page") / "plan.html")
    return path


@pytest.fixture
def page(driver, saved):
    """Whatever a test does with it, the page asks for nothing more and runs none of the names."""
    yield (opened := Page(driver, saved))
    assert opened.requests() == [saved.as_uri()]
    assert opened.complaints() == []
    assert opened.run("return window.hit") is None


def test_the_chart_has_dates_closed_time_changeovers_and_late_orders(page):
    assert hours(page.column("bars", "left")) == [8, 12, 13, 34]
    assert hours(page.column("closed", "left")) == [0, 16]
    assert hours(page.column("closed", "right")) == [8, 32]
    assert hours(page.column("changeovers", "left") + page.column("changeovers", "right")) == [
        12,
        13,
    ]
    assert page.column("bars", "colour") == [shapes.LATE, shapes.LATE, shapes.IN_TIME, shapes.LATE]
    assert {"08:00\nMon 04", "Tue\n05 Jan"} <= set(page.axis_labels("above"))
    assert page.axis_labels("left") == MACHINES
    cut, *_, whole = page.column("labels", "text")
    assert (cut[:9], cut[-1], whole) == ("</script>", "…", f"{CHINESE} · 车削")


def test_the_tables_say_why_and_optimal_says_what_was_ignored(page):
    first, second = (page.texts(f"#delays tbody tr:nth-child({n}) td") for n in (1, 2))
    assert (first[0], first[3], first[5]) == (f"{SCRIPT} late even alone", "18 h", "10 h")
    assert (second[0], second[-1]) == (CHINESE, f"{MACHINES[1]} 10 h")
    assert page.texts("#loads td:nth-child(2)") == ["71%", "57%"]
    assert "optimal, with 1 part of the input ignored" in page.find(".facts").text
    assert page.texts("#ignored li") == ["column '<Operator>'"]
    assert page.find("h1").text == page.driver.title == "Plan for <i>shop</i>"


@pytest.mark.parametrize(("row", "name", "step"), [(0, SCRIPT, "<u>cut"), (2, QUOTED, "cut")])
def test_hovering_gives_the_details(page, row, name, step):
    page.point_at(*page.place_of(row))
    details = page.wait_for(lambda: page.texts("td > b"))
    assert details[:3] == [name, step, MACHINES[0]]
    assert details[3].startswith("Mon 2027-01-04")


def test_a_click_lights_up_a_route_and_another_puts_it_out(page):
    page.point_at(*page.place_of(0), click=True)
    page.wait_for(lambda: page.find("#chosen").text == SCRIPT)
    assert hours(page.column("route", "left")) == [8, 12]
    assert page.column("links", "y1") == pytest.approx([1])
    assert page.texts("#route td:first-child") == ["<u>cut", "turn"]
    page.point_at(page.place_of(3)[0], page.place_of(0)[1], click=True)
    page.wait_for(lambda: not page.find("#route").is_displayed())
    assert page.column("route", "left") == []


def test_search_finds_an_order_by_a_part_of_its_name(page):
    page.find("#search").send_keys("甲")
    assert page.find("#chosen").text == CHINESE
    start, end = hours(page.window())
    assert 33 < start < 34 < 38 < end < 39
    page.find("#search").send_keys("<b>")
    assert page.find("#message").text == "No order matches “甲<b>”."
    page.find("#search").send_keys(Keys.ESCAPE, "WINDOW")
    assert page.find("#message").text.startswith("2 orders match")
    page.find("#search").send_keys(Keys.ENTER)
    assert page.find("#chosen").text == SCRIPT


def test_zooming_and_dragging(page):
    whole, chart = page.window(), page.find("#chart")
    page.find("[data-days='1']").click()
    assert hours(page.window()) == [0, 24]
    page.find("#later").click()
    page.find("#zoom-in").click()
    assert hours(page.window()) == [30, 42]
    ActionChains(page.driver).drag_and_drop_by_offset(chart, 200, 0).perform()
    start, end = hours(page.window())
    assert (start < 30, end - start) == (True, pytest.approx(12, abs=0.02))
    x, y = page.place_of(3)
    wheel = {"type": "mouseWheel", "x": x, "y": y, "deltaX": 0, "deltaY": -200, "modifiers": 2}
    page.driver.execute_cdp_cmd("Input.dispatchMouseEvent", wheel)
    page.wait_for(lambda: hours(page.window())[0] > start)
    page.find("#zoom-all").click()
    assert page.window() == whole


def test_other_colours_keep_late_orders_marked(page):
    Select(page.find("#colouring")).select_by_value("family")
    assert page.texts("#colour-keys .key") == ["red", "<s>blue"]
    assert page.run(PLOT + "return plot.document.get_model_by_name('late').visible")
    assert hours(page.column("late", "left")) == [8, 12, 34]


def test_printing_takes_a_picture_of_the_chart(page):
    page.driver.print_page()
    assert page.run("return document.getElementById('printed').naturalWidth") > 1000


def test_a_plan_that_was_made_again_marks_now(driver, saved, tmp_path):
    mark = PLOT + "return plot.document.get_model_by_name('now')?.location"
    assert Page(driver, saved).run(mark) is None
    result = drawn_result()
    replace(result, instance=replace(result.instance, now=7)).save(path := tmp_path / "again.html")
    again = Page(driver, path)
    assert hours([again.run(mark)]) == [7]
    assert "Planned again at Mon 2027-01-04 07:00" in again.find("header").text
    assert "Now" in again.find(".legend").text


def test_a_benchmark_has_a_plain_axis(driver, tmp_path):
    assert (
        in_process("solve", "ft06", "--algo", "dispatch", "--out", tmp_path / "a.html").returncode
        == 0
    )
    page = Page(driver, tmp_path / "a.html")
    assert {"0", "10", "50"} <= set(page.axis_labels("below"))
    page.find("#search").send_keys("3")
    assert (page.find("#chosen").text, len(page.column("route", "left"))) == ("job 3", 6)
    assert (page.texts("#delays"), page.complaints()) == ([], [])


def test_ten_thousand_operations_can_be_mailed_and_searched(driver, tmp_path):
    jobs = [[((job + step) % 20, 1 + job % 7) for step in range(10)] for job in range(1000)]
    shopsched.solve(shopsched.Instance.from_jobs(jobs), "dispatch").save(tmp_path / "a.html")
    assert (tmp_path / "a.html").stat().st_size < 5e6
    page = Page(driver, tmp_path / "a.html")
    page.find("#search").send_keys("job 777")
    assert len(page.column("route", "left")) == 10
    assert page.complaints() == []


def test_a_shop_too_large_for_a_page_is_refused_before_the_search(monkeypatch, tmp_path):
    monkeypatch.setattr("shopsched.formats.writers.solutions._MOST_ON_A_PAGE", 35)
    done = in_process("solve", "ft06", "--out", tmp_path / "a.html")
    assert (done.returncode, done.stdout) == (2, "")
    assert "up to 35 operations, not 36" in done.stderr
