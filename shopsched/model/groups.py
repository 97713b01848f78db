"""Sets of operations that compete for few machines.

Any set gives a valid bound, as its machines are counted from its members. So the choice of sets
decides only how good the bound is.
"""

from typing import NamedTuple

import numpy as np

from shopsched.model.instance import Instance
from shopsched.model.precedence import spread
from shopsched.model.units import Integers

# For the groups that overlap: their number, and that times the shop's choices.
_MOST_NESTS, _MOST_NESTED_CHOICES = 48, 1_000_000


class Groups(NamedTuple):
    """A member is an `operation` in a `group`. A seat is a machine that a group can use.

    Groups count from 0, and seats are sorted by group.
    """

    group: Integers
    operation: Integers
    seat_group: Integers
    seat_machine: Integers


def groups_of(instance: Instance, counted: Integers, component: Integers) -> Groups:
    """Among the `counted` operations: those with the same choices, those in the same `component`
    of machines, and those whose choices lie within one of the busiest sets of choices.
    """
    machines, offsets = instance.choice_machines, instance.choice_offsets
    if len(machines) == instance.operations:
        group, used = ranks(machines[counted], instance.machines)
        return Groups(group, counted, np.arange(len(used)), used)
    marks = np.random.default_rng(0).integers(2**63, size=instance.machines)
    distinct, kind = np.unique(
        np.add.reduceat(marks[machines], offsets[:-1])[counted], return_inverse=True
    )
    part, parts = ranks(component[machines[offsets[counted]]], instance.machines)
    nest, nested = _nests(instance, counted, kind)
    group = np.concatenate((kind, len(distinct) + part, len(distinct) + len(parts) + nest))
    operation = np.concatenate((counted, counted, counted[nested]))
    keys = group.repeat(np.diff(offsets)[operation]) * instance.machines
    keys = np.sort(keys + machines[spread(offsets, operation)])
    seat_group, seat_machine = np.divmod(keys[np.diff(keys, prepend=-1) > 0], instance.machines)
    return Groups(group, operation, seat_group, seat_machine)


def components(instance: Instance) -> Integers:
    """For each machine, the lowest that it is linked with through shared operations."""
    machines, root = instance.choice_machines, np.arange(instance.machines)
    one, other = machines, machines[instance.choice_offsets[:-1]][instance.choice_operations()]
    while (is_apart := one != other).any():
        one, other = one[is_apart], other[is_apart]
        np.minimum.at(root, np.maximum(one, other), np.minimum(one, other))
        while (root[root] != root).any():
            root = root[root]
        one, other = root[one], root[other]
    return root


def ranks(numbers: Integers, size: int) -> tuple[Integers, Integers]:
    """For numbers below `size`: the place of each among those that occur, and these."""
    occurs = np.bincount(numbers, minlength=size) > 0
    return (occurs.cumsum() - 1)[numbers], np.flatnonzero(occurs)


def _nests(instance: Instance, counted: Integers, kind: Integers) -> tuple[Integers, Integers]:
    """Pairs of a set of choices and a place in `counted`, whose operation lies within the set."""
    machines, offsets = instance.choice_machines, instance.choice_offsets
    example = np.zeros(kind.max() + 1, np.int64)
    example[kind] = counted
    widths = np.diff(offsets)[example]
    # The work that each machine would get if every operation were split among its choices.
    shares = (instance.shortest_durations() / np.diff(offsets))[instance.choice_operations()]
    load = np.add.reduceat(np.bincount(machines, shares)[machines], offsets[:-1])[example] / widths
    load += np.bincount(kind, instance.shortest_durations()[counted]) / widths
    wide = np.flatnonzero(widths > 1)
    chosen = wide[(-load[wide]).argsort(kind="stable")]
    chosen = chosen[: min(_MOST_NESTS, _MOST_NESTED_CHOICES // len(machines))]
    is_inside = np.zeros((len(chosen), instance.machines), np.bool_)
    row = np.arange(len(chosen)).repeat(widths[chosen])
    is_inside[row, machines[spread(offsets, example[chosen])]] = True
    lies_within = np.logical_and.reduceat(is_inside[:, machines], offsets[:-1], axis=1)
    nest, nested = lies_within[:, counted].nonzero()
    return nest, nested
