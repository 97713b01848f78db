"""One HTML file that holds a plan, its scripts and its styles, and needs no network."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from bokeh.embed import json_item
from bokeh.resources import Resources

from shopsched.model.instance import Instance
from shopsched.model.schedule import Entry, Schedule
from shopsched.plans import shapes
from shopsched.plans.delays import delays_of
from shopsched.plans.loads import bottlenecks, loads_of
from shopsched.plans.orders import Order, orders_of
from shopsched.plans.page.chart import on_axis, plot_of
from shopsched.plans.page.contents import lateness_text, operation_details
from shopsched.plans.page.templates import render
from shopsched.plans.summary import Fact, headlines
from shopsched.plans.wording import moment_text


def to_page(instance: Instance, schedule: Schedule, facts: Sequence[Fact] = ()) -> str:
    """`facts` follow the plan's own headlines, and say how good it is known to be."""
    schedule = _by_operation(instance, schedule)
    orders, loads = orders_of(instance, schedule), loads_of(instance, schedule)
    delays = delays_of(instance, schedule)
    details = operation_details(instance, schedule, orders)
    plot = plot_of(instance, schedule, np.array([each.late_by > 0 for each in orders]), details)
    return render(
        "page.html",
        instance,
        facts=[*headlines(instance, orders, loads), *facts],
        orders=orders,
        delays=delays,
        loads=loads,
        bottlenecks={each.machine for each in bottlenecks(loads)},
        route_columns=[heading for heading in details if heading not in ("Order", "Due")],
        shapes=shapes,
        library=Resources(mode="inline", components=["bokeh"], log_level="warn").js_raw,
        data={"chart": json_item(plot), **_script_data(instance, orders)},
    )


def _by_operation(instance: Instance, schedule: Schedule) -> Schedule:
    rows = schedule.operation_numbers(instance).argsort()
    columns = {name: getattr(schedule, name)[rows] for name in Entry._fields}
    return replace(schedule, **columns).described(instance)


def _script_data(instance: Instance, orders: list[Order]) -> dict[str, Any]:
    """An order's operations are the chart's rows from `first` up to `last`, which is left out."""
    offsets, colours = instance.job_offsets.tolist(), shapes.distinct_colours(instance.jobs)
    families = dict.fromkeys(instance.operation_families() if instance.families else ())
    stem = _shared_stem([order.name for order in orders])
    return {
        "orders": [
            {
                "name": order.name,
                "label": order.name if instance.job_names else str(order.job),
                "shortLabel": order.name.removeprefix(stem),
                "first": offsets[order.job],
                "last": offsets[order.job + 1],
                "release": float(on_axis(instance, order.release)),
                "due": None if order.due is None else float(on_axis(instance, order.due)),
                "isLate": order.late_by > 0,
                "colour": colours[order.job],
                "summary": _summary(instance, order),
            }
            for order in orders
        ],
        "arcs": np.column_stack(instance.arcs()).tolist(),
        "families": list(zip(families, shapes.distinct_colours(len(families)), strict=True)),
        "colours": {"late": shapes.LATE, "inTime": shapes.IN_TIME},
        "hasSteps": bool(instance.steps),
    }


def _shared_stem(names: list[str]) -> str:
    """What all names have before their number, such as `WO-`. A narrow bar can do without."""
    stem = re.split(r"\d", names[0], maxsplit=1)[0]
    return stem if all(re.match(re.escape(stem) + r"\d", name) for name in names) else ""


def _summary(instance: Instance, order: Order) -> str:
    released = f"released {moment_text(instance, order.release)}, " * bool(instance.releases)
    due = f", due {lateness_text(instance, order)}" * (order.due is not None)
    return f"{released}finished {moment_text(instance, order.finished)}{due}"
