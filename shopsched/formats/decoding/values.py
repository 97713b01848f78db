"""From the values of a workbook, a data frame or JSON to cells as a person would type them."""

from collections.abc import Mapping, Sequence
from datetime import datetime, time, timedelta
from decimal import Decimal
from typing import Any

from shopsched.errors import InputError
from shopsched.formats.decoding.column import Origin
from shopsched.formats.decoding.sheet import Sheet
from shopsched.model.units import exact

MIDNIGHT = " 00:00:00"

# A spreadsheet shows a duration of a day or more in a plain time format as a date in this year.
_FIRST_YEAR = 1900
_MOST_KEYS = 200


def cell_of(value: object) -> str:
    if type(value) in (str, int):
        return str(value)
    if isinstance(value, float) and (number := exact(value)) is not None:
        return f"{Decimal(number):f}"
    if isinstance(value, datetime) and value.year == _FIRST_YEAR:
        value -= datetime(_FIRST_YEAR - 1, 12, 31)
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value, None) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value).total_seconds(), 3), 60)
        clock = f"{'-' * (value.days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}"
        return f"{clock}:{seconds:06.3f}".removesuffix(".000") if seconds else clock
    if isinstance(value, list | tuple):
        return "|".join(map(cell_of, value))
    return "" if value is None else str(value)


def sheet_of_records(records: Sequence[Mapping[str, object]], name: str) -> Sheet:
    header = list({key: None for record in records for key in record})
    if not header or len(header) > _MOST_KEYS:
        raise InputError(f"{name}: expected records with the keys job, machine and duration")
    columns = ([cell_of(record.get(key)) for record in records] for key in header)
    rows = [header, *zip(*columns, strict=True)]
    return Sheet(Origin(name, "record"), rows, [1, *range(1, len(rows))])


def is_frame(value: object) -> bool:
    """Without importing pandas."""
    return all(hasattr(value, name) for name in ("columns", "index", "itertuples"))


def sheet_of_frame(frame: Any, name: str) -> Sheet:
    """An index counts as a column if it has a name or holds labels. Rows count from 1."""
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.rename_axis([level or "" for level in frame.index.names])
        frame = frame.reset_index(allow_duplicates=True)
    values = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
    rows = [list(map(cell_of, row)) for row in (frame.columns, *values)]
    kept = [at for at, row in enumerate(rows) if any(row)]
    return Sheet(Origin(name, "row"), [rows[at] for at in kept], kept)
