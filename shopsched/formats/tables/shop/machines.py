"""A shop's machines, and those that a name or a group stands for."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from shopsched.errors import quote
from shopsched.formats.decoding.column import Column
from shopsched.formats.tables.numbering import is_lacking, key_of, names_of, numbered, numbering
from shopsched.formats.tables.shop import machine_lists
from shopsched.formats.tables.shop.cells import listed, listed_among, one_each, unknown
from shopsched.formats.tables.shop.times import numbers_in_column
from shopsched.formats.tables.table import POWER, Table
from shopsched.model.instance import MAX_MACHINES
from shopsched.model.precedence import spread
from shopsched.model.units import Integers


@dataclass
class Machines:
    """`members` has the machines for the key of each name and group."""

    names: list[str]
    members: dict[str, list[int]]
    details: dict[str, Any] = field(default_factory=dict)

    def named_in(self, column: Column) -> list[list[int]]:
        """For each of its texts."""
        found = []
        for code, text in enumerate(column.texts):
            names = [] if is_lacking(text) else listed_among(text, self.knows)
            for name in names:
                if machine_lists.is_several_at_once(name) and not self.knows(name):
                    raise column.blame(code, machine_lists.at_once(name))
                if not self.knows(name):
                    raise column.blame(code, unknown("machine or group", name, self.names))
            found.append(self.called(names))
        return found

    def knows(self, name: str) -> bool:
        return key_of(name) in self.members

    def called(self, names: list[str]) -> list[int]:
        return list(dict.fromkeys(m for name in names for m in self.members[key_of(name)]))

    def meant_by(self, table: Table, rows: int) -> list[list[int] | list[None]]:
        """For each row of a table in which no machine means all."""
        if "machine" not in table:
            return [[None]] * rows
        column = table["machine"].mapped(
            lambda text: "" if text.lower() in ("all", "*") and not self.knows(text) else text
        )
        meant = self.named_in(column)
        return [
            [None] if is_lacking(column.texts[code]) else meant[code]
            for code in column.codes.tolist()
        ]


def read_machines(operations: Table, table: Table | None) -> tuple[Machines, Integers, Integers]:
    """The machines, and for each choice that the operations list, its row and its machine."""
    column = _with_alternatives(operations)
    if table is not None and not len(table["machine"]):
        table = None
    if table is not None and any(role in table for role in ("group", "count", *POWER)):
        machines = _as_listed(table)
        choices = machines.named_in(column)
    else:
        machines, choices = _as_used(operations, column, table)
    if [] in choices:
        raise column.blame(choices.index([]), "this operation has no machine")
    counts = np.array(list(map(len, choices)), np.int64)
    flat = np.array([machine for each in choices for machine in each], np.int64)
    rows = np.repeat(np.arange(len(column)), counts[column.codes])
    chosen = flat[spread(np.append(0, counts.cumsum()), column.codes)]
    _add_power(machines, operations, rows, chosen)
    machines.details["machine_names"] = names_of(machines.names)
    return machines, rows, chosen


def _with_alternatives(operations: Table) -> Column:
    column = operations["machine"]
    if "alternative" not in operations:
        return column
    pairs = zip(column.cells(), operations["alternative"].cells(), strict=True)
    return column.holding([one if is_lacking(other) else f"{one}|{other}" for one, other in pairs])


def _as_used(
    operations: Table, column: Column, table: Table | None
) -> tuple[Machines, list[list[int]]]:
    """A table of names alone adds no machine, but says which names are right."""
    idle = {key_of(name): list[int]() for name in table["machine"].texts} if table else {}
    if operations.machine_order:
        names = [[text] for text in column.texts]
    elif table is None:
        names = machine_lists.names_in(column, operations.notes)
    else:
        known = Machines(table["machine"].texts, idle)
        known.named_in(column)
        names = [listed_among(text, known.knows) for text in column.texts]
    labels = operations.machine_order or [name for each in names for name in each]
    found = numbering(labels, sort=not operations.machine_order)
    operations.notes += found.remarks(column.origin.name)
    machines = Machines(found.labels, idle | {key_of(n): [m] for m, n in enumerate(found.labels)})
    return machines, [machines.called(each) for each in names]


def _as_listed(table: Table) -> Machines:
    column = table["machine"]
    if "" in column.texts:
        raise column.blame(column.texts.index(""), "this row names no machine")
    kinds, names, members = numbered(column, sort=False), list[str](), dict[str, list[int]]()
    counts = _counts(table, kinds.numbers, kinds.labels)
    for kind, label in enumerate(kinds.labels):
        count = counts.get(kind, 1)
        members[key_of(label)] = list(range(len(names), len(names) + count))
        names += [label] if count == 1 else [f"{label} #{n}" for n in range(1, count + 1)]
    machines = Machines(names, {key_of(name): [m] for m, name in enumerate(names)} | members)
    pairs = [(row, m) for row, name in enumerate(column.cells()) for m in members[key_of(name)]]
    _add_power(machines, table, *np.array(pairs, np.int64).reshape(-1, 2).T)
    _add_groups(machines, table)
    return machines


def _counts(table: Table, kinds: Integers, labels: list[str]) -> dict[int, int]:
    if "count" not in table:
        return {}
    column = table["count"]
    values = numbers_in_column(column, "the count")
    for code, count in enumerate(values):
        if count is not None and not (isinstance(count, int) and count > 0):
            raise column.blame(code, f"the count must be a whole number from 1, not {count}")
    counts = one_each(column, values, kinds, lambda kind: f"the count of {quote(labels[kind])}")
    if sum(counts.values()) > MAX_MACHINES:
        raise table.error(f"a shop can have at most {MAX_MACHINES:,} machines")
    return counts


def _add_groups(machines: Machines, table: Table) -> None:
    """A machine may be in several groups. The first one labels it."""
    groups: dict[str, list[int]] = defaultdict(list)
    labels, rows = dict[int, str](), dict[str, int]()
    for row, group, members in _memberships(machines, table):
        groups[key_of(group)] += members
        rows[key_of(group)] = row
        labels |= {machine: group for machine in members if machine not in labels}
    for key, members in groups.items():
        if set(machines.members.get(key, members)) != set(members):
            cause = "is the name of both a machine and a group of others; rename one"
            raise table["machine"].error(rows[key], f"{quote(key)} {cause}")
    machines.members |= groups
    table.notes += numbering(list(labels.values()) or [""]).remarks(table.where)
    if labels:
        machines.details["machine_groups"] = list(map(labels.get, range(len(machines.names))))


def _memberships(machines: Machines, table: Table) -> Iterator[tuple[int, str, list[int]]]:
    for row, name in enumerate(table["machine"].cells()):
        members, cell = (
            machines.called([name]),
            table["group"].cell(row) if "group" in table else "",
        )
        for group in [name] * (len(members) > 1) if is_lacking(cell) else listed(cell):
            yield row, group, members


def _add_power(machines: Machines, table: Table, rows: Integers, owners: Integers) -> None:
    for role in filter(table.__contains__, POWER):
        column, names = table[role].take(rows), machines.names
        values = numbers_in_column(column, f"the {role}")
        given = one_each(column, values, owners, lambda m: f"the {role} of {quote(names[m])}")  # noqa: B023
        if given and (lacking := [name for m, name in enumerate(names) if m not in given]):
            raise table.error(f"no row gives the {role} of {quote(lacking[0])}")
        if given:
            machines.details[role.replace(" ", "_")] = [given[m] for m in range(len(names))]
