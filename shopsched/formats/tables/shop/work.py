"""An operation's work: its setup, its duration, and its quantity times its time per piece."""

from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shopsched.errors import quote
from shopsched.formats.decoding.numbers import whole_if_possible
from shopsched.formats.readings import IGNORE, Request, column_option
from shopsched.formats.tables import vocabulary
from shopsched.formats.tables.shop.jobs import Jobs, amounts, priority_question
from shopsched.formats.tables.shop.times import Times, is_blank
from shopsched.formats.tables.table import Table
from shopsched.model.instance import MAX_TOTAL_DURATION
from shopsched.model.units import MAX_DECIMALS, Exact, Integers

_PER_PIECE = "time per piece"
# What arithmetic in binary or in thirds leaves behind.
_NOISE = Decimal("1e-11")


def settle_work_columns(table: Table, job_table: Table | None, request: Request) -> None:
    """Leave only the columns that add up to the work, or ask what they mean."""
    tables = [table] if job_table is None else [table, job_table]
    counted = [each for each in tables if "quantity" in each]
    if "total" in table and not ("duration" in table or _PER_PIECE in table):
        table.columns["duration"] = table.columns.pop("total")
        table.set_aside("setup", "A total time is taken to include it.")
    elif "duration" in table and _PER_PIECE not in table and table.machine_order is None:
        _refuse_time_of_unknown_kind(table, counted, request)
    table.set_aside("total")
    if "duration" in table and _PER_PIECE in table and not counted:
        heading = table[_PER_PIECE].heading
        if not (request.role_of(heading) or vocabulary.heading_of(heading).is_per_piece):
            table.set_aside(_PER_PIECE, "There is no quantity to multiply it by.")
    if _PER_PIECE not in table:
        for each in counted:
            each.set_aside("quantity", "The times are taken to be for the whole lot.")
    elif not counted:
        table.notes.append(f"{table.where}: no column is the quantity, so each job is one piece.")


def _refuse_time_of_unknown_kind(table: Table, counted: list[Table], request: Request) -> None:
    heading = table["duration"].heading
    is_whole = (
        vocabulary.is_among(heading, "whole_lot") or vocabulary.heading_of(heading).is_per_lot
    )
    if request.role_of(heading) or is_whole:
        return
    if any(set(each["quantity"].texts) - {"", "1"} for each in counted):
        also = [f". {priority_question(each)[:-1]}" for each in counted if "priority" in each]
        raise table.error(
            f"beside {quote(counted[0]['quantity'].heading)}, {quote(heading)} could be per piece "
            f"or for the whole lot; give {column_option(heading, _PER_PIECE)} or "
            f"{column_option(heading, 'duration')}{''.join(also[:1])}"
        )


def work_of(
    table: Table, rows: Integers, owners: Integers, jobs: Jobs, times: Times, request: Request
) -> list[Exact]:
    """For each choice, from its row and its job."""
    given = [table[role] for role in ("duration", _PER_PIECE) if role in table]
    for row in np.all([c.rows_where(is_blank) for c in given], axis=0).nonzero()[0][:1].tolist():
        cell = given[0].cell(row)
        cause = f"must be a number, not {quote(cell)}" if cell else "is empty"
        raise given[0].error(row, f"the duration {cause}")
    terms = {
        role: table[role].spread([time or 0 for time in times.lengths(table[role], f"the {role}")])
        for role in ("duration", _PER_PIECE, "setup")
        if role in table
    }
    terms = {role: values[rows] for role, values in terms.items()}
    if _PER_PIECE in terms:
        terms[_PER_PIECE] *= _quantities(table, rows, owners, jobs, terms[_PER_PIECE] != 0)
        _refuse_counting_twice(table, terms, request)
    first, *others = terms.values()
    return _rounded(sum(others, first).tolist(), table)


def _quantities(
    table: Table, rows: Integers, owners: Integers, jobs: Jobs, is_needed: NDArray[np.bool_]
) -> Any:
    """A row's own quantity counts first, as scrap may shrink a lot on its way."""
    listing = [source for source in jobs.sources if source.table is not table]
    columns = [t["quantity"] for t in (table, *(s.table for s in listing)) if "quantity" in t]
    if not columns:
        return 1
    of_job = jobs.values("quantity", lambda column: amounts(column, "the quantity"), listing)
    own = [None] * len(rows)
    if "quantity" in table:
        own = table["quantity"].spread(amounts(table["quantity"], "the quantity"))[rows].tolist()
    for row, job, quantity in zip(rows.tolist(), owners.tolist(), own, strict=True):
        if (
            quantity is not None
            and of_job.setdefault(job, quantity) != quantity
            and len(columns) > 1
        ):
            raise columns[0].error(row, "the table of jobs gives another quantity; keep one")
    found = [
        of_job.get(job) if q is None else q for job, q in zip(owners.tolist(), own, strict=True)
    ]
    for at in [at for at, quantity in enumerate(found) if quantity is None and is_needed[at]]:
        lack = f"the quantity of {quote(jobs.names[owners[at]])} is empty"
        for source in listing:
            for row in np.flatnonzero(source.jobs == owners[at]).tolist():
                raise source.column(next(iter(source.table.columns))).error(row, lack)
        raise table[_PER_PIECE].error(int(rows[at]), lack)
    return np.array([quantity or 0 for quantity in found], object)


def _refuse_counting_twice(table: Table, terms: dict[str, NDArray[Any]], request: Request) -> None:
    """A sheet often has the product of quantity and time per piece in a column of its own."""
    if "duration" not in terms or request.role_of(heading := table["duration"].heading):
        return
    duration, pieces, setup = (
        np.array(terms.get(role, 0), np.float64) for role in ("duration", _PER_PIECE, "setup")
    )
    if duration.any() and any(
        np.allclose(duration, t, rtol=0.02) for t in (pieces, pieces + setup)
    ):
        raise table.error(
            f"{quote(heading)} equals what the quantity and the time per piece give. If it is "
            f"their total, give {column_option(heading, IGNORE)}; if it comes on top, "
            f"{column_option(heading, 'duration')}"
        )


def _rounded(work: list[Exact], table: Table) -> list[Exact]:
    """Times with too many decimals keep as many as the shop's size leaves room for."""
    distinct = set(work)
    if set(map(type, work)) == {int}:
        return work
    decimals = MAX_DECIMALS
    near = {time: whole_if_possible(round(Decimal(time), decimals)) for time in distinct}
    if inexact := [time for time in distinct if abs(Decimal(time) - near[time]) > _NOISE]:
        total = sum(work) + len(work) * Decimal("0.0000005")
        while decimals and total * 10**decimals > MAX_TOTAL_DURATION * Decimal("0.99"):
            decimals -= 1
        near = {time: whole_if_possible(round(Decimal(time), decimals)) for time in distinct}
        table.notes.append(
            f"{table.where}: durations are rounded to {decimals} decimals, as "
            f"{float(min(inexact)):.9g} is to {near[min(inexact)]}."
        )
    return [near[time] for time in work]
