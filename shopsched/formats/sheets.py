"""Gives each sheet of cells to the reader that it suits, and picks a workbook's shops."""

from collections.abc import Mapping
from dataclasses import replace

from shopsched.errors import InputError, quote
from shopsched.formats.benchmarks import layouts
from shopsched.formats.benchmarks.numbered_lines import Line
from shopsched.formats.decoding.numbers import is_number
from shopsched.formats.decoding.sheet import Sheet, tidy
from shopsched.formats.readings import AmbiguousError, Reading, Request
from shopsched.formats.tables import (
    operation_columns,
    routes_and_times,
    vocabulary,
)
from shopsched.formats.tables.layouts import read_labelled


def read_sheet(sheet: Sheet, kind: str, request: Request) -> list[Reading]:
    """Cells without a header are read as the lines of a text file."""
    if layouts.may_have_header(request) and (reading := read_labelled(sheet, kind, request)):
        return [reading]
    return layouts.read([_line_of(sheet, row) for row in range(len(sheet.rows))], request)


def read_workbook(sheets: Mapping[str, Sheet], origin: str, request: Request) -> list[Reading]:
    """A pair of sheets that make one shop, or else each sheet that holds one."""
    if not sheets:
        raise InputError(f"{origin}: the workbook holds no data")
    if pair := routes_and_times.find_pair(sheets):
        readings = [routes_and_times.read(sheets[pair[0]], sheets[pair[1]])]
        unused = dict.fromkeys((name for name in sheets if name not in pair), "")
    else:
        readings, errors = _read_each(sheets, request)
        unused = {name: f" ({error})" for name, error in errors.items()}
    notes = tuple(
        vocabulary.unused_warning(origin, f"the sheet {quote(name)}") + why
        for name, why in unused.items()
    )
    return [reading._replace(warnings=reading.warnings + notes) for reading in readings]


def _read_each(
    sheets: Mapping[str, Sheet], request: Request
) -> tuple[list[Reading], dict[str, InputError]]:
    found, errors = {}, {}
    for name, sheet in sheets.items():
        try:
            found[name] = read_sheet(sheet, "a worksheet", request)
        except InputError as error:
            errors[name] = error
    # A sheet with the full header is surely a shop, so another sheet must not stand in for it.
    for name, failure in errors.items():
        if operation_columns.find_header(sheets[name], is_strict=True) is not None:
            raise failure
    if not found:
        raise min(errors.values(), key=lambda error: not isinstance(error, AmbiguousError))
    tables = [n for n in found if operation_columns.find_header(sheets[n]) is not None]
    for name in [name for name in found if tables and name not in tables]:
        errors[name] = InputError("it has no row for each operation")
        del found[name]
    return [
        reading._replace(instance=replace(reading.instance, name=name * (len(found) > 1)))
        for name, readings in found.items()
        for reading in readings
    ], errors


def _line_of(sheet: Sheet, row: int) -> Line:
    cells = [tidy(cell) for cell in sheet.rows[row]]
    while not cells[-1] and len(cells) > 1:
        cells.pop()
    filled = cells[next((at for at, cell in enumerate(cells) if cell), 0) :]
    if "" in filled and all(map(is_number, filter(None, filled))):
        raise sheet.error(row, "a cell between its numbers is empty")
    return Line(sheet.origin, sheet.numbers[row], " ".join(filled) or "-", has_line_end=True)
