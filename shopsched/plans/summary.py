"""The first things that a planner asks about a plan, worded once for wherever they are shown."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from shopsched.errors import count_of
from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule
from shopsched.plans.delays import late_alone
from shopsched.plans.loads import MachineLoad, bottlenecks, loads_of
from shopsched.plans.orders import Order, late_orders, orders_of
from shopsched.plans.wording import duration_text, moment_text

_MOST_NAMED = 3


class Fact(NamedTuple):
    """A page sets the note under the value; in one line, `joint` stands between them."""

    title: str
    value: str
    note: str = ""
    is_alarming: bool = False
    joint: str = "; "


def headlines(instance: Instance, orders: list[Order], loads: list[MachineLoad]) -> Iterator[Fact]:
    if with_due_date := sum(order.due is not None for order in orders):
        yield from _lateness(instance, late_orders(orders), with_due_date)
    last = max(orders, key=lambda order: order.finished)
    yield Fact(
        "Last order", last.name, f"ends at {moment_text(instance, last.finished)}", joint=" "
    )
    if busiest := [f"{each.name} ({each.load:.0%} busy)" for each in bottlenecks(loads)]:
        yield _listed("Bottleneck", busiest)
    else:
        yield Fact("Bottleneck", "none", "nothing waits for the busiest machines")


def headlines_of(instance: Instance, schedule: Schedule) -> Iterator[Fact]:
    """For a caller that has no other use for the orders and loads."""
    return headlines(instance, orders_of(instance, schedule), loads_of(instance, schedule))


def headline_lines(instance: Instance, schedule: Schedule) -> Iterator[tuple[str, str]]:
    """Each with its label."""
    for title, value, note, _, joint in headlines_of(instance, schedule):
        yield title, value + joint + note if note else value


def _lateness(instance: Instance, late: Sequence[Order], with_due_date: int) -> Iterator[Fact]:
    share = f"{len(late):,}" if late else "none"
    share += f" of {count_of(with_due_date, 'order')}"
    share += " with a due date" * (with_due_date < instance.jobs)
    is_late_alone = late_alone(instance) if late else []
    hopeless = sum(is_late_alone[order.job] for order in late)
    note = f"{hopeless:,} would be late even alone in the shop" if hopeless else ""
    yield Fact("Late", share, note, is_alarming=bool(late))
    if named := late[:_MOST_NAMED]:
        worst = [f"{order.name} by {duration_text(instance, order.late_by)}" for order in named]
        yield _listed("Worst", worst)


def _listed(title: str, items: list[str]) -> Fact:
    others = len(items) - _MOST_NAMED
    rest = ", ".join(items[1:_MOST_NAMED]) + f" and {others} more" * (others > 0)
    return Fact(title, items[0], rest, joint=", ")
