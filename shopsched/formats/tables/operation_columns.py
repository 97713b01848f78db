"""Finds the columns of a table with a row an operation, and makes sure that each row is one."""

import re
from dataclasses import replace
from typing import NamedTuple

from shopsched.errors import quote
from shopsched.formats.decoding.sheet import Sheet
from shopsched.formats.tables import vocabulary

_NEEDED = ("job", "machine", "duration")
_LABELS = ("job", "step", "machine")
# What people and spreadsheets put where a value is lacking.
_MISSING = re.compile(r'[-–?"]*|n/?a|nan|null|none|tbd|-1|#(?:N/A|[A-Z/0]+[!?])', re.IGNORECASE)


class OperationCells(NamedTuple):
    """`sheet` locates the rows that `cells` holds, by role."""

    sheet: Sheet
    cells: dict[str, list[str]]
    warnings: list[str]


def find_header(sheet: Sheet, *, is_strict: bool = False) -> int | None:
    """The first row that names all needed columns; unless strict, else one that names most."""
    roles = [vocabulary.roles_in(row).keys() for row in sheet.top()]
    whole = [at for at, found in enumerate(roles) if found >= set(_NEEDED)]
    partial = [at for at, found in enumerate(roles) if len(found & {*_NEEDED, "step"}) >= 2]
    return next(iter(whole if is_strict else whole + partial), None)


def operation_cells(sheet: Sheet) -> OperationCells:
    """The sheet begins with its header."""
    columns = sheet.columns()
    header = [column[0] for column in columns]
    places = _places(sheet, header)
    warnings = [
        vocabulary.unused_warning(sheet.where(0), f"the column {quote(heading)}")
        for at, heading in enumerate(header)
        if at not in places.values()
    ]
    found = OperationCells(sheet, {role: columns[at][1:] for role, at in places.items()}, warnings)
    sheet, cells, _ = _without_totals(found)
    if not (jobs := cells["job"]):
        raise sheet.error(0, "no operation follows the header")
    if jobs[0] and "" in jobs:
        where = sheet.where(jobs.index("") + 1)
        warnings.append(f"{where}: a row without a job is taken to go on with the job above it.")
        for row in range(1, len(jobs)):
            jobs[row] = jobs[row] or jobs[row - 1]
    for role in filter(cells.__contains__, _LABELS):
        if lacking := set(filter(_MISSING.fullmatch, set(cells[role]))):
            row = next(at for at, cell in enumerate(cells[role]) if cell in lacking)
            raise sheet.body_error(row, f"this operation has no {role}")
    return OperationCells(sheet, cells, warnings)


def _places(sheet: Sheet, header: list[str]) -> dict[str, int]:
    roles = vocabulary.roles_in(header)
    for role in _NEEDED:
        if role not in roles:
            found = ", ".join(map(quote, header[:8]))
            raise sheet.error(
                0,
                f"none of the columns {found} is the {role}. Each row needs a job, one machine "
                "and a duration, under such headings",
            )
    for role, (_, *rivals) in roles.items():
        if rivals:
            raise sheet.error(0, f"more than one column could be the {role}; rename the others")
    times = [header[roles[role][0]] for role in ("duration", "due_dates") if role in roles]
    if clash := vocabulary.unit_clash(times):
        raise sheet.error(0, clash)
    return {role: at for role, [at] in roles.items()}


def _without_totals(found: OperationCells) -> OperationCells:
    sheet, cells, warnings = found
    totals = set()
    for role in filter(cells.__contains__, _LABELS):
        if labels := set(filter(vocabulary.is_total, set(cells[role]))):
            totals |= {row for row, cell in enumerate(cells[role]) if cell in labels}
    if not totals:
        return found
    warnings.append(vocabulary.unused_warning(sheet.where(min(totals) + 1), "a row of totals"))
    kept = [row for row in range(len(cells["job"])) if row not in totals]
    lines = [sheet.numbers[0], *(sheet.numbers[row + 1] for row in kept)]
    cells = {role: [column[row] for row in kept] for role, column in cells.items()}
    return OperationCells(replace(sheet, numbers=lines), cells, warnings)
