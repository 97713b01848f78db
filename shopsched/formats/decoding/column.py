"""A column of cells that holds each distinct text once, so that each is parsed once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from shopsched.errors import InputError

Rows = NDArray[np.int64]

# What a workbook's cell holds if nothing has ever calculated its formula.
UNCALCULATED = "#UNCALCULATED!"
UNCALCULATED_CAUSE = (
    "a formula here was never calculated; open the workbook in a spreadsheet and save it again"
)


class Origin(NamedTuple):
    """Where cells come from. `noun` is what its rows are called."""

    name: str
    noun: str = "line"
    decimal_mark: str = "."

    def where(self, number: int) -> str:
        return f"{self.name}, {self.noun} {number}"


@dataclass(frozen=True, eq=False)
class Column:
    """Row r holds `texts[codes[r]]`, and the user finds it at `lines[r]`.

    The texts are in the order in which they first appear.
    """

    heading: str
    texts: list[str]
    codes: Rows
    lines: Rows
    origin: Origin

    @classmethod
    def of(cls, heading: str, cells: Sequence[str], lines: Rows, origin: Origin) -> Self:
        code_of = {text: code for code, text in enumerate(dict.fromkeys(cells))}
        codes = np.fromiter(map(code_of.__getitem__, cells), np.int64, len(cells))
        return cls(heading, list(code_of), codes, lines, origin)

    @classmethod
    def stacked(cls, heading: str, columns: Sequence[Self]) -> Self:
        """One under the other."""
        first = columns[0]
        texts = first.holding([text for column in columns for text in column.texts])
        offsets = accumulate((len(column.texts) for column in columns), initial=0)
        codes = np.concatenate([c.codes + at for c, at in zip(columns, offsets, strict=False)])
        lines = np.concatenate([column.lines for column in columns])
        return cls(heading, texts.texts, texts.codes[codes], lines, first.origin)

    def __len__(self) -> int:
        return len(self.codes)

    def holding(self, cells: Sequence[str]) -> Self:
        """The same rows with other cells."""
        return self.of(self.heading, cells, self.lines, self.origin)

    def cell(self, row: int) -> str:
        return self.texts[int(self.codes[row])]

    def cells(self) -> list[str]:
        cells: list[str] = self.spread(self.texts).tolist()
        return cells

    def spread(self, values: Sequence[object]) -> NDArray[Any]:
        """From a value for each text to one for each row."""
        return np.fromiter(values, object, len(values))[self.codes]

    def rows_where(self, test: Callable[[str], object]) -> NDArray[np.bool_]:
        return np.array([bool(test(text)) for text in self.texts], bool)[self.codes]

    def mapped(self, change: Callable[[str], str]) -> Self:
        changed = self.holding(list(map(change, self.texts)))
        return replace(changed, codes=changed.codes[self.codes])

    def take(self, rows: Rows) -> Self:
        codes = self.codes[rows]
        first = np.full(len(self.texts), len(codes))
        np.minimum.at(first, codes, np.arange(len(codes)))
        kept = codes[np.sort(first[first < len(codes)])]
        renumbered = np.zeros(len(self.texts), np.int64)
        renumbered[kept] = np.arange(len(kept))
        texts = [self.texts[code] for code in kept.tolist()]
        return replace(self, texts=texts, codes=renumbered[codes], lines=self.lines[rows])

    def where(self, row: int) -> str:
        return self.origin.where(int(self.lines[row]))

    def error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.where(row)}: {cause}")

    def blame(self, code: int, cause: str) -> InputError:
        """An error at the first row that holds `texts[code]`."""
        return self.error(int((self.codes == code).argmax()), cause)

    def check_calculated(self) -> None:
        if UNCALCULATED in self.texts:
            raise self.blame(self.texts.index(UNCALCULATED), UNCALCULATED_CAUSE)
