"""When each order is finished, and whether that is in time."""

from typing import NamedTuple

import numpy as np

from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule
from shopsched.model.units import Time, plain
from shopsched.plans.wording import job_names


class Order(NamedTuple):
    """Times are in the shop's unit. `late_by` is 0 if it is in time or has no due date."""

    job: int
    name: str
    release: Time
    due: Time | None
    finished: Time
    late_by: Time
    weight: float


def orders_of(instance: Instance, schedule: Schedule) -> list[Order]:
    """In the order of the shop's jobs."""
    release, due, weight = instance.job_terms()
    finished = schedule.completions(instance.jobs)
    late_by = (finished - due).clip(0)
    return [
        Order(
            job,
            name,
            plain(release[job]),
            plain(due[job]) if np.isfinite(due[job]) else None,
            plain(finished[job]),
            plain(late_by[job]),
            plain(weight[job]),
        )
        for job, name in enumerate(job_names(instance))
    ]


def late_orders(orders: list[Order]) -> list[Order]:
    """The latest first."""
    return sorted((order for order in orders if order.late_by), key=lambda order: -order.late_by)
