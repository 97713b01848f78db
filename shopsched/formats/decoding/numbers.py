"""Numbers as people write them in cells, with a decimal point or a decimal comma."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from unicodedata import normalize

from shopsched.errors import InputError, quote
from shopsched.model.units import LARGEST_VALUE, MAX_DECIMALS, Exact, decimals_of, exact

_NUMBER = re.compile(
    r"[+-]?(?:[0-9]{1,18}(?:[.,][0-9]{0,30})?|[.,][0-9]{1,30})(?:[eE][+-]?[0-9]{1,2})?"
)
_MAY_BE_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
# Thousands that cannot be decimals: 1 200, 1'200, 1,200.5 and 1.200.000.
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}(?:([ '’])[0-9]{3}(?:\1[0-9]{3})*(?:[.,][0-9]+)?"
    r"|([.,])[0-9]{3}(?:(?:\2[0-9]{3})*(?!\2)[.,][0-9]+|(?:\2[0-9]{3})+))"
)
_FULL_WIDTH = re.compile("[\uff01-\uff5e]+")

# From a cell's place in its column, and a cause, to the error that names its line.
Blame = Callable[[int, str], InputError]


def narrow(text: str) -> str:
    """With full-width digits, letters and signs as the plain ones."""
    if text.isascii():
        return text
    return _FULL_WIDTH.sub(lambda run: normalize("NFKC", run[0]), text).replace("−", "-")


def _ungrouped(cell: str) -> str:
    cell = narrow(cell)
    grouped = _GROUPED.fullmatch(cell)
    return cell.replace(grouped[1] or grouped[2], "") if grouped else cell


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell) or _NUMBER.fullmatch(_ungrouped(cell)))


def as_number(cell: str) -> Exact | None:
    """Takes either mark as the decimal one."""
    if not (_NUMBER.fullmatch(cell) or _NUMBER.fullmatch(cell := _ungrouped(cell))):
        return None
    return int(cell) if cell.isdigit() else exact(float(cell.replace(",", ".")))


def numbers_of(cells: Sequence[str], mark: str, what: str, blame: Blame) -> list[Exact]:
    """`mark` is the decimal mark that the kind of file suggests, if any.

    1,250 may also be a thousand and more. It counts as a decimal only if its mark is the one that
    the other cells use, or failing those the file's.
    """
    known = {cell: as_number(cell) for cell in dict.fromkeys(cells)}
    marked = {cell: _ungrouped(cell) for cell in known if not cell.isdigit()}
    doubtful = {
        cell: found[1] for cell in marked if (found := _MAY_BE_THOUSANDS.fullmatch(narrow(cell)))
    }
    sure = [text for cell, text in marked.items() if cell not in doubtful]
    marks = {sign for text in sure for sign in ".," if sign in text} or {mark}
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


def whole_if_possible(number: Exact) -> Exact:
    return int(number) if isinstance(number, Decimal) and number == int(number) else number
