"""What the page says about each order and operation, as text."""

from functools import cache, partial

from shopsched.model.instance import Instance
from shopsched.model.open_time import Calendars
from shopsched.model.schedule import Schedule
from shopsched.model.units import FINEST_SCALE, finest_ticks
from shopsched.plans.orders import Order
from shopsched.plans.wording import due_text, duration_text, job_names, machine_names, moment_text


def lateness_text(instance: Instance, order: Order) -> str:
    if order.due is None:
        return "none"
    verdict = f"{duration_text(instance, order.late_by)} late" if order.late_by else "in time"
    return f"{due_text(instance, order.due)} ({verdict})"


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
