"""Excel workbooks that are ready to read and print, and in which written text stays text."""

import io
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from functools import cache
from itertools import count
from textwrap import wrap
from typing import Any, NamedTuple
from unicodedata import east_asian_width

# A header, and the rows under it.
Rows = tuple[Sequence[str], Iterable[Sequence[object]]]

_WIDEST = 100
# Longer headings wrap, which keeps a printed page legible.
_LONGEST_HEADING = 13
_LINE_POINTS = 15
_DAY_FORMAT, _TEXT_FORMAT = "yyyy-mm-dd", "@"


class Look(NamedTuple):
    """Columns go by their headings. Each run of equal cells in `page_for_each` prints on its own.

    A locked sheet has no password: it only tells that edits there would have no effect.
    """

    number_formats: Mapping[str, str] = {}
    hidden: Collection[str] = ()
    page_for_each: str | None = None
    has_filter: bool = False
    is_locked: bool = False
    shows_weekdays: bool = False


def rows_of(columns: Mapping[str, Sequence[object]]) -> Rows:
    return list(columns), zip(*columns.values(), strict=True)


def to_sheets(tables: Mapping[str, Rows], looks: Mapping[str, Look] | None = None) -> bytes:
    from openpyxl import Workbook

    book, output = Workbook(write_only=True), io.BytesIO()
    for name, (header, rows) in tables.items():
        _Page(book.create_sheet(name), header, list(rows), (looks or {}).get(name, Look())).write()
    book.save(output)
    return output.getvalue()


class _Page:
    def __init__(
        self, sheet: Any, header: Sequence[str], rows: list[Sequence[object]], look: Look
    ) -> None:
        self._sheet, self._header, self._rows, self._look = sheet, header, rows, look
        columns = list(zip(*rows, strict=True)) or [()] * len(header)
        self._columns = dict(zip(header, columns, strict=True))

    def write(self) -> None:
        self._fit_columns()
        self._set_up_view()
        self._set_up_printing()
        self._write_header()
        self._write_rows()

    def _fit_columns(self) -> None:
        from openpyxl.utils import get_column_letter

        for at, (heading, cells) in enumerate(self._columns.items(), 1):
            column = self._sheet.column_dimensions[get_column_letter(at)]
            column.hidden = heading in self._look.hidden
            lines = wrap(heading, _LONGEST_HEADING, break_long_words=False)
            widths = (_width(value, self._look) for value in {*lines, *cells})
            column.width = min(max(widths, default=0), _WIDEST)

    def _set_up_view(self) -> None:
        from openpyxl.utils import get_column_letter

        sheet = self._sheet
        sheet.freeze_panes = "A2"
        if self._look.has_filter:
            corner = f"{get_column_letter(len(self._header))}{len(self._rows) + 1}"
            sheet.auto_filter.ref = f"A1:{corner}"
        if self._look.is_locked:
            sheet.protection.sheet = True
            sheet.protection.autoFilter = sheet.protection.formatColumns = False

    def _set_up_printing(self) -> None:
        from openpyxl.worksheet.pagebreak import Break

        sheet = self._sheet
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_margins.left = sheet.page_margins.right = 0.4
        sheet.print_title_rows, sheet.print_options.gridLines = "1:1", True
        sheet.oddFooter.center.text = "&A, page &P of &N"
        cells = self._columns[self._look.page_for_each] if self._look.page_for_each else ()
        for at in range(1, len(cells)):
            if cells[at] != cells[at - 1]:
                sheet.row_breaks.append(Break(id=at + 1))

    def _write_header(self) -> None:
        from openpyxl.cell.cell import WriteOnlyCell
        from openpyxl.styles import Alignment, Font, PatternFill

        cells = [WriteOnlyCell(self._sheet, heading) for heading in self._header]
        for cell, column in zip(cells, self._columns.values(), strict=True):
            is_text = all(isinstance(value, str | None) for value in column)
            cell.font = Font(name="Calibri", size=11, bold=True)
            cell.fill = PatternFill("solid", fgColor="DDE6F0")
            cell.alignment = Alignment(
                "left" if is_text else "right", "top", wrap_text=True, indent=int(is_text)
            )
        # A filter's buttons sit at the bottom, and get a line of their own.
        lines = 1 + any(len(heading) > _LONGEST_HEADING for heading in self._header)
        self._sheet.row_dimensions[1].height = _LINE_POINTS * (lines + self._look.has_filter)
        self._sheet.append(cells)

    def _write_rows(self) -> None:
        from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
        from openpyxl.styles import Alignment

        indented = Alignment(horizontal="left", indent=1)
        day_format = "ddd " * self._look.shows_weekdays + _DAY_FORMAT

        # Styling is slow, and a row is written at once, so the next row can use its cells again.
        @cache
        def styled_cell(_column: int, number_format: str) -> Any:
            cell = WriteOnlyCell(self._sheet)
            cell.number_format = number_format
            if number_format == _TEXT_FORMAT:
                cell.alignment = indented
            return cell

        def as_cell(column: int, value: object, number_format: str | None) -> object:
            if isinstance(value, str):
                cell = styled_cell(column, _TEXT_FORMAT)
                cell.value, cell.data_type = ILLEGAL_CHARACTERS_RE.sub("?", value), "s"
            elif number_format and value is not None:
                cell = styled_cell(column, day_format if type(value) is date else number_format)
                cell.value = value
            else:
                return value
            return cell

        formats = [
            self._look.number_formats.get(heading) or _date_format(cells, day_format)
            for heading, cells in self._columns.items()
        ]
        for row in self._rows:
            self._sheet.append(list(map(as_cell, count(), row, formats)))


def _date_format(cells: Sequence[object], day_format: str) -> str | None:
    if not (dates := [cell for cell in cells if isinstance(cell, date)]):
        return None
    return f"{day_format} hh:mm" + ":ss" * any(getattr(each, "second", 0) for each in dates)


def _width(value: object, look: Look) -> int:
    """In digits, with a margin: a number or date that does not fit shows as ###."""
    if isinstance(value, date):
        return (
            19 + len("Mon ") * look.shows_weekdays + len(":00") * bool(getattr(value, "second", 0))
        )
    text = f"{value:.2f}" if isinstance(value, float) else str(value)
    wide = 0 if text.isascii() else sum(east_asian_width(letter) in "WF" for letter in text)
    return len(text) + wide + sum(map(str.isupper, text)) // 3 + 3
