"""Gathers the rows of the operations table into operations, in the order of their steps."""

from dataclasses import dataclass

import numpy as np

from shopsched.errors import quote
from shopsched.formats.decoding.column import Column
from shopsched.formats.decoding.numbers import as_number, is_number, narrow
from shopsched.formats.readings import IGNORE, Request, column_option
from shopsched.formats.tables import vocabulary
from shopsched.formats.tables.numbering import (
    Numbering,
    combinations,
    count_distinct,
    numbered,
    numbers_in,
)
from shopsched.formats.tables.table import Table
from shopsched.model.units import Integers


@dataclass(frozen=True)
class Routings:
    """Each job's or product's operations, numbered one routing after the other.

    `owners` and `operations` have a number for each row. `stages` has one for each operation,
    the same for those that may run side by side.
    """

    owners: Numbering
    operations: Integers
    first_rows: Integers
    offsets: Integers
    stages: Integers
    is_by_rows: bool

    def describe(self, operation: int, labels: Column | None) -> str:
        row = self.first_rows[operation]
        step = "a step" if labels is None else f"step {quote(labels.cell(row))}"
        return f"{step} of {quote(self.owners.labels[self.owners.numbers[row]])}"


def read_routings(table: Table, owner_column: Column, request: Request) -> Routings:
    owners = numbered(owner_column, sort_text=False, sort=table.machine_order is None)
    step_column = table.columns.get("step") or table.columns.get("task")
    steps, is_by_rows = _step_keys(step_column, owners, has_graph="after" in table)
    _refuse_shared_steps(table, owners.numbers, steps, request)
    tasks = table["task"].codes if "task" in table else np.zeros_like(steps)
    order = np.lexsort((tasks, steps, owners.numbers))
    owner, step, task = (
        np.diff(key[order], prepend=-1) != 0 for key in (owners.numbers, steps, tasks)
    )
    is_new = owner | step | task
    operations = np.empty_like(order)
    operations[order] = is_new.cumsum() - 1
    offsets = np.append(np.flatnonzero(owner[is_new]), is_new.sum())
    return Routings(
        owners, operations, order[is_new], offsets, (owner | step)[is_new].cumsum(), is_by_rows
    )


def _step_keys(
    column: Column | None, owners: Numbering, *, has_graph: bool
) -> tuple[Integers, bool]:
    """Keys that rise along each routing, and whether they come from the order of the rows."""
    if column is None:
        return np.arange(len(owners.numbers)), True
    steps = numbered(column.mapped(narrow))
    if steps.is_sorted:
        return steps.numbers, False
    if all(map(is_number, steps.labels)):
        # A step that was put in later, such as 3.5.
        values = np.array([as_number(label) for label in steps.labels], np.float64)
        return np.unique(values, return_inverse=True)[1][steps.numbers], False
    keys = []
    digits = [numbers_in(label) for label in steps.labels]
    latest: dict[int, tuple[int, int]] = {}
    first_rows: dict[tuple[int, int], int] = {}
    for row, pair in enumerate(zip(owners.numbers.tolist(), steps.numbers.tolist(), strict=True)):
        (owner, step), key = pair, first_rows.setdefault(pair, row)
        last_key, last_step = latest.get(owner, (key, step))
        if key < last_key:
            doubt = "comes again after another one, which could be a choice or a second visit"
        elif digits[step] and digits[step] < digits[last_step] and not has_graph:
            doubt = f"has a lower number than {quote(steps.labels[last_step])} above it"
        else:
            latest[owner] = key, step
            keys.append(key)
            continue
        raise column.error(row, f"the step {quote(column.cell(row))} {doubt}; use plain numbers")
    return np.array(keys), True


def _refuse_shared_steps(table: Table, owners: Integers, steps: Integers, request: Request) -> None:
    """Rows with one step are a choice of machines, unless another column tells them apart."""
    for column in table.spare:
        is_rival = vocabulary.plays(column.heading, "step") and not request.role_of(column.heading)
        if "task" in table or not is_rival:
            continue
        rows = np.flatnonzero(column.rows_where(bool))
        if not len(rows):
            continue
        operations, codes = combinations(owners, steps)[rows], column.codes[rows]
        if count_distinct(operations, codes) > count_distinct(operations):
            _, firsts, places = np.unique(operations, return_index=True, return_inverse=True)
            row = int(rows[(codes != codes[firsts][places]).argmax()])
            raise column.error(
                row,
                f"an earlier row has the same job and step, but another {quote(column.heading)}. "
                f"If both must be done, side by side, give {column_option(column.heading, 'task')}"
                f"; if they are a choice of machines, {column_option(column.heading, IGNORE)}",
            )
