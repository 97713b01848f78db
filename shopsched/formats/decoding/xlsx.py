"""From an Excel workbook to cells. Formulas give their last saved values."""

import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator
from typing import Any

from shopsched.errors import InputError, quote
from shopsched.formats.decoding.column import UNCALCULATED, Origin
from shopsched.formats.decoding.sheet import Sheet, tidy
from shopsched.formats.decoding.values import MIDNIGHT, cell_of

MAX_UNPACKED_BYTES = 512 * 2**20
MAX_CELLS = 20_000_000
# Excel's own limit.
MAX_ROWS = 2**20

# Programs that write formulas without calculating them ask the spreadsheet to do so.
_STALE = re.compile(rb"fullCalcOnLoad=.(?:1|true)")
_FORMULA = re.compile(rb"</(?:\w+:)?f>")
_FORMULA_WITHOUT_VALUE = re.compile(rb"</f></c>")


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read_sheets(data: bytes, origin: str, skipped: Collection[str] = ()) -> dict[str, Sheet]:
    """The visible sheets that hold anything, by name."""
    return read_workbook(data, origin, skipped)[0]


def read_workbook(
    data: bytes, origin: str, skipped: Collection[str] = ()
) -> tuple[dict[str, Sheet], list[str]]:
    """The visible sheets that hold anything, and the names of the hidden ones."""
    try:
        with warnings.catch_warnings(action="ignore"):
            _check_unpacked_size(data, origin)
            book = _open(data, data_only=True)
            hidden = [page.title for page in book.worksheets if page.sheet_state != "visible"]
            return dict(_sheets(book, data, origin, skipped)), hidden
    except (InputError, MemoryError):
        raise
    except Exception as error:
        # A damaged workbook surfaces as any error of the zip and XML readers.
        raise InputError(f"{origin}: is not an XLSX workbook, or is damaged ({error})") from error


def _check_unpacked_size(data: bytes, origin: str) -> None:
    """The zip reader never unpacks more than the sizes that an archive declares."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES // 2**20
            raise InputError(f"{origin}: unpacks to more than the limit of {limit} MiB")


def _open(data: bytes, *, data_only: bool) -> Any:
    from openpyxl import load_workbook

    book: Any = load_workbook(
        io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False
    )
    for page in book.worksheets:
        # Programs often save a wrong extent, which would cut the data short.
        page.reset_dimensions()
    return book


def _placeholders(data: bytes) -> tuple[str, ...]:
    """What this workbook's formulas hold in place of a result, if any were never calculated."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = [name for name in archive.namelist() if name.endswith(".xml")]
        is_stale = any(_STALE.search(archive.read(name)) for name in names if "workbook" in name)
        sign = _FORMULA if is_stale else _FORMULA_WITHOUT_VALUE
        if any(sign.search(archive.read(name)) for name in names if "worksheets/" in name):
            return ("", "0", "0:00") if is_stale else ("",)
    return ()


def _sheets(
    book: Any, data: bytes, origin: str, skipped: Collection[str]
) -> Iterator[tuple[str, Sheet]]:
    placeholders, cells = _placeholders(data), 0
    for page in book.worksheets:
        if page.sheet_state != "visible" or page.title in skipped:
            continue
        rows: list[list[str]] = []
        for values in page.iter_rows(values_only=True):
            cells += len(values) + 1
            if cells > MAX_CELLS or len(rows) >= MAX_ROWS:
                raise InputError(
                    f"{origin}: is past the limits of {MAX_CELLS:,} cells and {MAX_ROWS:,} rows"
                )
            rows.append(list(map(cell_of, values)))
        texts = list(map("".join, rows))
        if placeholders or any(MIDNIGHT in text for text in texts):
            _look_behind_values(_open(data, data_only=False)[page.title], rows, placeholders)
            texts = list(map("".join, rows))
        if numbers := [number for number, text in enumerate(texts, start=1) if tidy(text)]:
            filled = _flush_left([rows[number - 1] for number in numbers])
            place = Origin(f"{origin}, sheet {quote(page.title)}", "row")
            yield page.title, Sheet(place, filled, numbers)


def _look_behind_values(page: Any, rows: list[list[str]], placeholders: tuple[str, ...]) -> None:
    """Mark the formulas without a result, and take the time off dates that show none."""
    for row, cells in zip(rows, page.iter_rows(), strict=True):
        for at, cell in enumerate(cells):
            if cell.data_type == "f" and row[at] in placeholders:
                row[at] = UNCALCULATED
            elif row[at].endswith(MIDNIGHT) and "h" not in cell.number_format.lower():
                row[at] = row[at].removesuffix(MIDNIGHT)


def _flush_left(rows: list[list[str]]) -> list[list[str]]:
    """A table need not start in column A."""
    if any(tidy(row[0]) for row in rows):
        return rows
    margin = min(next(at for at, cell in enumerate(row) if tidy(cell)) for row in rows)
    return [row[margin:] for row in rows]
