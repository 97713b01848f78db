"""Changeovers as kernels see them: the sum of the earlier choice's row and the later's column."""

from typing import NamedTuple

import numpy as np

from shopsched.model.changeovers import ANY_MACHINE, NO_FAMILY, UNNAMED
from shopsched.model.instance import Instance
from shopsched.model.units import Integers
from shopsched.search.jit import inline, unsigned

# A larger table is kept whole only if a good part of it is filled.
_SMALL_TABLE, _CELLS_AN_ENTRY = 2**18, 8


class Table(NamedTuple):
    """With `keys`, `durations` holds only the cells that they number, in rising order."""

    durations: Integers
    keys: Integers


class Layout(NamedTuple):
    """`row` and `column` by choice, and `first_row` by machine, for its first operation."""

    table: Table
    row: Integers
    column: Integers
    first_row: Integers


def new_layout(instance: Instance) -> Layout:
    """Each machine with entries of its own gets a square; the others share one."""
    machine, nothing = instance.choice_machines, np.zeros(0, np.int64)
    row, column = np.zeros((2, len(machine)), np.int64)
    first_row = np.zeros(instance.machines, np.int64)
    if not (given := instance.changeovers):
        return Layout(Table(np.zeros(1, np.int64), nothing), row, column, first_row)
    family = instance.family_numbers[instance.choice_operations()]
    owner = np.full(instance.machines + 1, ANY_MACHINE)
    owner[given.machine] = given.machine
    owner, keys, durations, size = owner[:-1], [], [], 0
    entries_of, choices_of = _rows_by(given.machine), _rows_by(owner[machine])
    for number, choices in choices_of.items():
        named = np.union1d([UNNAMED, NO_FAMILY], family[choices])
        # The machine's own entries come first, and so win.
        entries = np.append(entries_of.get(number, nothing), entries_of.get(ANY_MACHINE, nothing))
        entries = entries[
            np.isin(given.before[entries], named) & np.isin(given.after[entries], named)
        ]
        before, after = (named.searchsorted(side[entries]) for side in (given.before, given.after))
        keys.append(size + before * len(named) + after)
        durations.append(given.duration[entries])
        column[choices] = named.searchsorted(family[choices])
        row[choices] = size + column[choices] * len(named)
        first_row[owner == number] = size + named.searchsorted(NO_FAMILY) * len(named)
        size += len(named) ** 2
    return Layout(
        _table(np.concatenate(keys), np.concatenate(durations), size), row, column, first_row
    )


def _rows_by(values: Integers) -> dict[int, Integers]:
    order = values.argsort(kind="stable")
    distinct, firsts = np.unique(values[order], return_index=True)
    return dict(zip(distinct.tolist(), np.split(order, firsts[1:]), strict=True))


def _table(keys: Integers, durations: np.ndarray, size: int) -> Table:
    keys, firsts = np.unique(keys, return_index=True)
    if size > _SMALL_TABLE + _CELLS_AN_ENTRY * len(keys):
        return Table(np.append(durations[firsts], 0).astype(np.int64), np.append(keys, size))
    whole = np.zeros(size, np.int64)
    whole[keys] = durations[firsts]
    return Table(whole, keys[:0])


@inline
def changeover(table: Table, key: int) -> int:
    if len(table.keys) == 0:
        return table.durations[np.uint64(key)]  # type: ignore[no-any-return]
    low, high = 0, len(table.keys) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if table.keys[unsigned(middle)] < key else (low, middle)
    return table.durations[low] * (table.keys[low] == key)  # type: ignore[no-any-return]
