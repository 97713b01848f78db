"""CSV that is safe to open in a spreadsheet: a user's text never becomes a formula."""

import csv
import io
from collections.abc import Iterable, Sequence

# The guard itself is in the list, so that reading can take exactly one off again.
_GUARD = "'"
_NEEDS_GUARD = ("=", "+", "-", "@", "\t", "\r", "\n", _GUARD)


def to_csv(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    """None becomes an empty cell."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_guarded, header))
    writer.writerows(map(_guarded, row) for row in rows)
    return text.getvalue()


def unguarded(cell: str) -> str:
    """The text that `to_csv` was given for this cell."""
    return cell[1:] if cell.startswith(_GUARD) and cell[1:].startswith(_NEEDS_GUARD) else cell


def _guarded(value: object) -> object:
    return _GUARD + value if isinstance(value, str) and value.startswith(_NEEDS_GUARD) else value
