"""From a table's labels for jobs, steps and machines to numbers."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from shopsched.errors import quote
from shopsched.model.units import Integers

_DIGITS = re.compile(r"[0-9]{1,18}")
_WHOLE_WITH_POINT = re.compile(r"([0-9]+)[.,]0")


class Numbering(NamedTuple):
    """A number for each cell, the label of each number, and whether the labels gave the order."""

    numbers: Integers
    labels: list[str]
    is_sorted: bool
    respelt: list[str]

    def names(self) -> list[str] | None:
        """None if the labels say no more than the numbers."""
        is_plain = all(label == str(number) for number, label in enumerate(self.labels))
        return None if is_plain else self.labels


def numbering(cells: Sequence[str], *, sort_text: bool = True) -> Numbering:
    """Labels that differ in their numbers alone, such as M2 and M10, are sorted by those.

    Others keep the order in which they first appear. Letter case makes no difference.
    """
    spelling: dict[str, str] = {}
    label_of, respelt = {}, []
    for cell in dict.fromkeys(cells):
        label = whole[1] if (whole := _WHOLE_WITH_POINT.fullmatch(cell)) else cell
        label_of[cell] = spelling.setdefault(label.casefold(), label)
        if label_of[cell] != label:
            respelt.append(f"{quote(cell)} is taken as {quote(label_of[cell])}")
    labels = list(spelling.values())
    is_sorted = _differ_in_numbers_alone(spelling) and (sort_text or labels[0].isdigit())
    if is_sorted:
        labels.sort(key=numbers_in)
    number_of = {label: number for number, label in enumerate(labels)}
    by_cell = {cell: number_of[label] for cell, label in label_of.items()}
    return Numbering(np.array([by_cell[cell] for cell in cells]), labels, is_sorted, respelt)


def numbers_in(label: str) -> list[int]:
    return list(map(int, _DIGITS.findall(label)))


def _differ_in_numbers_alone(labels: Iterable[str]) -> bool:
    return len({_DIGITS.sub("0", label) for label in labels}) == 1
