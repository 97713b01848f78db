"""A row a job that lists machines with their times.

They stand in pairs of columns such as `machine 1, time 1`, or in cells such as `M7[8] -> M4[20]`.
In a table with a step, a row is an operation and they are its choices.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shopsched.formats.decoding.column import Column
from shopsched.formats.decoding.numbers import narrow
from shopsched.formats.decoding.sheet import Sheet
from shopsched.formats.readings import Request
from shopsched.formats.tables import vocabulary
from shopsched.formats.tables.layouts.operation_rows import with_all_labels, without_totals
from shopsched.formats.tables.numbering import is_lacking, numbers_in
from shopsched.formats.tables.table import JOB_DATA, Table, columns_under_header, table_of

_ROLES = ("job", "product", "step", "setup", "lag", "family", "after", *JOB_DATA)
_ARROW = re.compile(r" ?(?:-+>|=>|→|>) ?")
_TIME = r" ?([0-9][0-9.]*) ?"
# M1(5), M1[5], M1:5, M1 / 5 or (M1, 5).
_VISIT = rf"\(?([^\W\d][\w .-]{{0,40}}?) ?(?:[(\[]{_TIME}[)\]]|(?:[:=]|/ ){_TIME}|,{_TIME}\))"
_VISITS = re.compile(rf"(?:(?>{_VISIT})(?: ?(?:-+>|=>|[→>|;,/]) ?| |$))++")
_NUMBERING = re.compile(r"(?:(?:op|operation|step|task|stage|o)[ _]?)?[0-9]+", re.IGNORECASE)

# A row's machines and times.
_Visits = list[tuple[str, str]]


def find_header(sheet: Sheet, request: Request) -> int | None:
    top = sheet.top
    for at, row in enumerate(top[:-1]):
        has_job = any(
            request.role_of(cell) == "job" or vocabulary.plays(cell, "job", "product")
            for cell in row
            if not cell.isdigit()
        )
        if has_job and (_paired(row) or any(map(_is_packed, top[at + 1][1:]))):
            return at
    return None


def _is_packed(cell: str) -> bool:
    return bool(_VISITS.fullmatch(narrow(cell)))


def _paired(header: Sequence[str]) -> list[tuple[int, int]]:
    """The places of each machine and its time, by the number in their headings."""
    places: dict[str, dict[int, int]] = {"machine": {}, "duration": {}}
    for at, heading in enumerate(header):
        stem = _NUMBERING.sub("", heading, count=1)
        for role, letter in (("machine", "m"), ("duration", "t")):
            is_named = vocabulary.word_of(stem) == letter or vocabulary.plays(stem, role)
            if is_named and stem != heading:
                places[role][numbers_in(heading)[0]] = at
    machines, times = places.values()
    if machines.keys() != times.keys():
        return []
    return [(machines[number], times[number]) for number in sorted(machines)]


def read(sheet: Sheet, request: Request) -> Table:
    """The sheet begins with its header."""
    columns = columns_under_header(sheet)
    if pairs := _paired([column.heading for column in columns]):
        used = {
            columns[at]: role
            for pair in pairs
            for at, role in zip(pair, ("machine", "duration"), strict=True)
        }
        visits = _from_pairs([(columns[machine], columns[time]) for machine, time in pairs])
    else:
        used = {c: "route" for c in columns if any(map(_is_packed, c.texts))}
        visits = _from_cells(list(used))
    table = table_of([c for c in columns if c not in used], sheet.where(0), _ROLES, request)
    if not used or not ("job" in table or "product" in table):
        raise table.lack_of("job" if used else "machine")
    table = with_all_labels(table)
    owners = table[table.owner_role]
    if "step" not in table:
        _refuse_unordered(owners, [] if pairs else list(used))
    for row in [row for row, each in enumerate(visits) if not each][:1]:
        raise owners.error(row, "this row names no machine")
    table = table.take(np.repeat(np.arange(len(visits)), list(map(len, visits))))
    machines, times = zip(*(visit for each in visits for visit in each), strict=True)
    like = replace(table[table.owner_role], heading=list(used)[-1].heading)
    table.columns |= {"machine": like.holding(machines), "duration": like.holding(times)}
    table.shown = [(column.heading, role) for column, role in used.items()]
    table.derived = ("machine", "duration")
    table.layout = "a row " + (
        "an operation with its choices" if "step" in table else "a job's route"
    )
    return with_all_labels(without_totals(table, ["job"]))


def _from_pairs(pairs: list[tuple[Column, Column]]) -> list[_Visits]:
    for column in (column for pair in pairs for column in pair):
        column.check_calculated()
    if len({vocabulary.heading_of(time.heading).unit for _, time in pairs}) > 1:
        raise pairs[0][1].error(0, "the times are in different units; give them all in one")
    rows = zip(*(zip(m.cells(), time.cells(), strict=True) for m, time in pairs), strict=True)
    return [[visit for visit in row if not all(map(is_lacking, visit))] for row in rows]


def _from_cells(columns: list[Column]) -> list[_Visits]:
    def visits_in(column: Column, code: int) -> _Visits:
        if not (is_lacking(text := column.texts[code]) or _is_packed(text)):
            raise column.blame(code, "expected machines with their times, such as M1(5) -> M2(3)")
        return [(name, "".join(time)) for name, *time in re.findall(_VISIT, narrow(text))]

    cells = [c.spread([visits_in(c, code) for code in range(len(c.texts))]) for c in columns]
    return [[visit for cell in row for visit in cell] for row in zip(*cells, strict=True)]


def _refuse_unordered(owners: Column, packed: list[Column]) -> None:
    """Without steps, several machines could be a route or a choice, unless arrows part them."""
    doubt = "could be a route or a choice; part a route by ->, or add a column 'step' for choices"
    if len(owners.texts) < len(owners):
        row = int((owners.codes != np.arange(len(owners))).argmax())
        raise owners.error(row, f"this job has several rows, so their machines {doubt}")
    for column in packed:
        for code, text in enumerate(column.texts):
            if len(re.findall(_VISIT, narrow(text))) > len(_ARROW.split(text)):
                raise column.blame(code, f"the machines in this cell {doubt}")
