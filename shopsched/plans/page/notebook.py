"""A plan's display in a notebook. It has no scripts, and stays small whatever the shop's size."""

import base64
from collections.abc import Sequence

from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule
from shopsched.plans.charts.canvas import image_of
from shopsched.plans.charts.gantt import draw_gantt
from shopsched.plans.orders import late_orders, orders_of
from shopsched.plans.page.templates import render
from shopsched.plans.summary import Fact, headlines_of

_MOST_ROWS = 5
_MOST_DRAWN_OPERATIONS = 20_000
_WIDTH_IN_PIXELS = 1200


def to_display(instance: Instance, schedule: Schedule, facts: Sequence[Fact] = ()) -> str:
    orders = orders_of(instance, schedule)
    is_drawn = len(schedule) <= _MOST_DRAWN_OPERATIONS
    return render(
        "notebook.html",
        instance,
        facts=[*headlines_of(instance, schedule), *facts],
        late=late_orders(orders),
        most=_MOST_ROWS,
        picture=_picture(instance, schedule) if is_drawn else None,
    )


def _picture(instance: Instance, schedule: Schedule) -> str:
    figure = draw_gantt(instance, schedule)
    dpi = min(100, _WIDTH_IN_PIXELS / figure.get_figwidth())
    return base64.b64encode(image_of(figure, "png", dpi)).decode()
