"""Rows of text cells, from a CSV file, a worksheet or a list of JSON records."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice, zip_longest
from typing import Self
from unicodedata import normalize

from shopsched.errors import InputError
from shopsched.formats.decoding.formula_guard import unguarded

# A header is looked for among this many rows, which leaves room for a title.
TITLE_ROWS = 50


@dataclass(frozen=True)
class Sheet:
    """The rows that hold anything, and the number by which a user finds each."""

    origin: str
    rows: Sequence[Sequence[str]]
    numbers: Sequence[int]
    unit: str = "line"
    decimal_mark: str = "."

    def where(self, row: int) -> str:
        return f"{self.origin}, {self.unit} {self.numbers[row]}"

    def error(self, row: int, cause: str) -> InputError:
        if self.unit == "row" and cause.endswith("is empty"):
            cause += "; if it is a formula, open the workbook and save it again"
        return InputError(f"{self.where(row)}: {cause}")

    def body_error(self, row: int, cause: str) -> InputError:
        """Counts from the row under the first."""
        return self.error(row + 1, cause)

    def from_row(self, first: int) -> Self:
        return replace(self, rows=self.rows[first:], numbers=self.numbers[first:])

    def top(self) -> list[list[str]]:
        """The rows that may hold the header."""
        return [list(map(tidy, row)) for row in self.rows[:TITLE_ROWS]]

    def columns(self) -> list[list[str]]:
        """Each from its heading down, without the empty ones."""
        width = max(at for at, cell in enumerate(self.rows[0], 1) if tidy(cell))
        for at, row in enumerate(self.rows):
            if len(row) > width and tidy("".join(row[width:])):
                raise self.error(at, "has more cells than the header")
        # Short rows are padded, so a wide header over many of them could fill the memory.
        if width * len(self.rows) > 100 * sum(map(len, self.rows)):
            raise self.error(0, "the header is far wider than the rows under it")
        columns = []
        for cells in islice(zip_longest(*self.rows, fillvalue=""), width):
            tidied = {cell: unguarded(tidy(cell)) for cell in set(cells)}
            if any(tidied.values()):
                columns.append([tidied[cell] for cell in cells])
        return columns


def tidy(cell: str) -> str:
    """With white space of any kind trimmed, and made single spaces within."""
    return " ".join(normalize("NFC", cell).replace("\N{ZERO WIDTH SPACE}", "").split())
