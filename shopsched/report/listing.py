"""A table that still holds its numbers, so that it can become CSV or JSON as well as cells."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from shopsched.experiment.store import frame_to_csv
from shopsched.model.objectives import MAKESPAN
from shopsched.model.units import plain
from shopsched.report.table import Table

TEXT, TIME, P_VALUE = "text", "time", "p"
LOWEST, HIGHEST = 1, -1


class Column(NamedTuple):
    """`style` is a number format or one of the three above. `best` says which value to set bold."""

    key: str
    heading: str
    style: str = TEXT
    best: int = 0


@dataclass(frozen=True, eq=False)
class Listing:
    """Rows compete for bold type where they agree in the columns `rivals`; footer rows all do."""

    title: str
    columns: Sequence[Column]
    rows: pd.DataFrame
    footer: pd.DataFrame = field(default_factory=pd.DataFrame)
    notes: Sequence[str] = ()
    rivals: Sequence[str] = ()
    objective: str = MAKESPAN
    name: str = ""

    def to_table(self) -> Table:
        styles = [column.style for column in self.columns]
        return Table(
            header=[column.heading for column in self.columns],
            rows=self._cells(self.rows),
            footer=self._cells(self.footer),
            notes=self.notes,
            text_columns=next((at for at, s in enumerate(styles) if s != TEXT), len(styles)),
            title=self.title,
            best={
                *self._best(self.rows, self.rivals, 0),
                *self._best(self.footer, (), len(self.rows)),
            },
        )

    def to_csv(self) -> str:
        return csv_of([self])

    def to_dict(self) -> dict[str, Any]:
        keys = [column.key for column in self.columns]
        return {
            "name": self.name,
            "title": self.title,
            "objective": self.objective,
            "rows": records_of(self.rows.reindex(columns=keys)),
            "footer": records_of(self.footer.reindex(columns=keys)),
            "notes": list(self.notes),
        }

    def to_frame(self) -> pd.DataFrame:
        keys = [column.key for column in self.columns]
        return pd.concat(
            frame.reindex(columns=keys).round(6).astype(object)
            for frame in (self.rows, self.footer)
        )

    def _cells(self, frame: pd.DataFrame) -> list[list[str]]:
        return [
            [_cell(record.get(column.key), column.style) for column in self.columns]
            for record in frame.to_dict("records")
        ]

    def _best(
        self, frame: pd.DataFrame, rivals: Sequence[str], first: int
    ) -> Iterator[tuple[int, int]]:
        frame = frame.reset_index(drop=True)
        groups: Any = [frame[key] for key in rivals] or [0] * len(frame)
        for at, column in enumerate(self.columns):
            if column.best and column.key in frame:
                values = (column.best * frame[column.key].astype("float64")).round(9)
                grouped = values.groupby(groups)
                is_best = (values == grouped.transform("min")) & (grouped.transform("count") > 1)
                yield from ((first + row, at) for row in frame.index[is_best])


def csv_of(listings: Sequence[Listing]) -> str:
    """One table's listings for several objectives, which a last column tells apart."""
    frame = pd.concat(each.to_frame().assign(objective=each.objective) for each in listings)
    keys = list(dict.fromkeys(column.key for each in listings for column in each.columns))
    is_named = any(each.objective != MAKESPAN for each in listings)
    return frame_to_csv(frame, keys + ["objective"] * is_named)


def records_of(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """As JSON can hold them: a blank or infinite number is None."""
    return [
        {str(key): _json_value(value) for key, value in record.items()}
        for record in frame.to_dict("records")
    ]


def _json_value(value: Any) -> Any:
    if isinstance(value, float) and math.isfinite(value):
        return int(value) if value.is_integer() else value
    return None if isinstance(value, float) or pd.isna(value) else value


def _cell(value: Any, style: str) -> str:
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return ""
    if style == P_VALUE:
        return f"{value:.3f}" if value >= 0.001 else f"{value:.1e}"
    return str(plain(value)) if style in (TIME, TEXT) else format(value, "z" + style)
