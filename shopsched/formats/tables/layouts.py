"""Tells what kind of table a sheet holds."""

from shopsched.formats.decoding.delimited import split_text
from shopsched.formats.decoding.numbers import is_number
from shopsched.formats.decoding.sheet import Sheet
from shopsched.formats.readings import MATRICES, Reading, Request
from shopsched.formats.tables import operation_columns, operation_rows, time_matrix, vocabulary


def read_labelled(sheet: Sheet, kind: str, request: Request) -> Reading | None:
    """None if no row is a header."""
    if (at := operation_columns.find_header(sheet)) is not None:
        if request.format in MATRICES:
            raise sheet.error(at, "this table has a row an operation, and is no matrix")
        return operation_rows.read(sheet.from_row(at), kind)
    if (at := time_matrix.find_header(sheet)) is not None:
        return time_matrix.read(sheet.from_row(at), kind, request)
    return None


def has_header(top: str, delimiter: str | None) -> bool:
    """White space also parts the words of a title, so a header must fit the rows under it."""
    sheet = split_text(top.replace('"', " " if delimiter is None else '"'), "", delimiter or " ")
    rows = [[cell for cell in row if cell] for row in sheet.top()]
    at = operation_columns.find_header(sheet)
    if at is not None and delimiter and operation_columns.find_header(sheet, is_strict=True) == at:
        return len(rows) == at + 1 or len(rows[at + 1]) > 2
    if at is None and (at := time_matrix.find_header(sheet)) is None:
        return False
    is_aligned = len(rows) > at + 1 and {
        len(row) - len(rows[at]) for row in rows[at + 1 : at + 4]
    } <= {0, 1}
    is_named = any(
        vocabulary.is_machine_label(cell)
        or vocabulary.is_job_label(cell)
        or vocabulary.plays(cell, "job")
        for cell in rows[at]
    )
    return is_aligned and (is_named or not all(map(is_number, rows[at + 1])))
