"""Finds a shop's tables of jobs, machines, changeovers, shifts and downtime among its sheets."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from shopsched.errors import InputError
from shopsched.formats.decoding.column import Column
from shopsched.formats.decoding.numbers import as_number
from shopsched.formats.decoding.sheet import Sheet
from shopsched.formats.readings import Request
from shopsched.formats.tables import vocabulary
from shopsched.formats.tables.layouts.machine_columns import machine_columns
from shopsched.formats.tables.layouts.operation_rows import without_totals
from shopsched.formats.tables.numbering import key_of
from shopsched.formats.tables.shop.times import is_time
from shopsched.formats.tables.table import (
    JOB_DATA,
    POWER,
    TABLES,
    Table,
    columns_under_header,
    no_such_columns,
    places_of,
    table_of,
)

# Each table needs one role of each of these groups. A sheet whose name does not say that it is the
# table needs one of `_TELLING` too.
_NEEDED = {
    "changeovers": (("from",), ("to",), ("duration", "setup")),
    "shifts": (("start",), ("end",)),
    "downtime": (("start",),),
    "jobs": (("job", "product"), ("family", "after", "product", *JOB_DATA)),
    "machines": (("machine", "group"),),
    "settings": (TABLES["settings"],),
}
_TELLING = {
    "shifts": ("days",),
    "jobs": ("due date", "release"),
    "machines": ("count", *POWER),
}
# A shop would be wrong without these, so a sheet so named must be read.
_BINDING = ("changeovers", "shifts", "downtime")


def read(name: str, sheet: Sheet, request: Request) -> tuple[str, Table] | None:
    """The table that the sheet holds, and its name."""
    named, top = vocabulary.table_named(name), sheet.top
    for kind in [named] if named in _NEEDED else _TELLING:
        for at, row in enumerate(top if kind == named else top[:3]):
            roles = places_of(row, TABLES[kind], request).keys()
            if _has_needed(roles, kind) and (kind == named or _is_telling(row, roles, kind)):
                return kind, _table(sheet.part(at), kind, request)
    if named == "changeovers" and (matrix := _changeover_matrix(sheet, request)):
        return named, matrix
    if vocabulary.word_of(name) in _BINDING and top:
        roles = places_of(top[0], TABLES[str(named)], request).keys()
        lacking = [group[0] for group in _NEEDED[str(named)] if not roles & set(group)]
        raise sheet.error(0, no_such_columns(top[0], lacking))
    return None


def is_named_as_rules(name: str) -> bool:
    return vocabulary.table_named(name) in _BINDING


def is_surely_one(name: str, sheet: Sheet, request: Request) -> bool:
    """Whether its cells show it to be one of these tables, and no matrix of a shop's times."""
    try:
        kind, table = read(name, sheet, request) or ("", None)
    except InputError:
        return False
    if table is None or (kind in ("jobs", "machines") and has_times(table, request)):
        return False
    if kind != "changeovers" or "to" not in table.derived:
        return True
    # Numbered jobs and machines make a square too, but a change to the same family takes no time.
    cells = zip(*(table[role].cells() for role in ("from", "to", "duration")), strict=True)
    return vocabulary.plays(table["from"].heading, "from") or not all(
        as_number(time) for before, after, time in cells if key_of(before) == key_of(after)
    )


def has_times(table: Table, request: Request) -> bool:
    """Whether a sheet of jobs or machines may be the shop's own matrix."""
    return len(machine_columns(list(table.spare), request)) > 1


def _has_needed(roles: Collection[str], kind: str) -> bool:
    is_enough = kind != "jobs" or len(roles) > 1
    return is_enough and all(any(role in roles for role in group) for group in _NEEDED[kind])


def _is_telling(header: list[str], roles: Collection[str], kind: str) -> bool:
    """A schedule or a matrix of times has such columns too, but also machines or jobs."""
    is_foreign = any(
        vocabulary.plays(cell, "job", "product")
        if kind != "jobs"
        else vocabulary.plays(cell, "machine", "end") or vocabulary.is_label(cell, "machine")
        for cell in header
    )
    return (
        not is_foreign and len(roles) >= len(header) / 2 and any(r in roles for r in _TELLING[kind])
    )


def _table(sheet: Sheet, kind: str, request: Request) -> Table:
    table = table_of(columns_under_header(sheet), sheet.where(0), TABLES[kind], request)
    if kind == "changeovers":
        if "duration" not in table:
            table.columns["duration"] = table.columns.pop("setup")
        table.set_aside("setup")
    if kind == "machines" and "machine" not in table:
        table.columns["machine"] = table.columns.pop("group")
    if kind in _BINDING and "machine" not in table:
        _take_group_as_machine(table)
    return without_totals(table, ("job", "product", "machine"))


def _take_group_as_machine(table: Table) -> None:
    for column in table.spare:
        if vocabulary.word_of(column.heading) != "type" and vocabulary.plays(
            column.heading, "group"
        ):
            table.columns["machine"] = column
            del table.spare[column]
            return


def _changeover_matrix(sheet: Sheet, request: Request) -> Table | None:
    """From row to column. A column before the rows' labels may name the machine."""
    at = next((at for at, row in enumerate(sheet.top) if sum(map(bool, row)) > 1), None)
    if at is None:
        return None
    columns = columns_under_header(sheet.part(at))
    has_machine = len(columns) > 2 and (
        request.role_of(columns[0].heading) == "machine"
        or vocabulary.plays(columns[0].heading, "machine", "group")
    )
    labels, *targets = columns[has_machine:]
    down, across = set(map(key_of, labels.texts)) - {""}, {key_of(t.heading) for t in targets}
    is_square = bool(down) and (down <= across or across <= down)
    if not is_square or is_time(labels.heading):
        return None
    for target in targets:
        target.check_calculated()
    corner = vocabulary.tokens_of(labels.heading)
    if corner[:1] == ["to"]:
        raise InputError(f"{sheet.where(at)}: a matrix of changeovers goes from row to column")
    rows = np.tile(np.arange(len(labels)), len(targets))
    befores = labels.take(rows)
    found: dict[str, Column] = {
        "from": befores,
        "to": befores.holding([target.heading for target in targets for _ in range(len(labels))]),
        "duration": Column.stacked(labels.heading, targets),
    }
    if has_machine:
        found["machine"] = columns[0].take(rows)
    shown = [(target.heading, "to") for target in targets]
    derived = ("to", "duration", *["from"] * (not labels.heading))
    return replace(Table(sheet.where(at), found), shown=shown, derived=derived)


def joined(one: Table, other: Table) -> Table:
    """Two tables of downtime, such as maintenance and holidays, as one."""
    if one["start"].origin.decimal_mark != other["start"].origin.decimal_mark or any(
        vocabulary.heading_of(table["start"].heading).unit for table in (one, other)
    ):
        raise other.error("there is another table of downtime; put them in one")
    lines = np.concatenate([table["start"].lines for table in (one, other)])
    origin = one["start"].origin._replace(
        name=f"{one['start'].origin.name} or {other['start'].origin.name}"
    )
    columns = {}
    for role, column in (other.columns | one.columns).items():
        parts = (t[role].cells() if role in t else [""] * len(t["start"]) for t in (one, other))
        columns[role] = Column.of(column.heading, [c for p in parts for c in p], lines, origin)
    return Table(one.where, columns, one.spare | other.spare, one.notes + other.notes)
