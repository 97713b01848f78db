"""The first things that a planner asks about a plan."""

from collections.abc import Iterator

from shopsched.errors import count_of
from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule
from shopsched.plans.delays import delays_of
from shopsched.plans.loads import bottlenecks, loads_of
from shopsched.plans.orders import orders_of
from shopsched.plans.wording import duration_text, moment_text

_MOST_NAMED = 3


def headlines(instance: Instance, schedule: Schedule) -> Iterator[tuple[str, str]]:
    """Each with its label."""
    orders = orders_of(instance, schedule)
    if with_due_date := sum(order.due is not None for order in orders):
        yield from _lateness(instance, schedule, with_due_date)
    last = max(orders, key=lambda order: order.finished)
    yield "Last order", f"{last.name} ends at {moment_text(instance, last.finished)}"
    busiest = [
        f"{each.name} ({each.load:.0%} busy)" for each in bottlenecks(loads_of(instance, schedule))
    ]
    yield "Bottleneck", _listed(busiest) or "none; nothing waits for the busiest machines"


def _lateness(
    instance: Instance, schedule: Schedule, with_due_date: int
) -> Iterator[tuple[str, str]]:
    delays = delays_of(instance, schedule)
    share = f"{len(delays) or 'none'} of {count_of(with_due_date, 'order')}"
    share += " with a due date" * (with_due_date < instance.jobs)
    if hopeless := sum(delay.is_late_alone for delay in delays):
        share += f"; {hopeless} would be late even alone in the shop"
    yield "Late", share
    if late := [delay.order for delay in delays[:_MOST_NAMED]]:
        yield "Worst", _listed([f"{o.name} by {duration_text(instance, o.late_by)}" for o in late])


def _listed(items: list[str]) -> str:
    others = len(items) - _MOST_NAMED
    return ", ".join(items[:_MOST_NAMED]) + f" and {others} more" * (others > 0)
