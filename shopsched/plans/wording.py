"""A shop's names and times as a planner reads them."""

from datetime import datetime

from shopsched.model.clock import SECONDS
from shopsched.model.instance import Instance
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


def date_text(moment: datetime) -> str:
    return f"{moment:%a %Y-%m-%d %H:%M}" + f":{moment:%S}" * bool(moment.second)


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
