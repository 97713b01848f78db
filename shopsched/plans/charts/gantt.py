"""A Gantt chart: a row a machine, a bar an operation."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray
from rich.cells import cell_len

from shopsched.errors import count_of, printable
from shopsched.model.clock import DAY, SECONDS
from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule
from shopsched.plans import shapes
from shopsched.plans.charts.canvas import GRID, INK, Chart, as_label, named_legend
from shopsched.plans.charts.fonts import add_fallback_fonts
from shopsched.plans.orders import orders_of
from shopsched.plans.wording import moment_text

_MOST_NAMED_MACHINES = 120
_MOST_JOBS_IN_LEGEND = 50
# Past this, outlines would hide the bars and vector files would grow huge.
_MOST_OUTLINED_BARS = 5_000

# A legend's entries: the name, and how its patch looks.
_Keys = list[tuple[str, dict[str, Any]]]


def draw_gantt(instance: Instance, schedule: Schedule, remark: str = "") -> Figure:
    """`remark` ends the title."""
    width = float(np.clip(4 + 0.45 * np.bincount(schedule.machine).max(), 9, 20))
    width = max(width, 14 * bool(instance.shifts))
    height = float(np.clip(1.9 + 0.36 * instance.machines, 3, 14))
    figure = Chart(figsize=(width, height), layout="constrained")
    axes = figure.subplots()
    is_late = np.array([order.late_by > 0 for order in orders_of(instance, schedule)])
    title = _title(instance, schedule, int(is_late.sum())) + printable(remark).replace("$", r"\$")
    axes.set_title(textwrap.fill(title, int(9.5 * width)), loc="left")
    jobs = list(map(as_label, instance.job_names or map(str, range(instance.jobs))))
    keys = _draw_bars(axes, instance, schedule, jobs, is_late)
    keys += _draw_pauses(axes, instance, schedule)
    _draw_time_axis(axes, instance, schedule)
    _draw_machine_axis(axes, instance, 72 * (height - 1.5) / instance.machines)
    if keys:
        _draw_legend(figure, keys)
    _label_bars(axes, instance, schedule, jobs, width - 1.5, (height - 1.5) / instance.machines)
    add_fallback_fonts(figure)
    return figure


def _title(instance: Instance, schedule: Schedule, late: int) -> str:
    end = f"{'ends' if instance.clock else 'makespan'} {moment_text(instance, schedule.makespan)}"
    dated = int(np.isfinite(instance.job_terms().due).sum())
    lateness = f", {late:,} of {count_of(dated, 'order')} late" * bool(dated)
    return f"{as_label(instance.name)}: {end}{lateness}"


def _on_axis(instance: Instance, times: Any) -> Any:
    """Matplotlib counts dates in days."""
    if clock := instance.clock:
        return dates.date2num(clock.start) + times * (SECONDS[clock.unit] / DAY)  # type: ignore[no-untyped-call]
    return times


def _draw_boxes(axes: Axes, instance: Instance, boxes: shapes.Boxes, **look: Any) -> None:
    left, right = _on_axis(instance, boxes.left), _on_axis(instance, boxes.right)
    xs = np.column_stack((left, right, right, left))
    ys = np.column_stack((boxes.top, boxes.top, boxes.bottom, boxes.bottom))
    corners: Any = np.stack((xs, ys), axis=-1)
    look.setdefault("lw", 0)
    drawn = PolyCollection(corners, rasterized=len(xs) > _MOST_OUTLINED_BARS, **look)
    axes.add_collection(drawn, autolim=False)


def _draw_bars(
    axes: Axes, instance: Instance, schedule: Schedule, jobs: list[str], is_late: NDArray[np.bool_]
) -> _Keys:
    """A colour a job. Where there are too many to tell apart, it says whether the job is late."""
    has_legend = len(jobs) <= _MOST_JOBS_IN_LEGEND
    is_by_lateness = bool(instance.due_dates) and not has_legend
    if is_by_lateness:
        colours = np.where(is_late, shapes.LATE, shapes.IN_TIME).tolist()
        named = [("In time", shapes.IN_TIME), ("Late order", shapes.LATE)]
    else:
        colours = shapes.distinct_colours(len(jobs))
        names = (f"Job {job}" if job.isdigit() else job for job in jobs)
        named = list(zip(names, colours, strict=True)) * has_legend
    outline = {"edgecolor": INK, "lw": 0.4 * (len(schedule) <= _MOST_OUTLINED_BARS)}
    fills = to_rgba_array(colours)[schedule.job]
    _draw_boxes(axes, instance, shapes.bars_of(schedule), facecolor=fills, **outline)
    keys: _Keys = [(name, {"facecolor": colour, **outline}) for name, colour in named]
    if is_late.any() and not is_by_lateness:
        keys.append(("Late order", {"facecolor": shapes.LATE_MARK}))
        _draw_boxes(axes, instance, shapes.late_marks(schedule, is_late), **keys[-1][1])
    return keys


def _draw_pauses(axes: Axes, instance: Instance, schedule: Schedule) -> _Keys:
    """Closed time lies over the bars, so that work which is paused looks faded."""
    veil = {"facecolor": shapes.CLOSED, "alpha": shapes.CLOSED_OPACITY}
    keys: _Keys = []
    for name, boxes, look in (
        ("Changeover", shapes.changeovers_of(instance, schedule), {"facecolor": shapes.CHANGEOVER}),
        ("Closed", shapes.closed_times(instance, schedule), veil),
    ):
        if len(boxes.left):
            _draw_boxes(axes, instance, boxes, **look)
            keys.append((name, dict(look)))
    return keys


def _draw_time_axis(axes: Axes, instance: Instance, schedule: Schedule) -> None:
    axes.set_xlim(_on_axis(instance, 0), _on_axis(instance, (schedule.makespan or 1) * 1.01))
    if instance.clock:
        # Named outright, since the user's matplotlib settings may have another time zone.
        locator = dates.AutoDateLocator("UTC", maxticks=22, interval_multiples=True)  # type: ignore[no-untyped-call]
        formats = ["%Y", "%b", "%a\n%d %b", "%H:%M", "%H:%M", "%H:%M:%S"]
        firsts = ["%Y", "%b\n%Y", formats[2], formats[2], "%H:%M", "%H:%M"]
        axes.xaxis_date("UTC")
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(
            dates.ConciseDateFormatter(  # type: ignore[no-untyped-call]
                locator, "UTC", formats, zero_formats=firsts, show_offset=False
            )
        )
    else:
        is_whole = schedule.end.dtype.kind == "i"
        axes.set_xlabel("Time" + f" ({instance.unit})" * bool(instance.unit))
        axes.xaxis.set_major_locator(MaxNLocator(integer=is_whole, steps=[1, 2, 5, 10]))
        axes.ticklabel_format(axis="x", style="plain")
    axes.axvline(_on_axis(instance, schedule.makespan), color=INK, linestyle="--", linewidth=0.9)
    axes.grid(axis="x", color=GRID)


def _draw_machine_axis(axes: Axes, instance: Instance, row_points: float) -> None:
    machines = instance.machines
    axes.set(ylim=(machines - 0.4, -0.6), ylabel="Machine", axisbelow=True)
    if machines <= _MOST_NAMED_MACHINES:
        names = map(as_label, instance.machine_names or map(str, range(machines)))
        axes.set_yticks(range(machines), list(names), fontsize=min(10, 0.85 * row_points))
    axes.spines[["top", "right"]].set_visible(False)


def _draw_legend(figure: Figure, keys: _Keys) -> None:
    longest = max(cell_len(name) for name, _ in keys)
    rows = math.ceil(len(keys) / max(1, int(figure.get_figwidth() * 14) // (longest + 7)))
    columns = math.ceil(len(keys) / rows)
    # Matplotlib fills a legend column by column; this makes it read row by row.
    keys = [keys[at] for at in sorted(range(len(keys)), key=lambda at: at % columns)]
    figure.set_figheight(figure.get_figheight() + 0.17 * (rows - 1))
    named_legend(
        figure,
        [Patch(**look) for _, look in keys],
        [name for name, _ in keys],
        ncols=columns,
        fontsize=8,
        handlelength=1.2,
        columnspacing=1.2,
    )


def _label_bars(
    axes: Axes,
    instance: Instance,
    schedule: Schedule,
    jobs: list[str],
    plot_inches: float,
    row_inches: float,
) -> None:
    """The job and the user's step, as far as they fit. With a legend, the step alone will do."""
    has_legend = len(jobs) <= _MOST_JOBS_IN_LEGEND
    bar_points = 72 * row_inches * shapes.BAR_HEIGHT
    if (points := min(9 if len(schedule) <= 150 and not instance.steps else 7, bar_points)) < 5:
        return
    letters_per_time = 72 * plot_inches / (schedule.makespan or 1) / (0.66 * points)
    separator = "\n" if bar_points >= 2.2 * points else " · "
    for job, operation, machine, start, end in schedule:
        labels = [jobs[job]]
        if instance.steps:
            step = as_label(instance.steps[job][operation])
            labels = [jobs[job] + separator + step, jobs[job], *[step] * has_legend]
        room = (end - start) * letters_per_time
        if fitting := [each for each in labels if max(map(cell_len, each.split("\n"))) <= room]:
            axes.text(
                _on_axis(instance, (start + end) / 2),
                machine,
                fitting[0],
                fontsize=points,
                color=INK,
                ha="center",
                va="center" if "\n" in fitting[0] else "center_baseline",
                linespacing=1,
                in_layout=False,
            )
