"""Values that several rows may give for one job, machine or operation, and lists in a cell."""

import re
from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from itertools import islice
from typing import Any

import numpy as np

from shopsched.errors import quote
from shopsched.formats.decoding.column import Column
from shopsched.model.units import Integers

_MOST_COMPARED = 10_000
_BRACKETED = re.compile(r"(?:[\[{]|\((?=.*[,;|]))([^\[\]{}()]*)[\]})]")


def one_each(
    column: Column, values: Sequence[Any], owners: Integers, what: Callable[[int], str]
) -> dict[int, Any]:
    """By owner. `values` has one for each text, or None, and `owners` one for each row."""
    number = {value: at for at, value in enumerate(dict.fromkeys([None, *values]))}
    numbers = np.array([number[value] for value in values], np.int64)[column.codes]
    rows = np.flatnonzero(numbers)
    given, firsts, places = np.unique(owners[rows], return_index=True, return_inverse=True)
    first_rows = rows[firsts]
    for at in np.flatnonzero(numbers[rows] != numbers[first_rows][places])[:1].tolist():
        row, earlier = int(rows[at]), column.cell(first_rows[places[at]])
        clash = f"is {_shown(column.cell(row))} here, but {_shown(earlier)} in an earlier row"
        raise column.error(row, f"{what(int(owners[row]))} {clash}")
    found = (values[code] for code in column.codes[first_rows].tolist())
    return dict(zip(given.tolist(), found, strict=True))


def _shown(cell: str) -> str:
    return cell if cell.isdigit() else quote(cell)


def listed(cell: str) -> list[str]:
    """The items of `a|b`, `a; b`, `[a, b]` or `[1 2]`."""
    marks = "[|;]"
    if found := _BRACKETED.fullmatch(cell):
        cell = found[1].replace("' '", ",")
        is_spaced = all(any(map(str.isdigit, word)) for word in cell.split())
        marks = "[|;, ]" if is_spaced else "[|;,]"
    items = (item.strip(" '\"" if found else " ") for item in re.split(marks, cell))
    return [item for item in items if item]


def listed_among(cell: str, is_known: Callable[[str], bool]) -> list[str]:
    """Where all names are known, commas, slashes and spaces may part them too."""
    if is_known(cell):
        return [cell]
    items: list[str] = []
    for item in listed(cell):
        ways = ([item], *(re.split(marks, item) for marks in (r" ?[,、] ?", r" ?/ ?| or ", " ")))
        items += next((parts for parts in ways if all(map(is_known, parts))), [item])
    return items


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    close = get_close_matches(name, list(islice(known, _MOST_COMPARED)), n=1)
    return f"there is no {what} {quote(name)}" + (
        f"; did you mean {quote(close[0])}?" if close else ""
    )
