"""CSV that is safe to open in a spreadsheet: a user's text never becomes a formula."""

import csv
import io
from collections.abc import Iterable, Sequence

from shopsched.formats.decoding.formula_guard import guarded


def to_csv(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    """None becomes an empty cell."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(guarded, header))
    writer.writerows(map(guarded, row) for row in rows)
    return text.getvalue()
