"""From a table's labels for jobs, steps and machines to numbers."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from shopsched.errors import quote
from shopsched.formats.decoding.column import Column
from shopsched.formats.decoding.numbers import narrow
from shopsched.formats.tables.vocabulary import folded
from shopsched.model.units import Integers

_MOST_REMARKS = 10
_DIGITS = re.compile(r"[0-9]{1,18}")
_WHOLE_WITH_POINT = re.compile(r"([0-9]+)[.,]0")
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_SLIGHT = re.compile(r"(?<![0-9])[\W_]+|[\W_]+(?![0-9])|(?<![0-9.,])0+(?=[0-9])")
# What people and spreadsheets put where a value is lacking.
_LACKING = re.compile(r'[-–—?"]*|n/?a|nan|null|none|tbd|\[\]|#(?:N/A|[A-Z/0]+[!?])', re.IGNORECASE)


class Numbering(NamedTuple):
    """A number for each cell, the label of each number, and whether the labels gave the order."""

    numbers: Integers
    labels: list[str]
    is_sorted: bool
    respelt: list[str]

    def remarks(self, where: str) -> list[str]:
        """On labels that were taken as one, and on those that nearly are."""
        alike, seen = [], dict[str, str]()
        for label in self.labels:
            bare = label if label.isdigit() else _SLIGHT.sub("", folded(label))
            if (twin := seen.setdefault(bare, label)) != label:
                alike.append(f"{quote(twin)} and {quote(label)} nearly match, but are taken as two")
        return [f"{where}: {remark}." for remark in [*self.respelt, *alike][:_MOST_REMARKS]]


def numbering(cells: Sequence[str], *, sort_text: bool = True, sort: bool = True) -> Numbering:
    """Labels that differ in their numbers alone, such as M2 and M10, are sorted by those.

    Others keep the order in which they first appear. Letter case makes no difference.
    """
    spelling: dict[str, str] = {}
    label_of, respelt = {}, []
    for cell in dict.fromkeys(cells):
        label = whole[1] if (whole := _WHOLE_WITH_POINT.fullmatch(cell)) else cell
        label_of[cell] = spelling.setdefault(key_of(label), label)
        if label_of[cell] != label:
            respelt.append(f"{quote(cell)} is taken as {quote(label_of[cell])}")
    labels = list(spelling.values())
    is_sorted = sort and differ_in_numbers_alone(labels) and (sort_text or labels[0].isdigit())
    if is_sorted:
        labels.sort(key=numbers_in)
    number_of = {label: number for number, label in enumerate(labels)}
    numbers = np.array([number_of[label_of[cell]] for cell in cells], np.int64)
    return Numbering(numbers, labels, is_sorted, respelt)


def numbered(column: Column, *, sort_text: bool = True, sort: bool = True) -> Numbering:
    """With a number for each row."""
    found = numbering(column.texts, sort_text=sort_text, sort=sort)
    return found._replace(numbers=found.numbers[column.codes])


def key_of(label: str) -> str:
    """The same for all spellings of one name."""
    if label.isascii() and label.isalnum():
        return label.lower()
    label = _CONTROLS.sub("", narrow(label)).casefold()
    return whole[1] if (whole := _WHOLE_WITH_POINT.fullmatch(label)) else label


def names_of(labels: list[str]) -> list[str] | None:
    """None if the labels say no more than the numbers."""
    return None if all(label == str(number) for number, label in enumerate(labels)) else labels


def numbers_in(label: str) -> list[int]:
    return list(map(int, _DIGITS.findall(label)))


def differ_in_numbers_alone(labels: Iterable[str]) -> bool:
    return len({_DIGITS.sub("0", label.casefold()) for label in labels}) == 1


def is_lacking(cell: str) -> bool:
    return bool(_LACKING.fullmatch(cell))


def combinations(*codes: Integers) -> Integers:
    """A number for each row, the same where all these agree."""
    combined = codes[0]
    for more in codes[1:]:
        combined = np.unique(combined * (more.max(initial=0) + 1) + more, return_inverse=True)[1]
    return combined


def count_distinct(*codes: Integers) -> int:
    return len(np.unique(combinations(*codes)))
