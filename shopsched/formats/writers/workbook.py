"""Excel workbooks in which written text stays text."""

import io
from collections.abc import Iterable, Sequence


def to_workbook(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    book, output = Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet("operations")

    def as_cell(value: object) -> object:
        if not isinstance(value, str):
            return value
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("?", value))
        cell.data_type = "s"
        return cell

    sheet.append(header)
    for row in rows:
        sheet.append(list(map(as_cell, row)))
    book.save(output)
    return output.getvalue()
