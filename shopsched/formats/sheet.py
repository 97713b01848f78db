"""Rows of text cells, from a CSV file, a worksheet or a list of JSON records."""

import _csv
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, zip_longest
from typing import Self
from unicodedata import normalize

from shopsched.errors import InputError
from shopsched.formats.spreadsheet import unguarded

# A header is looked for among this many rows, which leaves room for a title.
TITLE_ROWS = 50

# Each delimiter, and the decimal mark that goes with it. A tab goes with either.
_DELIMITERS = {";": ",", "\t": "", ",": ".", "|": ""}
_DECLARED = re.compile(r'"?sep=(.)"?\s*\n', re.IGNORECASE)
_SPACED_DECIMALS = re.compile(r" *[0-9]++(?:,[0-9]++)?+(?: ++[0-9]++(?:,[0-9]++)?+)++\s*")
_SAMPLE_LINES = 200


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


def delimiter_of(text: str) -> str | None:
    """The one that splits the most lines into equally many cells, if that is half of them."""
    if declared := _DECLARED.match(text):
        return declared[1] if declared[1] in _DELIMITERS else None
    sample = [line for line in islice(io.StringIO(text[: 2**20]), _SAMPLE_LINES) if line.strip()]
    scores = {}
    for delimiter in _DELIMITERS:
        try:
            widths = [len(row) for row in _reader(iter(sample), delimiter)]
        except csv.Error:
            continue
        split = Counter(width for width in widths if width > 1)
        # A title may be longer than a tiny table, so the last lines have a say of their own.
        if split and (2 * split.total() >= len(widths) or min(widths[-2:]) > 1):
            scores[delimiter] = split.most_common(1)[0][1]
    if any("," in line and _SPACED_DECIMALS.fullmatch(line) for line in sample):
        scores.pop(",", None)
    return max(scores, key=scores.__getitem__, default=None)


def split_text(text: str, origin: str, delimiter: str) -> Sheet:
    """A space as the delimiter stands for any run of them."""
    if delimiter == " ":
        text = text.replace("\N{NO-BREAK SPACE}", " ").replace("\t", " ")
    reader = _reader(io.StringIO(text), delimiter)
    rows: list[list[str]] = []
    numbers, begins = [], 1
    try:
        for row in reader:
            joined = "".join(row).strip()
            if reader.line_num > begins and rows and _holds_rows(joined, delimiter, len(rows[-1])):
                raise InputError(f"{origin}, line {begins}: a quote here is not closed on its line")
            is_comment = joined.startswith("#") and joined == row[0].strip()
            if joined.strip("-=: " if delimiter == "|" else "") and not is_comment:
                rows.append(row)
                numbers.append(begins)
            begins = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{origin}, line {begins}: not valid CSV: {error}") from error
    return Sheet(origin, rows, numbers, decimal_mark=_DELIMITERS.get(delimiter, "."))


def _holds_rows(cells: str, delimiter: str, width: int) -> bool:
    """A note may run over lines, but one that is shaped like the rows has swallowed them."""
    return any(line.count(delimiter) >= max(width - 2, 1) for line in cells.split("\n")[1:])


def _reader(lines: Iterator[str], delimiter: str) -> _csv.Reader:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
