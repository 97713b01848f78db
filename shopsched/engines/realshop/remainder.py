"""What is left of a shop once some of its work has started."""

from dataclasses import replace

import numpy as np

from shopsched.model.changeovers import ANY_MACHINE, NO_FAMILY, UNNAMED, Changeovers
from shopsched.model.instance import Instance
from shopsched.model.rules import Span


def from_now_on(instance: Instance) -> Instance:
    """Each machine is closed until it is free, and its first changeover follows its last work."""
    if not (now := instance.now):
        return instance
    free, last = [now] * instance.machines, {}
    for operation, machine, _, end in instance.started:
        free[machine], last[machine] = max(end, now), operation
    closed = (Span(machine, 0, until) for machine, until in enumerate(free))
    table = instance.changeovers and _with_first_changeovers(instance, instance.changeovers, last)
    return replace(instance, downtime=(*(instance.downtime or ()), *closed), changeovers=table)


def _with_first_changeovers(
    instance: Instance, table: Changeovers, last: dict[int, int]
) -> Changeovers:
    families = instance.family_numbers
    wanted = np.column_stack((instance.choice_machines, families[instance.choice_operations()]))
    keys = np.unique(wanted[wanted[:, 1] != UNNAMED] @ [len(table.families), 1])
    machine, after = np.divmod(keys, len(table.families))
    latest = np.full(instance.machines, NO_FAMILY)
    latest[list(last)] = families[list(last.values())]
    duration = table.between(machine, latest[machine], after)
    for number, operation, done in instance.changeovers_begun:
        rows = slice(*machine.searchsorted([number, number + 1]))
        duration[rows][after[rows] == families[operation]] -= done
    kept = (table.before != NO_FAMILY) | (table.machine == ANY_MACHINE)
    added = (machine, np.full(len(machine), NO_FAMILY), after, duration)
    own = (table.machine, table.before, table.after, table.duration)
    return Changeovers(
        table.families, *(np.append(a[kept], b) for a, b in zip(own, added, strict=True))
    )
