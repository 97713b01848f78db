"""A Gantt chart: a row a machine, a colour a job."""

import colorsys
import io
import math
import warnings
from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from shopsched.files import write_atomically
from shopsched.model.schedule import Schedule
from shopsched.report.table import printable
from shopsched.solver.result import Result

_BAR_HEIGHT = 0.76
_MOST_NAMED_MACHINES = 60
_MOST_JOBS_IN_LEGEND = 50
# Past this, outlines would hide the bars and vector files would grow huge.
_MOST_OUTLINED_BARS = 5_000
_INK = "#222222"


def save_gantt(result: Result, path: Path) -> None:
    """The file's suffix chooses the format."""
    image = io.BytesIO()
    with mpl.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        draw_gantt(result).savefig(image, format=path.suffix[1:].lower(), dpi=130)
    write_atomically(path, image.getvalue())


def draw_gantt(result: Result) -> Figure:
    instance, schedule = result.instance, result.schedule
    busiest = np.bincount(schedule.machine).max()
    width = float(np.clip(4 + 0.45 * busiest, 9, 20))
    height = float(np.clip(1.9 + 0.36 * instance.machines, 3, 14))
    figure = Figure(figsize=(width, height), layout="constrained")
    axes = figure.subplots()
    colours = job_colours(instance.jobs)
    _draw_bars(axes, schedule, colours)
    _draw_axes(axes, result)
    if instance.jobs <= _MOST_JOBS_IN_LEGEND:
        _draw_legend(figure, colours, columns=int(width * 1.1))
    _label_bars(axes, schedule, width - 1, (height - 1.5) / instance.machines)
    return figure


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
        edgecolors=_INK,
        linewidths=0 if is_dense else 0.4,
        rasterized=is_dense,
    )
    axes.add_collection(bars, autolim=False)


def _draw_axes(axes: Axes, result: Result) -> None:
    machines = result.instance.machines
    proof = " (optimal)" if result.status == "optimal" else ""
    title = (
        f"{printable(result.instance.name)}: makespan {result.makespan}{proof}, {result.algorithm}"
    )
    axes.set_title(title, loc="left", parse_math=False)
    axes.set(xlim=(0, max(result.makespan, 1) * 1.01), ylim=(machines - 0.4, -0.6))
    axes.set(xlabel="Time", ylabel="Machine", axisbelow=True)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.ticklabel_format(axis="x", style="plain")
    if machines <= _MOST_NAMED_MACHINES:
        axes.set_yticks(range(machines))
    axes.axvline(result.makespan, color=_INK, linestyle="--", linewidth=0.9)
    axes.grid(axis="x", color="#e3e3e3")
    axes.spines[["top", "right"]].set_visible(False)


def _draw_legend(figure: Figure, colours: NDArray[np.float64], columns: int) -> None:
    rows = math.ceil(len(colours) / columns)
    columns = math.ceil(len(colours) / rows)
    # Matplotlib fills a legend column by column; this makes it read row by row.
    jobs = sorted(range(len(colours)), key=lambda job: job % columns)
    keys = [Patch(fc=colours[job], ec=_INK, lw=0.4, label=f"Job {job}") for job in jobs]
    figure.legend(
        handles=keys,
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        fontsize=8,
        handlelength=1.2,
        columnspacing=1.2,
    )


def _label_bars(axes: Axes, schedule: Schedule, plot_inches: float, row_inches: float) -> None:
    """Write the job's number on each bar that has room for it."""
    points = min(9 if len(schedule) <= 150 else 7, 72 * row_inches * _BAR_HEIGHT)
    if points < 5:
        return
    points_per_time = 72 * plot_inches / max(schedule.makespan, 1)
    for job, _, machine, start, end in schedule:
        if (end - start) * points_per_time >= 0.66 * points * len(str(job)):
            axes.text(
                (start + end) / 2,
                machine,
                str(job),
                fontsize=points,
                color=_INK,
                ha="center",
                va="center_baseline",
                in_layout=False,
            )
