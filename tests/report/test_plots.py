import numpy as np
import pytest

from shopsched import Instance, solve
from shopsched.plans.charts.canvas import image_of, styles_of
from shopsched.plans.charts.gantt import draw_gantt
from shopsched.report.plots.front import draw_fronts
from shopsched.report.plots.runs import draw_convergence, draw_time_to_target

TRACES = {
    "x": [np.array([[0.1, 30], [0.5, 10]]), np.array([[0.2, 20], [2, 12]])],
    "y": [np.array([[0.1, 50]])],
}


def test_each_operation_is_a_bar_in_its_place_and_its_jobs_colour():
    schedule = solve("ft06").schedule
    [bars] = draw_gantt(schedule, "ft06", "", 6).axes[0].collections
    boxes = [path.get_extents() for path in bars.get_paths()]
    drawn = [(box.x0, box.x1, round((box.y0 + box.y1) / 2)) for box in boxes]
    assert drawn == [(entry.start, entry.end, entry.machine) for entry in schedule]
    colours = list(map(tuple, bars.get_facecolors()))
    assert len(set(colours)) == len(set(zip(colours, schedule.job, strict=True))) == 6


@pytest.mark.parametrize(("format", "mark"), [("png", b"PNG"), ("svg", b"<svg"), ("pdf", b"%PDF")])
def test_formats(format, mark):
    schedule = solve(Instance.from_jobs([[(0, 0)]]), "tabu", iterations=1).schedule
    assert mark in image_of(draw_gantt(schedule, "", "", 1), format)[:300]


def test_names_stay_text():
    shop = Instance.from_jobs([[(0, 2.5)]], job_names=["_$a^$"], machine_names=["<i>$"])
    picture = image_of(draw_gantt(solve(shop).schedule, r"$\x$ <b>", "", 1), "svg").decode()
    assert r"$\x$ &lt;b&gt;: makespan 2.5" in picture
    assert (picture.count(">_$a^$<"), picture.count("&lt;i&gt;$<")) == (2, 1)


def test_convergence_follows_the_median_run():
    figure = draw_convergence("a", "Makespan", TRACES, {"x": 3, "y": 3}, 9, styles_of(TRACES))
    seconds, makespans = figure.axes[0].lines[0].get_data()
    assert (seconds[0], list(dict.fromkeys(makespans))) == (0.2, [25, 15, 11])


def test_time_to_target_counts_the_runs_that_reach_the_median():
    [axes] = draw_time_to_target("a", TRACES, 3, styles_of(TRACES)).axes
    assert axes.get_title("left") == "a: time to reach 12"
    assert axes.lines[0].get_xydata()[1:3].tolist() == [[0.5, 50], [2, 100]]
    assert max(axes.lines[1].get_ydata()) == 0


def test_a_front_shows_each_pair_of_objectives():
    figure = draw_fronts("a", {"x": np.array([[1.0, 2, 3, 4]])})
    shown = [axes.lines[0].get_xydata()[0].tolist() for axes in figure.axes]
    assert shown == [[1, 2], [1, 3], [1, 4], [2, 3], [2, 4], [3, 4]]
