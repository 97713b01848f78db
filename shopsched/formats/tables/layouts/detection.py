"""Tells what kind of table a sheet holds."""

from itertools import pairwise

from shopsched.formats.decoding.delimited import split_text
from shopsched.formats.decoding.numbers import is_number
from shopsched.formats.decoding.sheet import Sheet
from shopsched.formats.readings import MATRICES, Request
from shopsched.formats.tables import vocabulary
from shopsched.formats.tables.layouts import (
    grid,
    operation_rows,
    route_rows,
    routes_and_times,
    time_matrix,
)
from shopsched.formats.tables.layouts.machine_columns import is_evidently_a_machine
from shopsched.formats.tables.table import Table


def read_operations(sheet: Sheet, request: Request) -> dict[str, Table]:
    """The readings that fit, by the format that would choose each. None if no row is a header."""
    if (at := operation_rows.find_header(sheet, request)) is not None:
        if request.format in MATRICES:
            raise sheet.error(at, "this table has a row an operation, and is no matrix")
        return {"": operation_rows.read(sheet.part(at), request)}
    if (at := route_rows.find_header(sheet, request)) is not None:
        return {"": route_rows.read(sheet.part(at), request)}
    partial, at = (
        operation_rows.find_header(sheet, request, is_whole=False),
        grid.find_header(sheet),
    )
    if at is not None and (
        partial is None or (partial >= at and _is_matrix(sheet.top[at], request))
    ):
        matrix = grid.grid_of(sheet.part(at), request)
        return routes_and_times.read_stacked(matrix, request) or time_matrix.read(matrix, request)
    if (at := _unknown_header(sheet) if partial is None else partial) is not None:
        operation_rows.refuse_header(sheet, at, request)
    return {}


def _unknown_header(sheet: Sheet) -> int | None:
    """A row of words over one that mixes names and numbers."""
    for at, (row, below) in enumerate(pairwise(sheet.top)):
        kinds = [{is_number(cell) for cell in cells if cell} for cells in (row, below)]
        if len(row) == len(below) > 2 and all(row[1:-1]) and kinds == [{False}, {False, True}]:
            return at
    return None


def _is_matrix(header: list[str], request: Request) -> bool:
    """For a header with some of the headings of a row an operation."""
    plain = [cell for cell in header if request.role_of(cell) != "machine"]
    met = operation_rows.needs_met([c for c in plain if not vocabulary.plays(c, "total")], request)
    machines = sum(is_evidently_a_machine(cell, request) for cell in header[1:])
    labelled = sum(vocabulary.is_label(cell, "machine") for cell in header)
    is_timeless = "duration" not in met and (machines > 0 or "step" in met or len(met) < 2)
    return "machine" not in met and (labelled > 1 or is_timeless)


def has_header(top: str, delimiter: str | None, request: Request) -> bool:
    """White space also parts the words of a title, so a header must fit the rows under it."""
    sheet = split_text(top.replace('"', " " if delimiter is None else '"'), "", delimiter or " ")
    rows = [[cell for cell in row if cell] for row in sheet.top]
    at = operation_rows.find_header(sheet, request)
    if at is not None and delimiter:
        return len(rows) == at + 1 or len(rows[at + 1]) > 2
    if delimiter and route_rows.find_header(sheet, request) is not None:
        return True
    at = operation_rows.find_header(sheet, request, is_whole=False) if at is None else at
    if at is None and (at := grid.find_header(sheet)) is None:
        return False
    # Between tabs, empty cells keep the others in their places.
    extra = {len(row) - len(rows[at]) for row in rows[at + 1 : at + 4]}
    is_aligned = (
        bool(extra) and max(extra) <= 1 and (min(extra) >= 0 or _has_gaps(sheet, at, delimiter))
    )
    is_named = any(
        vocabulary.is_label(cell, "machine")
        or vocabulary.is_label(cell, "job")
        or vocabulary.plays(cell, "job", "product")
        for cell in rows[at]
    )
    return is_aligned and (is_named or not all(map(is_number, rows[at + 1])))


def _has_gaps(sheet: Sheet, at: int, delimiter: str | None) -> bool:
    return bool(delimiter) and len({len(row) for row in sheet.rows[at : at + 4]}) == 1
