"""A valid schedule by operation number, with what each operation waited for."""

from typing import NamedTuple

import numpy as np

from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule
from shopsched.model.units import Integers, finest_ticks


class Timeline(NamedTuple):
    """In the finest ticks. `ready` is when an operation could start, were its machine free.

    `decider` is the predecessor whose end and lag make it ready, or −1 if its release does.
    """

    machine: Integers
    start: Integers
    end: Integers
    ready: Integers
    decider: Integers


def timeline_of(instance: Instance, schedule: Schedule) -> Timeline:
    rows = schedule.operation_numbers(instance).argsort()
    start, end = finest_ticks(schedule.start[rows]), finest_ticks(schedule.end[rows])
    earlier, later = instance.arcs()
    arrival = (end + finest_ticks(instance.operation_lags()))[earlier]
    ready = finest_ticks(instance.job_terms().release.clip(0))[instance.operation_jobs()]
    np.maximum.at(ready, later, arrival)
    decider, decides = np.full(instance.operations, -1), arrival == ready[later]
    np.maximum.at(decider, later[decides], earlier[decides])
    return Timeline(schedule.machine[rows], start, end, ready, decider)
