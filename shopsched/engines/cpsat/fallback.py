"""A plain schedule to give where CP-SAT finds none in time."""

from dataclasses import replace

import numpy as np

from shopsched.engines.cpsat.hours import Hours
from shopsched.model.changeovers import NO_FAMILY
from shopsched.model.instance import Instance
from shopsched.model.precedence import in_order
from shopsched.model.schedule import Schedule
from shopsched.model.units import Integers


def job_by_job(instance: Instance, hours: list[Hours]) -> Schedule:
    """Each operation on its first machine, behind all that is there."""
    arcs, firsts = instance.arcs(), instance.choice_offsets[:-1]
    order = np.array(in_order(arcs, instance.operations))
    machines, works = instance.choice_machines[firsts], instance.choice_durations[firsts]
    releases = instance.job_terms().release.astype(np.int64)[instance.operation_jobs()]
    rows = np.column_stack((machines, works, releases, _changeovers(instance, order, machines)))
    earlier, lags = arcs.earlier.tolist(), instance.operation_lags().astype(np.int64).tolist()
    offsets = arcs.offsets(instance.operations).tolist()
    starts, ends, free = [0] * len(order), [0] * len(order), [0] * instance.machines
    for at, (machine, work, release, changeover) in zip(
        order.tolist(), rows[order].tolist(), strict=True
    ):
        waits = (ends[other] + lags[other] for other in earlier[offsets[at] : offsets[at + 1]])
        own = hours[machine]
        starts[at] = own.first_start(max(release, own.end_of(changeover, free[machine]), *waits))
        free[machine] = ends[at] = own.end_of(work, starts[at])
    schedule = Schedule.from_starts(instance, np.array(starts, np.int64))
    return replace(schedule, end=np.array(ends, np.int64))


def _changeovers(instance: Instance, order: Integers, machines: Integers) -> Integers:
    needed = np.zeros(len(order), np.int64)
    if table := instance.changeovers:
        queues = order[machines[order].argsort(kind="stable")]
        family, machine = instance.family_numbers[queues], machines[queues]
        before = np.where(np.diff(machine, prepend=-1) != 0, NO_FAMILY, np.roll(family, 1))
        needed[queues] = table.between(machine, before, family)
    return needed
