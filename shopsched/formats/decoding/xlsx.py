"""From an Excel workbook to cells. Formulas give their last saved values."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from shopsched.errors import InputError, quote
from shopsched.formats.decoding.numbers import cell_of
from shopsched.formats.decoding.sheet import Sheet, tidy

MAX_UNPACKED_BYTES = 512 * 2**20
MAX_CELLS = 20_000_000
# Excel's own limit.
MAX_ROWS = 2**20


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read_sheets(data: bytes, origin: str) -> dict[str, Sheet]:
    """The visible sheets that hold anything, by name."""
    try:
        with warnings.catch_warnings(action="ignore"):
            _check_unpacked_size(data, origin)
            return dict(_sheets(data, origin))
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


def _sheets(data: bytes, origin: str) -> Iterator[tuple[str, Sheet]]:
    from openpyxl import load_workbook

    book: Any = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    cells = 0
    for page in book.worksheets:
        if page.sheet_state != "visible":
            continue
        # Programs often save a wrong extent, which would cut the data short.
        page.reset_dimensions()
        rows, numbers = [], []
        for number, values in enumerate(page.iter_rows(values_only=True), start=1):
            cells += len(values) + 1
            if cells > MAX_CELLS or number > MAX_ROWS:
                raise InputError(
                    f"{origin}: is past the limits of {MAX_CELLS:,} cells and {MAX_ROWS:,} rows"
                )
            if tidy("".join(row := list(map(cell_of, values)))):
                rows.append(row)
                numbers.append(number)
        if rows:
            yield (
                page.title,
                Sheet(f"{origin}, sheet {quote(page.title)}", _flush_left(rows), numbers, "row"),
            )


def _flush_left(rows: list[list[str]]) -> list[list[str]]:
    """A table need not start in column A."""
    margin = min(next(at for at, cell in enumerate(row) if tidy(cell)) for row in rows)
    return [row[margin:] for row in rows] if margin else rows
