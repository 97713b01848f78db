"""Rows of text cells, from a CSV file, a worksheet, a data frame or a list of JSON records."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, zip_longest
from typing import Self
from unicodedata import normalize

import numpy as np

from shopsched.errors import InputError
from shopsched.formats.decoding.column import Column, Origin
from shopsched.formats.decoding.formula_guard import unguarded

# A header is looked for among this many rows, which leaves room for a title.
TITLE_ROWS = 50

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\xad]")


@dataclass(frozen=True)
class Sheet:
    """The rows that hold anything, and the number by which a user finds each."""

    origin: Origin
    rows: Sequence[Sequence[str]]
    numbers: Sequence[int]

    def where(self, row: int) -> str:
        return self.origin.where(self.numbers[row])

    def error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.where(row)}: {cause}")

    def part(self, first: int, end: int | None = None) -> Self:
        return replace(self, rows=self.rows[first:end], numbers=self.numbers[first:end])

    def under(self, header: Sequence[str]) -> Self:
        """With a header put above its rows."""
        return replace(self, rows=[header, *self.rows], numbers=[*self.numbers[:1], *self.numbers])

    @cached_property
    def top(self) -> list[list[str]]:
        """The rows that may hold the header."""
        return [list(map(tidy, row)) for row in self.rows[:TITLE_ROWS]]

    def columns(self) -> list[Column]:
        """Those under the first row that have a heading or any cell."""
        width = max((at for at, cell in enumerate(self.rows[0], 1) if tidy(cell)), default=0)
        lengths = np.fromiter(map(len, self.rows), np.int64, len(self.rows))
        for at in np.flatnonzero(lengths > width).tolist():
            if tidy("".join(self.rows[at][width:])):
                raise self.error(at, "has more cells than the header")
        # Short rows are padded, so a wide header over many of them could fill the memory.
        if width * len(self.rows) > 100 * lengths.sum():
            raise self.error(0, "the header is far wider than the rows under it")
        lines = np.array(self.numbers[1:], np.int64)
        columns = (
            _tidied(Column.of(_as_typed(cells[0]), cells[1:], lines, self.origin))
            for cells in islice(zip_longest(*self.rows, fillvalue=""), width)
        )
        return [column for column in columns if column.heading or any(column.texts)]


def tidy(cell: str) -> str:
    """With white space of any kind trimmed, and made single spaces within."""
    return " ".join(
        (cell if cell.isascii() else _INVISIBLE.sub("", normalize("NFC", cell))).split()
    )


def _tidied(column: Column) -> Column:
    letters = "".join(column.texts)
    return column if letters.isascii() and letters.isalnum() else column.mapped(_as_typed)


def _as_typed(cell: str) -> str:
    return unguarded(tidy(cell))
