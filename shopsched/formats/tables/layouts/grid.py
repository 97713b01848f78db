"""A matrix of cells with labels along its sides."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from shopsched.formats.decoding.column import Column
from shopsched.formats.decoding.numbers import is_number
from shopsched.formats.decoding.sheet import Sheet
from shopsched.formats.readings import Request
from shopsched.formats.tables import vocabulary
from shopsched.formats.tables.numbering import is_lacking, key_of
from shopsched.formats.tables.shop.times import is_time
from shopsched.formats.tables.table import columns_under_header
from shopsched.model.units import Integers


class Grid(NamedTuple):
    """`labels` are those of the rows, under the corner cell. `where` locates the header."""

    where: str
    labels: Column | None
    columns: list[Column]

    @property
    def across(self) -> list[str]:
        return [column.heading for column in self.columns]

    @property
    def height(self) -> int:
        return len(self.columns[0])

    def down(self) -> list[str]:
        """The rows' labels, or else their numbers from 0."""
        return list(map(str, range(self.height))) if self.labels is None else self.labels.cells()

    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.cells() for column in self.columns), strict=True))

    def turned(self) -> "Grid":
        first = self.columns[0]

        def column(heading: str, cells: Sequence[str], line: int) -> Column:
            return Column.of(heading, cells, np.full(len(cells), line), first.origin)

        columns = list(map(column, self.down(), self.rows(), first.lines.tolist()))
        return Grid(self.where, column("", self.across, first.lines[0] - 1), columns)

    def take(self, rows: Integers) -> "Grid":
        labels = None if self.labels is None else self.labels.take(rows)
        return Grid(self.where, labels, [column.take(rows) for column in self.columns])

    def has_same_sides(self) -> bool:
        """As a matrix of changeovers or distances has."""
        sides = [list(map(key_of, side)) for side in (self.down(), self.across)]
        return self.labels is not None and self.height > 1 and set(sides[0]) == set(sides[1])


def lists_routes(grid: Grid) -> bool:
    """Whether each row holds the numbers of all machines, from 0 or from 1."""
    every = [{str(base + at) for at in range(len(grid.columns))} for base in (0, 1)]
    if len(grid.columns[0].texts) > len(grid.columns):
        return False
    cells = {text for column in grid.columns for text in column.texts}
    return cells in every and all(set(row) == cells for row in grid.rows())


def find_header(sheet: Sheet) -> int | None:
    """The first row of headings that is as wide as the row of numbers under it."""
    top = [
        row[: max((at for at, cell in enumerate(row, 1) if cell), default=0)] for row in sheet.top
    ]
    for at, (row, below) in enumerate(pairwise(top)):
        filled, data = ([cell for cell in cells if cell] for cells in (row, below))
        has_gap_for_labels = len(filled) == len(data) - 1 and len(row) == len(below)
        if not filled or (all(map(is_number, filled)) and not has_gap_for_labels):
            return None
        is_wide_enough = len(row) >= len(below) and (len(filled) > 1 or has_gap_for_labels)
        # The first row may hold units or a slip, so the next few have a say too.
        is_labelled = any(vocabulary.is_label(cell, "machine") for cell in filled[-2:])
        if is_wide_enough and (
            (_is_data(data) and len(below) > 1)
            or (is_labelled and any(map(is_time, data[1:])))
            or ((is_labelled or corner_role(row[0])) and any(map(_is_data, top[at + 1 : at + 4])))
        ):
            return at
    return None


def _is_data(row: Sequence[str]) -> bool:
    filled = [cell for cell in row if cell not in ("", "-", "–", "—")]
    return 2 * sum(map(is_time, filled)) >= len(filled) > 0


def grid_of(sheet: Sheet, request: Request) -> Grid:
    """The sheet begins with its header."""
    columns = columns_under_header(sheet)
    for at, column in enumerate(columns):
        if request.role_of(column.heading) in ("job", "product") and len(columns) > 1:
            return Grid(sheet.where(0), column, columns[:at] + columns[at + 1 :])
    if len(columns) > 2 and _is_counter(columns[0].heading) and corner_role(columns[1].heading):
        columns[:2] = columns[1::-1]
    elif not _names_jobs(columns[0]):
        jobs = [column for column in columns if vocabulary.plays(column.heading, "job")]
        columns = jobs[:1] + [column for column in columns if column not in jobs[:1]]
    first, *others = columns
    corner = first.heading
    has_labels = others and (
        not all(map(is_time, filter(None, first.texts)))
        or corner_role(corner)
        or _is_counter(corner)
    )
    if has_labels and not any(vocabulary.is_label(corner, kind) for kind in ("machine", "job")):
        return Grid(sheet.where(0), first, [c for c in others if not _only_counts(c)])
    return Grid(sheet.where(0), None, columns)


def _names_jobs(first: Column) -> bool:
    """If not, the jobs' column may stand elsewhere."""
    if role := corner_role(first.heading):
        return role != "step"
    has_names = not all(is_time(text) or is_lacking(text) for text in first.texts)
    return has_names and not vocabulary.is_label(first.heading, "machine")


def _is_counter(heading: str) -> bool:
    return vocabulary.word_of(heading) in ("", "id", "no", "nr", "index", "name", "unnamed0")


def _only_counts(column: Column) -> bool:
    counts = (list(map(str, range(base, base + len(column)))) for base in (0, 1))
    return _is_counter(column.heading) and column.texts in counts


def corner_role(corner: str) -> str | None:
    """What the rows are. `Job \\ Machine` names them first."""
    first = re.split(r"[/\\]", corner)[0]
    if vocabulary.plays(first, "job", "product"):
        return "job"
    return next((role for role in ("machine", "step") if vocabulary.plays(first, role)), None)


def are_marks(labels: Sequence[str]) -> bool:
    """Single letters or numbers, which could label anything."""
    return all((len(label) == 1 and label.isascii()) or label.isdigit() for label in labels)
