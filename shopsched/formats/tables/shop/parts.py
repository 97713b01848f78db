"""An order with several parts is a job for each part."""

import numpy as np

from shopsched.errors import quote
from shopsched.formats.decoding.column import Column
from shopsched.formats.readings import IGNORE, Request, column_option
from shopsched.formats.tables import vocabulary
from shopsched.formats.tables.numbering import combinations, count_distinct, numbered
from shopsched.formats.tables.table import Table
from shopsched.model.units import Integers


def job_labels(table: Table, request: Request, *, has_changeovers: bool) -> Column:
    """Each row's job or product in the operations table, with the part if an order has several."""
    jobs = table[table.owner_role]
    _refuse_versions(table, jobs, request)
    if "job" not in table:
        return jobs
    rivals = [c for c in table.spare if vocabulary.plays(c.heading, "job", "product")]
    for column in [table["product"], *rivals] if "product" in table else rivals:
        said = request.role_of(column.heading)
        parts = _filled(column, jobs)
        if said != IGNORE and _holds_parts(table, jobs, parts, said == "product", has_changeovers):
            jobs = with_parts(jobs, parts)
            table.notes.append(f"{table.where}: each {quote(column.heading)} of an order is a job.")
            if table.spare.pop(column, None) is not None:
                table.shown.append((column.heading, "product"))
    return jobs


def _refuse_versions(table: Table, jobs: Column, request: Request) -> None:
    for column in table.spare:
        heading = column.heading
        is_version = vocabulary.is_among(heading, "versions") and not request.role_of(heading)
        if is_version and count_distinct(jobs.codes, column.codes) > len(jobs.texts):
            raise table.error(
                f"a job has rows of more than one {quote(heading)}. Keep the rows of one, or if "
                f"all are that job's work, give {column_option(heading, IGNORE)}"
            )


def with_parts(jobs: Column, parts: Column) -> Column:
    orders = numbered(jobs).numbers
    _, firsts = np.unique(combinations(orders, numbered(parts).numbers), return_index=True)
    has_several = (np.bincount(orders[firsts]) > 1)[orders].tolist()
    rows = zip(jobs.cells(), parts.cells(), has_several, strict=True)
    return jobs.holding([f"{job} / {part}" if several else job for job, part, several in rows])


def _filled(column: Column, jobs: Column) -> Column:
    """An empty cell, as under merged cells, goes on with its job's part."""
    if "" not in column.texts:
        return column
    rows = list(zip(jobs.codes.tolist(), column.cells(), strict=True))
    latest, cells = {job: cell for job, cell in reversed(rows) if cell}, []
    for job, cell in rows:
        latest[job] = cell or latest.get(job, "")
        cells.append(latest[job])
    return column.holding(cells)


def _holds_parts(
    table: Table, jobs: Column, column: Column, is_said: bool, has_changeovers: bool
) -> bool:
    orders, parts = numbered(jobs).numbers, numbered(column).numbers
    if count_distinct(orders, parts) == count_distinct(orders):
        return False
    if is_said or ("step" in table and _restart_steps(table, orders, parts, column)):
        return True
    is_aside = not has_changeovers and _goes_with_choices(table, orders, column)
    if is_aside or _is_row_id(column) or _go_with_steps(table, orders, parts, column):
        if column.heading == table.columns.get("product", jobs).heading:
            table.set_aside("product")
        return False
    raise table.error(
        f"{quote(column.heading)} changes within a job. If each is made on its own, give "
        f"{column_option(column.heading, 'product')}; if the rows are one job's steps, "
        f"{column_option(column.heading, IGNORE)}"
    )


def _restart_steps(table: Table, orders: Integers, parts: Integers, column: Column) -> bool:
    steps = table["step"].codes
    is_repeated = count_distinct(orders, parts, steps) > count_distinct(orders, steps)
    return (
        is_repeated
        and not _is_row_id(column)
        and not vocabulary.is_among(column.heading, "variants")
    )


def _is_row_id(column: Column) -> bool:
    return len(column.texts) == len(column) and all(map(str.isdigit, column.texts))


def _goes_with_choices(table: Table, orders: Integers, column: Column) -> bool:
    """Whether it names what is used up, in rows that are one job's steps and choices without it."""
    keys = [table[role].codes for role in ("step", "machine") if role in table]
    is_used_up = vocabulary.is_among(column.heading, "materials")
    return is_used_up and count_distinct(orders, *keys) == len(column)


def _go_with_steps(table: Table, orders: Integers, parts: Integers, column: Column) -> bool:
    """Whether it names what each step makes or uses."""
    is_used_up = vocabulary.is_among(column.heading, "materials")
    if "step" not in table:
        return is_used_up
    steps = table["step"].codes
    together = count_distinct(orders, parts, steps)
    return together == count_distinct(orders, steps) and (
        is_used_up or together == count_distinct(orders, parts)
    )
