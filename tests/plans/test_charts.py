"""The Gantt chart as a picture: from a result, in a notebook and in a report."""

import io
import re
import shutil
import subprocess
import warnings
from dataclasses import replace
from datetime import datetime

import pytest
from matplotlib.dates import date2num
from matplotlib.figure import Figure

from shopsched import Instance, Schedule, run, solve
from shopsched.formats.writers.shops import export
from shopsched.plans.charts.canvas import image_of
from shopsched.plans.shapes import changeovers_of
from shopsched.report.gallery import exhibits
from shopsched.report.results import read_results
from tests.plans.drawn_shop import CHINESE, drawn_result, drawn_shop


def hours(figure):
    """The spans of each layer of boxes."""
    monday = date2num(datetime(2027, 1, 4))
    return [
        sorted(
            tuple(round(24 * (x - monday), 3) for x in path.get_extents().intervalx)
            for path in layer.get_paths()
        )
        for layer in figure.axes[0].collections
    ]


def test_each_operation_is_a_bar_in_its_place_and_its_jobs_colour():
    result = solve("ft06", "dispatch")
    [bars] = result.plot().axes[0].collections
    boxes = [path.get_extents() for path in bars.get_paths()]
    drawn = [(box.x0, box.x1, round((box.y0 + box.y1) / 2)) for box in boxes]
    assert drawn == [(entry.start, entry.end, entry.machine) for entry in result.schedule]
    colours = list(map(tuple, bars.get_facecolors()))
    assert len(set(colours)) == len(set(zip(colours, result.schedule.job, strict=True))) == 6


@pytest.mark.parametrize(("format", "mark"), [("png", b"PNG"), ("svg", b"<svg"), ("pdf", b"%PDF")])
def test_formats(format, mark):
    result = solve(Instance.from_jobs([[(0, 0)]]), "dispatch")
    assert mark in image_of(result.plot(), format)[:300]


def test_names_stay_text():
    names = {"name": r"$\x$ <b>", "job_names": ["_$a^$"], "machine_names": ["<i>$"]}
    result = solve(Instance.from_jobs([[(0, 2.5)]], **names), "dispatch")
    picture = image_of(result.plot(), "svg").decode()
    assert r"$\x$ &lt;b&gt;: makespan 2.5" in picture
    assert (picture.count(">_$a^$<"), picture.count("&lt;i&gt;$<")) == (2, 1)


def test_a_real_shop_shows_dates_steps_lateness_changeovers_and_closed_time():
    figure = drawn_result().plot()
    assert isinstance(figure, Figure)
    _, late, changeovers, closed = hours(figure)
    assert late == [(8, 12), (12, 34), (34, 38)]
    assert (changeovers, closed) == ([(12, 13)], [(0, 8), (16, 32)])
    [axes] = figure.axes
    assert f"{CHINESE}\n车削" in [text.get_text() for text in axes.texts]
    assert "Tue\n05 Jan" in [label.get_text() for label in axes.get_xticklabels()]
    title = " ".join(axes.get_title("left").split())
    assert "2 of 3 orders late (optimal, with 1 part of the input ignored)" in title


def test_a_changeover_before_the_mornings_first_work_lies_in_the_evening():
    shop = drawn_shop()
    schedule = Schedule.from_entries([(0, 0, 0, 8, 12), (1, 0, 0, 32, 35)]).described(shop)
    boxes = changeovers_of(shop, schedule)
    assert (boxes.left.tolist(), boxes.right.tolist()) == ([15], [16])


def test_chinese_names_get_an_installed_font():
    if not (shutil.which("fc-list") and subprocess.check_output(["fc-list", ":lang=zh"])):
        pytest.skip("needs a font for Chinese")
    figure = drawn_result().plot()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for format in ("png", "pdf"):
            figure.savefig(io.BytesIO(), format=format)
    assert [str(each.message) for each in caught] == []


def test_a_report_draws_the_same_chart_without_the_shops_file(write, tmp_path):
    shop = write(export(drawn_shop(), "json"), "shop.json")
    config = write("instances: [shop.json]\nalgorithms: [dispatch]", "batch.yaml")
    folder, expected = run(config, out=tmp_path / "out", workers=1).folder, solve(shop, "dispatch")
    shop.unlink()
    [exhibit] = exhibits(read_results([folder]))
    assert hours(dict(exhibit.charts)["gantt"]) == hours(expected.plot())


def test_a_notebook_shows_text_as_text_and_the_chart_without_pyplot():
    result = drawn_result()
    display = result._repr_html_()
    tags = {"div", "p", "strong", "table", "tr", "th", "td", "img"}
    assert set(re.findall(r"<(\w+)", display)) == tags
    assert (display.count("<img"), CHINESE in display) == (1, True)
    assert "optimal, with 1 part of the input ignored" in display
    assert result.plot()._repr_png_().startswith(b"\x89PNG")


def test_a_huge_plans_display_stays_small():
    jobs = 2100
    shop = Instance.from_jobs([[(0, 1)] * 10] * jobs, due_dates=[1] * jobs, name="x" * 10_000)
    starts = shop.choice_offsets[:-1]
    result = replace(drawn_result(), instance=shop, schedule=Schedule.from_starts(shop, starts))
    display = result._repr_html_()
    assert (len(display) < 5000, "and 2,095 more" in display) == (True, True)
