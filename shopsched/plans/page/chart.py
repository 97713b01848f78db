"""The page's Gantt chart as a Bokeh plot. `gantt.js` finds its parts by their names."""

from datetime import UTC
from typing import Any

import numpy as np
from bokeh import models
from bokeh.core.properties import value
from bokeh.plotting import figure

from shopsched.model.clock import SECONDS
from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule
from shopsched.plans import shapes
from shopsched.plans.wording import machine_names

_INK, _FONT = "#1d2430", "system-ui, sans-serif"
_SIDES = {side: side for side in shapes.Boxes._fields}
_AXIS_LOOK: dict[str, Any] = {
    "axis_line_color": None,
    "minor_tick_line_color": None,
    "major_label_text_font": _FONT,
    "major_label_text_font_size": "12px",
    "major_label_text_color": _INK,
}
_LONGEST_NAME = 28
_LOWEST_NAMED_ROW = 11


def on_axis(instance: Instance, times: Any) -> Any:
    """Bokeh counts dates in milliseconds and shows them in UTC, whatever the reader's time zone."""
    if clock := instance.clock:
        start = clock.start.replace(tzinfo=UTC).timestamp()
        return 1000 * (start + np.asarray(times, np.float64) * SECONDS[clock.unit])
    return np.asarray(times, np.float64)


def plot_of(
    instance: Instance, schedule: Schedule, is_late: Any, details: dict[str, list[str]]
) -> figure:
    """`details` has a column for each line of a bar's tooltip, and `is_late` is by job."""
    plot = _empty_plot(instance, schedule)

    def draw(name: str, boxes: shapes.Boxes, **look: Any) -> Any:
        source = _source(instance, boxes)
        return plot.quad(**_SIDES, source=source, name=name, **{"line_color": None} | look)

    bars = draw("bars", shapes.bars_of(schedule), fill_color=shapes.IN_TIME, line_color="white")
    bars.data_source.data.update(details, job=schedule.job.astype(np.int32))
    bars.selection_glyph = bars.nonselection_glyph = bars.glyph
    draw("late", shapes.late_marks(schedule, is_late), fill_color=shapes.LATE_MARK)
    draw("changeovers", shapes.changeovers_of(instance, schedule), fill_color=shapes.CHANGEOVER)
    _add_route(plot)
    closed = shapes.closed_times(instance, schedule)
    draw("closed", closed, fill_color=shapes.CLOSED, fill_alpha=shapes.CLOSED_OPACITY)
    _add_overlays(plot)
    if instance.now is not None:
        now = float(on_axis(instance, instance.now))
        plot.add_layout(
            models.Span(name="now", location=now, dimension="height", line_color=_INK, line_width=2)
        )
    _add_tools(plot, bars, list(details))
    return plot


def _source(instance: Instance, boxes: shapes.Boxes) -> models.ColumnDataSource:
    times = (on_axis(instance, side) for side in boxes[:2])
    rows = (side.astype(np.float32) for side in boxes[2:])
    return models.ColumnDataSource(dict(zip(_SIDES, (*times, *rows), strict=True)))


def _blank(*columns: str) -> models.ColumnDataSource:
    return models.ColumnDataSource({name: [] for name in columns})


def _empty_plot(instance: Instance, schedule: Schedule) -> figure:
    end = max(schedule.makespan, instance.now or 0) or 1
    first, last = on_axis(instance, np.array([-0.004, 1.004]) * end).tolist()
    machines = instance.machines
    row = min(max(660 / machines, 14), 48, 4000 / machines)
    plot = figure(
        x_range=models.Range1d(first, last, min_interval=(last - first) / 1e5),
        y_range=models.Range1d(machines - 0.5, -0.5),
        x_axis_type=None,
        y_axis_type=None,
        frame_height=round(row * machines),
        sizing_mode="stretch_width",
        min_border_right=40,
        tools=[],
        toolbar_location=None,
        outline_line_color="#c9ced6",
    )
    plot.add_layout(top := _time_axis(instance), "above")
    plot.add_layout(_time_axis(instance), "below")
    plot.add_layout(_machine_axis(instance, is_named=row >= _LOWEST_NAMED_ROW), "left")
    borders = models.FixedTicker(ticks=np.arange(0.5, machines - 1).tolist())
    for dimension, ticker in enumerate((top.ticker, borders)):
        plot.add_layout(models.Grid(dimension=dimension, ticker=ticker, grid_line_color="#eaecf0"))
    return plot


def _machine_axis(instance: Instance, *, is_named: bool) -> models.LinearAxis:
    axis = models.LinearAxis(major_tick_line_color=None, **_AXIS_LOOK)
    if is_named:
        # Bokeh would take a bare string between dollar signs for a formula.
        names = (models.PlainText(_shortened(name)) for name in machine_names(instance))
        axis.update(
            ticker=models.FixedTicker(ticks=list(range(instance.machines))),
            major_label_overrides=dict(enumerate(names)),
            major_label_policy=models.AllLabels(),
        )
    return axis


def _shortened(name: str) -> str:
    name = " ".join(name.split())
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"


def _time_axis(instance: Instance) -> Any:
    if not instance.clock:
        numbers = models.BasicTickFormatter(use_scientific=False)
        return models.LinearAxis(
            ticker=models.BasicTicker(desired_num_ticks=12), formatter=numbers, **_AXIS_LOOK
        )
    day, minute = "%a\n%d %b", "%H:%M\n%a %d"
    dates = models.DatetimeTickFormatter(
        seconds="%T\n%a %d",
        minsec="%T\n%a %d",
        minutes=minute,
        hourmin=minute,
        hours=minute,
        days=day,
        months="%b\n%Y",
    )
    return models.DatetimeAxis(
        ticker=models.DatetimeTicker(desired_num_ticks=14), formatter=dates, **_AXIS_LOOK
    )


def _add_route(plot: figure) -> None:
    """The chosen order's bars, drawn again over the faded others."""
    source = _blank(*_SIDES, "colour")
    plot.quad(**_SIDES, source=source, name="route", fill_color="colour", line_color=_INK)


def _add_overlays(plot: figure) -> None:
    ends = ("x0", "y0", "x1", "y1")
    plot.segment(*ends, source=_blank(*ends), name="links", line_color=_INK, line_width=1.3)
    plot.text(
        source=_blank("x", "y", "text", "angle"),
        angle="angle",
        name="labels",
        text_align="center",
        text_baseline="middle",
        text_font=value(_FONT),
        text_font_size="11px",
        text_color=_INK,
    )
    for name, colour in (("release", "#2b7a3d"), ("due", shapes.LATE_MARK)):
        look: dict[str, Any] = {"line_color": colour, "line_dash": "dashed", "line_width": 2}
        plot.add_layout(models.Span(name=name, dimension="height", visible=False, **look))


def _add_tools(plot: figure, bars: Any, details: list[str]) -> None:
    """The wheel zooms only with Ctrl, so that it still scrolls a tall page."""
    # Bokeh escapes what it puts in for an @ field.
    rows = "".join(f"<tr><td>{heading}<td><b>@{heading}</b>" for heading in details)
    lines = (
        f'<table style="font: 12px {_FONT}; color: {_INK}; border-spacing: 6px 1px">{rows}</table>'
    )
    wheel = models.WheelZoomTool(dimensions="width", modifiers={"ctrl": True})
    plot.add_tools(
        wheel,
        models.PanTool(dimensions="width"),
        models.TapTool(renderers=[bars], mode="replace"),
        models.HoverTool(renderers=[bars], tooltips=lines, limit=1, point_policy="follow_mouse"),
    )
    plot.toolbar.active_scroll = wheel
