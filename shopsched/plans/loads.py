"""How busy each machine is, and which are the bottlenecks."""

from typing import NamedTuple

import numpy as np

from shopsched.model.instance import Instance
from shopsched.model.open_time import Calendars
from shopsched.model.queues import queues_of
from shopsched.model.schedule import Schedule
from shopsched.model.units import FINEST_SCALE, Integers, Time, plain
from shopsched.plans.timeline import timeline_of
from shopsched.plans.wording import machine_names

# Machines this close to the highest load take turns at holding the shop up.
_NEARLY_AS_BUSY = 0.9


class MachineLoad(NamedTuple):
    """Times are in the shop's unit, and `open_time` runs from time 0 to the end of the plan.

    `waiting` adds up the open time for which operations stood ready in front of it.
    """

    machine: int
    name: str
    operations: int
    work: Time
    changeovers: Time
    open_time: Time
    waiting: Time

    @property
    def load(self) -> float:
        """The share of its open time that work and changeovers take, from 0 to 1."""
        return (self.work + self.changeovers) / self.open_time if self.open_time else 0.0


def loads_of(instance: Instance, schedule: Schedule) -> list[MachineLoad]:
    """In the order of the shop's machines."""
    machine, start, end, ready, _ = timeline_of(instance, schedule)
    calendars, machines = Calendars(instance), np.arange(instance.machines)

    def by_machine(ticks: Integers) -> np.ndarray:
        return np.bincount(machine, ticks, instance.machines)

    times = (
        by_machine(calendars.between(machine, start, end)),
        by_machine(queues_of(instance, np.arange(len(end)), machine, start, end).changeover),
        calendars.until(machines, np.full(instance.machines, end.max())),
        by_machine(calendars.between(machine, ready, start)),
    )
    counts = np.bincount(machine, minlength=instance.machines).tolist()
    return [
        MachineLoad(at, name, counts[at], *(plain(each[at] / FINEST_SCALE) for each in times))
        for at, name in enumerate(machine_names(instance))
    ]


def bottlenecks(loads: list[MachineLoad]) -> list[MachineLoad]:
    """The busiest machines, busiest first. One that nothing ever waits for is no bottleneck."""
    least = _NEARLY_AS_BUSY * max(each.load for each in loads)
    busiest = (each for each in loads if each.waiting and each.load >= least)
    return sorted(busiest, key=lambda each: -each.load)
