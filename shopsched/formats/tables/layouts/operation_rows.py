"""A table with a row an operation: job, step, machine, duration. A repeated step is a choice."""

from collections.abc import Collection
from dataclasses import replace
from itertools import filterfalse

import numpy as np

from shopsched.errors import quote
from shopsched.formats.decoding.column import Column
from shopsched.formats.decoding.sheet import Sheet
from shopsched.formats.readings import Request, column_option, unused_warning
from shopsched.formats.tables import vocabulary
from shopsched.formats.tables.numbering import count_distinct, is_lacking, numbered
from shopsched.formats.tables.table import (
    NEEDED,
    TABLES,
    WORK,
    Table,
    columns_under_header,
    no_such_columns,
    places_of,
    table_of,
)

_LABELS = ("job", "product", "step", "machine")
# Steps count from 0, 1 or 10, and orders from wherever the firm has got to.
_LATEST_FIRST_STEP = 10


def needs_met(row: list[str], request: Request) -> set[str]:
    """Which of job, step, machine and duration the row would give as a header."""
    places = places_of(row, TABLES["operations"], request)
    met: set[str] = {role for role in ("step", "machine") if role in places}
    met |= {"job"} if places.keys() & {"job", "product"} else set()
    met |= {"duration"} if places.keys() & WORK else set()
    if "duration" in met and any(vocabulary.is_among(cell, "stages") for cell in row):
        met.add("machine")
    return met


def find_header(sheet: Sheet, request: Request, *, is_whole: bool = True) -> int | None:
    """The first row that names all needed columns, or if not `is_whole` at least two."""
    for at, row in enumerate(sheet.top):
        met = needs_met(row if request.columns else list(filterfalse(str.isdigit, row)), request)
        if met >= set(NEEDED) or (not is_whole and len(met) > 1):
            return at
    return None


def refuse_header(sheet: Sheet, at: int, request: Request) -> None:
    header = sheet.top[at]
    met = needs_met(header, request)
    lacking = [role for role in NEEDED if role not in met]
    raise sheet.error(at, no_such_columns(header, lacking))


def read(sheet: Sheet, request: Request) -> Table:
    """The sheet begins with its header."""
    table = table_of(columns_under_header(sheet), sheet.where(0), TABLES["operations"], request)
    table = with_all_labels(without_totals(table, _LABELS))
    if "machine" not in table:
        _take_stage_as_machine(table)
    _take_order_as_step(table, request)
    return table


def with_all_labels(table: Table) -> Table:
    """With a job, a step and a machine in each row."""
    owner = table.owner_role
    if not len(table[owner]):
        raise table.error("no operation follows the header")
    table.columns[owner] = _filled_down(table[owner], table.notes)
    for role in filter(table.__contains__, (owner, "step", "task", "machine")):
        for code, text in enumerate(table[role].texts):
            if text == "-1" or is_lacking(text):
                raise table[role].blame(code, f"this operation has no {role}")
    return table


def without_totals(table: Table, roles: Collection[str]) -> Table:
    columns = [table[role] for role in roles if role in table]
    if not any(any(map(vocabulary.is_total, column.texts)) for column in columns):
        return table
    totals = np.any([column.rows_where(vocabulary.is_total) for column in columns], axis=0)
    table.notes.append(unused_warning(columns[0].where(int(totals.argmax())), "a row of totals"))
    return table.take(np.flatnonzero(~totals))


def _filled_down(jobs: Column, notes: list[str]) -> Column:
    if "" not in jobs.texts[1:]:
        return jobs
    is_filled = jobs.rows_where(bool)
    where = jobs.where(int(is_filled.argmin()))
    notes.append(f"{where}: a row without a job is taken to go on with the job above it.")
    above = np.maximum.accumulate(np.arange(len(jobs)) * is_filled)
    return replace(jobs.take(above), lines=jobs.lines)


def _take_stage_as_machine(table: Table) -> None:
    columns = [table["step"], *table.spare] if "step" in table else list(table.spare)
    stage = next((c for c in columns if vocabulary.is_among(c.heading, "stages")), None)
    if stage is None:
        raise table.lack_of("machine")
    table.columns["machine"] = stage
    table.spare.pop(stage, None)
    table.notes.append(f"{table.where}: each {quote(stage.heading)} is taken to be one machine.")


def _take_order_as_step(table: Table, request: Request) -> None:
    """A column headed `order` may hold the order of the steps."""
    columns = [*table.columns.values(), *table.spare]
    order = next((c for c in columns if vocabulary.word_of(c.heading) == "order"), None)
    if order is None or "step" in table or request.role_of(order.heading):
        return
    is_job = table.columns.get("job") is order
    if not all(map(str.isdecimal, order.texts)) or (is_job and "product" not in table):
        return
    if is_job and not _counts_steps(table, order):
        return
    table.columns["step"] = table.columns.pop("job") if is_job else order
    table.spare.pop(order, None)


def _counts_steps(table: Table, order: Column) -> bool:
    products = numbered(table["product"]).numbers
    pairs, values = count_distinct(products, order.codes), order.spread(list(map(int, order.texts)))
    if pairs == count_distinct(products) or values.min() > _LATEST_FIRST_STEP:
        return False
    if len(order.texts) == len(order) and products.any():
        return False
    if pairs < len(order):
        heading = order.heading
        raise table.error(
            f"{quote(heading)} could be a customer's order or the order of the steps; give "
            f"{column_option(heading, 'job')} or {column_option(heading, 'step')}"
        )
    return True
