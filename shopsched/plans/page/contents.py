"""What the page and the notebook display say about a plan, as text."""

from collections.abc import Iterator
from functools import cache, partial
from typing import NamedTuple

from shopsched.errors import count_of
from shopsched.model.instance import Instance
from shopsched.model.open_time import Calendars
from shopsched.model.schedule import Schedule
from shopsched.model.units import FINEST_SCALE, finest_ticks
from shopsched.plans.loads import MachineLoad, bottlenecks
from shopsched.plans.orders import Order, late_orders
from shopsched.plans.wording import duration_text, job_names, machine_names, moment_text

_MOST_BOTTLENECKS = 3


class Fact(NamedTuple):
    title: str
    value: str
    note: str = ""
    is_alarming: bool = False


def headlines(instance: Instance, orders: list[Order], loads: list[MachineLoad]) -> Iterator[Fact]:
    dated = sum(order.due is not None for order in orders)
    if late := late_orders(orders):
        worst = f"worst: {late[0].name}, {duration_text(instance, late[0].late_by)} late"
        yield Fact("Late orders", f"{len(late):,} of {dated:,}", worst, is_alarming=True)
    elif dated:
        yield Fact("Late orders", "None", f"of {count_of(dated, 'order')} with a due date")
    last = max(orders, key=lambda order: order.finished)
    yield Fact("Last order ends", moment_text(instance, last.finished), last.name)
    if busiest := bottlenecks(loads)[:_MOST_BOTTLENECKS]:
        shares = ", ".join(f"{each.load:.0%}" for each in busiest)
        names = ", ".join(each.name for each in busiest)
        yield Fact("Bottleneck", names, f"busy for {shares} of open time")


def lateness_text(instance: Instance, order: Order) -> str:
    if order.due is None:
        return "none"
    verdict = f"{duration_text(instance, order.late_by)} late" if order.late_by else "in time"
    return f"{moment_text(instance, order.due)} ({verdict})"


def operation_details(
    instance: Instance, schedule: Schedule, orders: list[Order]
) -> dict[str, list[str]]:
    """Columns by heading, for a schedule whose rows are in the order of the shop's operations."""
    moment, duration = (cache(partial(text, instance)) for text in (moment_text, duration_text))
    jobs, machines = job_names(instance), machine_names(instance)
    times = finest_ticks(schedule.start), finest_ticks(schedule.end)
    work = Calendars(instance).between(schedule.machine, *times) / FINEST_SCALE
    details = {
        "Order": [jobs[job] for job in schedule.job],
        "Step": instance.operation_steps(),
        "Machine": [machines[machine] for machine in schedule.machine],
        "Start": list(map(moment, schedule.start.tolist())),
        "End": list(map(moment, schedule.end.tolist())),
        "Work": list(map(duration, work.tolist())),
    }
    if instance.changeovers and schedule.changeover is not None:
        details["Changeover"] = [duration(n) if n else "none" for n in schedule.changeover.tolist()]
    if instance.families:
        details["Family"] = instance.operation_families()
    if instance.due_dates:
        verdicts = [lateness_text(instance, order) for order in orders]
        details["Due"] = [verdicts[job] for job in schedule.job]
    return details
