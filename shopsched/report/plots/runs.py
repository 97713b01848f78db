"""Charts of many runs on one instance. A trace has a row of seconds and value an improvement."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from shopsched.plans.charts.canvas import INK, Style, add_legend, as_label, new_chart
from shopsched.search.jit import Reals

Traces = Mapping[str, Sequence[Reals]]

_MOMENTS = 200
_EARLIEST = 1e-5


def best_by(trace: Reals, moments: Reals) -> Reals:
    """The value held at each moment; NaN before the first."""
    return np.append(np.nan, trace[:, 1])[np.searchsorted(trace[:, 0], moments, side="right")]


def time_to_reach(trace: Reals, target: float) -> float:
    return float(trace[trace[:, 1] <= target, 0].min(initial=np.inf))


def draw_convergence(
    name: str,
    measure: str,
    traces: Traces,
    ends: Mapping[str, float],
    known: float | None,
    styles: dict[str, Style],
) -> Figure:
    """The median over runs, in a band from the first to the third quartile."""
    figure, axes = new_chart(f"{as_label(name)}: convergence", "Seconds", measure)
    for label, runs in traces.items():
        begin = max(_EARLIEST, *(trace[0, 0] for trace in runs))
        moments = np.geomspace(begin, max(ends[label], begin) * 1.001, _MOMENTS).clip(begin)
        low, middle, high = np.percentile([best_by(t, moments) for t in runs], (25, 50, 75), axis=0)
        axes.step(
            moments, middle, where="post", marker="o", markevery=[-1], markersize=4, **styles[label]
        )
        axes.fill_between(
            moments, low, high, step="post", color=styles[label]["color"], alpha=0.15, lw=0
        )
    _mark_known(axes, known)
    _log_time(axes)
    add_legend(figure, list(traces), styles)
    return figure


def draw_time_to_target(name: str, traces: Traces, end: float, styles: dict[str, Style]) -> Figure:
    """The target is the median of all runs' results, so that at least half of them reach it."""
    finals = [trace[-1, 1] for runs in traces.values() for trace in runs]
    target = float(np.percentile(finals, 50, method="higher"))
    title = f"{as_label(name)}: time to reach {target:.10g}"
    figure, axes = new_chart(title, "Seconds", "Runs that reached it, %")
    times = {
        label: np.sort([time_to_reach(trace, target) for trace in runs]).clip(_EARLIEST)
        for label, runs in traces.items()
    }
    begin = min(seconds[0] for seconds in times.values()) / 2
    for label, seconds in times.items():
        reached = seconds[np.isfinite(seconds)]
        shares = 100 * np.append(np.arange(len(reached) + 1), len(reached)) / len(seconds)
        axes.step(
            [begin, *reached, max(end, *reached, 2 * begin) * 1.2],
            shares,
            where="post",
            **styles[label],
        )
    axes.set_ylim(-3, 103)
    _log_time(axes)
    add_legend(figure, list(traces), styles)
    return figure


def draw_boxes(
    name: str, measure: str, samples: Mapping[str, Reals], styles: dict[str, Style]
) -> Figure:
    size = (5.2, max(3.6, 1 + 0.3 * len(samples)))
    figure, axes = new_chart(f"{as_label(name)}: results of the runs", measure, "", size)
    drawn = axes.boxplot(
        list(samples.values()),
        orientation="horizontal",
        widths=0.5,
        patch_artist=True,
        medianprops={"color": INK},
    )
    for box, label in zip(drawn["boxes"], samples, strict=True):
        box.set(facecolor=styles[label]["color"], alpha=0.55)
    axes.set_yticks(range(1, len(samples) + 1), list(map(as_label, samples)))
    axes.invert_yaxis()
    axes.locator_params(axis="x", nbins=5)
    return figure


def _mark_known(axes: Axes, known: float | None) -> None:
    if known is not None:
        axes.axhline(known, color=INK, linestyle=":", linewidth=0.9)
        axes.annotate(
            "best known", (0.01, known), xycoords=("axes fraction", "data"), va="bottom", fontsize=8
        )


def _log_time(axes: Axes) -> None:
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter(
        FuncFormatter(lambda seconds, _: f"{seconds:.6f}".rstrip("0").rstrip("."))
    )
    axes.xaxis.set_minor_formatter(NullFormatter())
    low, high = axes.get_xlim()
    axes.set_xlim(min(low, high / 20), high)
    if high < 300 * low:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
