"""From delimited text to cells."""

import _csv
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from shopsched.errors import InputError
from shopsched.formats.decoding.column import Origin
from shopsched.formats.decoding.sheet import Sheet
from shopsched.formats.decoding.text import check_value_count

# Each delimiter, and the decimal mark that goes with it. A tab goes with either.
_DELIMITERS = {";": ",", "\t": "", ",": ".", "|": "", "\uff0c": "."}
_DECLARED = re.compile(r'"?sep=(.)"?\s*\n', re.IGNORECASE)
_SPACED_DECIMALS = re.compile(r" *[0-9]++(?:,[0-9]++)?+(?: ++[0-9]++(?:,[0-9]++)?+)++\s*")
_SAMPLE_LINES = 200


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


def split_csv(text: str, path: Path) -> Sheet:
    """For a file that is known to be CSV, even if it has only one column."""
    check_value_count(text, path)
    return split_text(text, str(path), delimiter_of(text) or ",")


def split_text(text: str, origin: str, delimiter: str) -> Sheet:
    """A space as the delimiter stands for any run of them."""
    if delimiter == " ":
        text = text.replace("\N{NO-BREAK SPACE}", " ").replace("\t", " ")
    reader = _reader(io.StringIO(text), delimiter)
    rows: list[list[str]] = []
    numbers, begins = [], 1
    try:
        for row in reader:
            if reader.line_num > begins and rows and _holds_rows(row, delimiter, len(rows[-1])):
                raise InputError(f"{origin}, line {begins}: a quote here is not closed on its line")
            if row and (row[0].isalnum() or _holds_data(row, delimiter)):
                rows.append(row)
                numbers.append(begins)
            begins = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{origin}, line {begins}: not valid CSV: {error}") from error
    return Sheet(Origin(origin, decimal_mark=_DELIMITERS.get(delimiter, ".")), rows, numbers)


def _holds_data(row: list[str], delimiter: str) -> bool:
    joined = "".join(row).strip()
    is_comment = joined.startswith("#") and joined == row[0].strip()
    return bool(joined.strip("-=: " if delimiter == "|" else "")) and not is_comment


def _holds_rows(row: list[str], delimiter: str, width: int) -> bool:
    """A note may run over lines, but one that is shaped like the rows has swallowed them."""
    lines = "".join(row).strip().split("\n")
    return any(line.count(delimiter) >= max(width - 2, 1) for line in lines[1:])


def _reader(lines: Iterator[str], delimiter: str) -> _csv.Reader:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
