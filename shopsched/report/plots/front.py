"""Fronts as a scatter plot for each pair of objectives."""

from collections.abc import Mapping, Sequence
from itertools import combinations

from matplotlib.figure import Figure

from shopsched.model.fronts import OBJECTIVES
from shopsched.plans.charts.canvas import INK, Style, add_legend, as_label, styles_of, tidy_axes
from shopsched.search.jit import Reals


def draw_fronts(
    name: str,
    fronts: Mapping[str, Reals],
    styles: dict[str, Style] | None = None,
    picked: Sequence[float] | None = None,
) -> Figure:
    """`picked` is a point to mark."""
    styles = styles or styles_of(fronts)
    figure = Figure(figsize=(10.5, 6.4), layout="constrained")
    circled = "; the circle marks the schedule picked" * (picked is not None)
    figure.suptitle(f"{as_label(name)}: front{circled}", x=0.01, ha="left", fontsize=11)
    titles = [objective.replace("_", " ").capitalize() for objective in OBJECTIVES]
    pairs = combinations(range(len(OBJECTIVES)), 2)
    for axes, (x, y) in zip(figure.subplots(2, 3).flat, pairs, strict=True):
        for label, points in fronts.items():
            colour = styles[label]["color"]
            axes.plot(points[:, x], points[:, y], "o", ms=3, alpha=0.6, mew=0, color=colour)
        if picked is not None:
            axes.plot(picked[x], picked[y], "o", ms=10, mfc="none", color=INK)
        axes.set(xlabel=titles[x], ylabel=titles[y])
        axes.locator_params(nbins=5)
        tidy_axes(axes)
    add_legend(figure, list(fronts), styles)
    return figure
