"""Numbers as people write them in cells, with a decimal point or a decimal comma."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal

from shopsched.errors import InputError, quote
from shopsched.model.units import LARGEST_VALUE, MAX_DECIMALS, Exact, decimals_of, exact

_NUMBER = re.compile(
    r"[+-]?(?:[0-9]{1,18}(?:[.,][0-9]{0,30})?|[.,][0-9]{1,30})(?:[eE][+-]?[0-9]{1,2})?"
)
_MAY_BE_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")

# From a cell's place in its column, and a cause, to the error that names its line.
Blame = Callable[[int, str], InputError]


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def as_number(cell: str) -> Exact | None:
    """Takes either mark as the decimal one."""
    if not is_number(cell):
        return None
    return int(cell) if cell.isdigit() else exact(float(cell.replace(",", ".")))


def numbers_of(cells: Sequence[str], mark: str, what: str, blame: Blame) -> list[Exact]:
    """`mark` is the decimal mark that the kind of file suggests, if any.

    1,250 may also be a thousand and more. It counts as a decimal only if its mark is the one that
    the other cells use, or failing those the file's.
    """
    known = {cell: as_number(cell) for cell in dict.fromkeys(cells)}
    doubtful = {cell: found[1] for cell in known if (found := _MAY_BE_THOUSANDS.fullmatch(cell))}
    marks = {sign for cell in known.keys() - doubtful for sign in ".," if sign in cell} or {mark}
    for cell, number in known.items():
        if not cell:
            cause = "is empty"
        elif number is None:
            cause = f"must be a number, not {quote(cell)}"
        elif not -LARGEST_VALUE <= number <= LARGEST_VALUE:
            cause = "is too large"
        elif cell in doubtful and marks != {doubtful[cell]}:
            whole = cell.replace(doubtful[cell], "")
            cause = f"{cell} could be a decimal or a whole number; write {cell}0 or {whole}"
        else:
            continue
        raise blame(cells.index(cell), f"{what} {cause}")
    return [known[cell] for cell in cells]  # type: ignore[misc]


def durations_of(cells: Sequence[str], mark: str, blame: Blame) -> list[Exact]:
    durations = numbers_of(cells, mark, "the duration", blame)
    for duration in dict.fromkeys(durations):
        if duration < 0:
            raise blame(durations.index(duration), f"the duration {duration} is negative")
        if decimals_of(duration) > MAX_DECIMALS:
            cause = f"the duration {duration} has more than {MAX_DECIMALS} decimals; round it"
            raise blame(durations.index(duration), cause)
    return durations


def cell_of(value: object) -> str:
    """A workbook's or a JSON file's value as a person would have typed it."""
    if type(value) is float and (number := exact(value)) is not None:
        return f"{Decimal(number):f}"
    return "" if value is None else str(value)
