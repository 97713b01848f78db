"""Excel workbooks in which written text stays text."""

import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

# A header, and the rows under it.
Rows = tuple[Sequence[str], Iterable[Sequence[object]]]


def to_workbook(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    return to_sheets({"operations": (header, rows)})


def to_sheets(tables: Mapping[str, Rows]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    book, output = Workbook(write_only=True), io.BytesIO()

    def as_cell(sheet: Any, value: object) -> object:
        if not isinstance(value, str):
            return value
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("?", value))
        cell.data_type = "s"
        return cell

    for name, (header, rows) in tables.items():
        sheet = book.create_sheet(name)
        sheet.append(header)
        for row in rows:
            sheet.append([as_cell(sheet, value) for value in row])
    book.save(output)
    return output.getvalue()
