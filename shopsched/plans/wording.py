"""A shop's names and times as a planner reads them."""

from datetime import date, datetime, timedelta

from shopsched.model.clock import SECONDS
from shopsched.model.instance import Instance
from shopsched.model.objectives import OBJECTIVES
from shopsched.model.units import Time, plain


def job_names(instance: Instance) -> tuple[str, ...]:
    return instance.job_names or tuple(f"job {job}" for job in range(instance.jobs))


def machine_names(instance: Instance) -> tuple[str, ...]:
    return instance.machine_names or tuple(f"machine {at}" for at in range(instance.machines))


def moment_text(instance: Instance, time: Time) -> str:
    """`Mon 2027-01-04 06:00`, or in a shop without dates the time since time 0."""
    if clock := instance.clock:
        return date_text(clock.date_of(time))
    return f"{plain(time)} {instance.unit or ''}".strip()


def due_text(instance: Instance, time: Time) -> str:
    if clock := instance.clock:
        return date_text(as_due(clock.date_of(time)))
    return moment_text(instance, time)


def as_due(moment: datetime) -> date:
    """An order that is due on Friday has until Saturday 00:00, but its planner says Friday."""
    return moment.date() - timedelta(days=1) if moment.time() == datetime.min.time() else moment


def date_text(moment: date) -> str:
    if not isinstance(moment, datetime):
        return f"{moment:%a %Y-%m-%d}"
    return f"{moment:%a %Y-%m-%d %H:%M}" + f":{moment:%S}" * bool(moment.second)


def value_text(instance: Instance, objective: str, value: Time) -> str:
    return duration_text(instance, value) if OBJECTIVES[objective].is_time else str(value)


def is_for_planner(instance: Instance) -> bool:
    """Whether times are best given as dates and durations. A benchmark keeps its numbers."""
    terms = (instance.job_names, instance.machine_names, instance.due_dates, instance.unit)
    return any(terms) and not instance.known_as


def duration_text(instance: Instance, time: Time) -> str:
    """`2 d 3 h` or `45 min`, rounded to two units, with 24 hours to a day."""
    if not instance.unit:
        return str(plain(time))
    seconds = abs(time) * SECONDS[instance.unit]
    if seconds < 1:
        return f"{plain(time)} {instance.unit}"
    larger = next((unit for unit in ("d", "h") if seconds >= SECONDS[unit]), "min")
    smaller = {"d": "h", "h": "min", "min": "s"}[larger]
    counts = divmod(round(seconds / SECONDS[smaller]), SECONDS[larger] // SECONDS[smaller])
    parts = (f"{n} {unit}" for n, unit in zip(counts, (larger, smaller), strict=True) if n)
    return "-" * (time < 0) + " ".join(parts)
