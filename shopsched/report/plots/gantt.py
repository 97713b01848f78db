"""A Gantt chart: a row a machine, a colour a job."""

import colorsys
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from shopsched.model.schedule import Schedule
from shopsched.report.plots.canvas import GRID, INK, as_label, named_legend

_BAR_HEIGHT = 0.76
_MOST_NAMED_MACHINES = 60
_MOST_JOBS_IN_LEGEND = 50
# Past this, outlines would hide the bars and vector files would grow huge.
_MOST_OUTLINED_BARS = 5_000


def draw_gantt(
    schedule: Schedule,
    name: str,
    remark: str,
    machines: int,
    machine_names: Sequence[str] | None = None,
) -> Figure:
    """`remark` follows the makespan in the title. Without names, the schedule's own are used."""
    busiest = np.bincount(schedule.machine).max()
    width = float(np.clip(4 + 0.45 * busiest, 9, 20))
    height = float(np.clip(1.9 + 0.36 * machines, 3, 14))
    figure = Figure(figsize=(width, height), layout="constrained")
    axes = figure.subplots()
    axes.set_title(f"{as_label(name)}: makespan {schedule.makespan}{as_label(remark)}", loc="left")
    colours = job_colours(schedule.job.max() + 1)
    jobs = _labels(schedule.job, schedule.job_name, len(colours))
    _draw_bars(axes, schedule, colours)
    rows = list(map(as_label, machine_names or ()))
    _draw_axes(axes, schedule, rows or _labels(schedule.machine, schedule.machine_name, machines))
    if len(jobs) <= _MOST_JOBS_IN_LEGEND:
        keys = [f"Job {job}" if job.isdigit() else job for job in jobs]
        _draw_legend(
            figure, colours, keys, columns=max(1, int(width * 14) // (max(map(len, keys)) + 7))
        )
    _label_bars(axes, schedule, jobs, width - 1.5, (height - 1.5) / machines)
    return figure


def _labels(numbers: NDArray[Any], names: NDArray[Any] | None, count: int) -> list[str]:
    """A schedule does not know the name of a machine that it leaves unused."""
    if names is None:
        return list(map(str, range(count)))
    by_number = dict(zip(numbers.tolist(), names.tolist(), strict=True))
    return [as_label(by_number.get(number, "")) for number in range(count)]


def job_colours(jobs: int) -> NDArray[np.float64]:
    """Hues a golden angle apart in three lightnesses, all pale enough for dark text."""
    hue_step = (3 - math.sqrt(5)) / 2
    shades = ((0.70, 0.70), (0.82, 0.85), (0.62, 0.50))
    return np.array(
        [colorsys.hls_to_rgb((0.58 + job * hue_step) % 1, *shades[job % 3]) for job in range(jobs)]
    )


def _draw_bars(axes: Axes, schedule: Schedule, colours: NDArray[np.float64]) -> None:
    top, bottom = schedule.machine - _BAR_HEIGHT / 2, schedule.machine + _BAR_HEIGHT / 2
    xs = np.column_stack((schedule.start, schedule.end, schedule.end, schedule.start))
    ys = np.column_stack((top, top, bottom, bottom))
    is_dense = len(schedule) > _MOST_OUTLINED_BARS
    bars = PolyCollection(
        np.stack((xs, ys), axis=-1),  # type: ignore[arg-type]
        facecolors=colours[schedule.job],
        edgecolors=INK,
        linewidths=0 if is_dense else 0.4,
        rasterized=is_dense,
    )
    axes.add_collection(bars, autolim=False)


def _draw_axes(axes: Axes, schedule: Schedule, names: list[str]) -> None:
    machines = len(names)
    axes.set(xlim=(0, (schedule.makespan or 1) * 1.01), ylim=(machines - 0.4, -0.6))
    axes.set(xlabel="Time", ylabel="Machine", axisbelow=True)
    axes.xaxis.set_major_locator(
        MaxNLocator(integer=schedule.end.dtype.kind == "i", steps=[1, 2, 5, 10])
    )
    axes.ticklabel_format(axis="x", style="plain")
    if machines <= _MOST_NAMED_MACHINES:
        axes.set_yticks(range(machines), names)
    axes.axvline(schedule.makespan, color=INK, linestyle="--", linewidth=0.9)
    axes.grid(axis="x", color=GRID)
    axes.spines[["top", "right"]].set_visible(False)


def _draw_legend(
    figure: Figure, colours: NDArray[np.float64], names: list[str], columns: int
) -> None:
    rows = math.ceil(len(colours) / columns)
    columns = math.ceil(len(colours) / rows)
    # Matplotlib fills a legend column by column; this makes it read row by row.
    jobs = sorted(range(len(colours)), key=lambda job: job % columns)
    keys = [Patch(fc=colours[job], ec=INK, lw=0.4) for job in jobs]
    figure.set_figheight(figure.get_figheight() + 0.17 * (rows - 1))
    named_legend(
        figure,
        keys,
        [names[job] for job in jobs],
        ncols=columns,
        fontsize=8,
        handlelength=1.2,
        columnspacing=1.2,
    )


def _label_bars(
    axes: Axes, schedule: Schedule, jobs: list[str], plot_inches: float, row_inches: float
) -> None:
    """Write the job's name on each bar that has room for it."""
    points = min(9 if len(schedule) <= 150 else 7, 72 * row_inches * _BAR_HEIGHT)
    if points < 5:
        return
    points_per_time = 72 * plot_inches / (schedule.makespan or 1)
    for job, _, machine, start, end in schedule:
        if (end - start) * points_per_time >= 0.66 * points * len(jobs[job]):
            axes.text(
                (start + end) / 2,
                machine,
                jobs[job],
                fontsize=points,
                color=INK,
                ha="center",
                va="center_baseline",
                in_layout=False,
            )
