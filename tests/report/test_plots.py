import numpy as np

from shopsched.plans.charts.canvas import styles_of
from shopsched.report.plots.front import draw_fronts
from shopsched.report.plots.runs import draw_convergence, draw_time_to_target

TRACES = {
    "x": [np.array([[0.1, 30], [0.5, 10]]), np.array([[0.2, 20], [2, 12]])],
    "y": [np.array([[0.1, 50]])],
}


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
