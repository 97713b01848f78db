"""A shop's jobs: which routing each follows, and its quantity, dates and weight."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from shopsched.errors import RuleError, count_of, quote
from shopsched.formats.decoding.column import Column
from shopsched.formats.readings import column_option
from shopsched.formats.tables.numbering import is_lacking, key_of, numbered
from shopsched.formats.tables.shop.cells import listed_among, one_each, unknown
from shopsched.formats.tables.shop.parts import with_parts
from shopsched.formats.tables.shop.routings import Routings
from shopsched.formats.tables.shop.times import (
    Times,
    are_days,
    has_dates,
    numbers_in_column,
    refuse_negative,
)
from shopsched.formats.tables.table import JOB_DATA, Table
from shopsched.model.precedence import refuse_cycle
from shopsched.model.units import Integers


@dataclass
class Source:
    """Rows of a table that say something about jobs, and the job of each."""

    table: Table
    jobs: Integers
    rows: Integers | None = None

    def column(self, role: str) -> Column:
        return self.table[role] if self.rows is None else self.table[role].take(self.rows)


@dataclass
class Jobs:
    """`orders` are the names without their parts."""

    names: list[str]
    orders: list[str]
    routings: Integers
    sources: list[Source]

    @cached_property
    def _numbers(self) -> dict[str, list[int]]:
        numbers = defaultdict(list)
        for job, order in enumerate(self.orders):
            numbers[key_of(order)].append(job)
        return {**numbers, **{key_of(name): [job] for job, name in enumerate(self.names)}}

    def knows(self, name: str) -> bool:
        return key_of(name) in self._numbers

    def called(self, name: str) -> list[int]:
        return self._numbers[key_of(name)]

    def values(self, role: str, read: Any, sources: list[Source] | None = None) -> dict[int, Any]:
        """By job. `read` gives a value, or None, for each text of a column."""
        found: dict[int, Any] = {}
        for source in self.sources if sources is None else sources:
            if role in source.table:
                column = source.column(role)
                own = one_each(column, read(column), source.jobs, lambda j: self._what(role, j))
                for job in [job for job, value in own.items() if found.get(job, value) != value]:
                    row = int((source.jobs == job).argmax())
                    raise column.error(row, f"{self._what(role, job)} differs in the two tables")
                found |= own
        return found

    def _what(self, role: str, job: int) -> str:
        return f"the {role} of {quote(self.names[job])}"

    def listed(self, values: dict[int, Any], default: object) -> list[Any] | None:
        """None if all have the default."""
        if all(value == default for value in values.values()):
            return None
        return [values.get(job, default) for job in range(len(self.names))]


def read_jobs(operations: Table, routings: Routings, table: Table | None) -> Jobs:
    owners = routings.owners
    if table is not None and "product" in table and "job" not in operations:
        return _by_product(operations, routings, table)
    first_rows = routings.first_rows[routings.offsets[:-1]]
    orders = operations[operations.owner_role].take(first_rows).cells()
    sources = [Source(operations, owners.numbers)]
    jobs = Jobs(owners.labels, orders, np.arange(len(orders)), sources)
    if table is not None:
        sources.append(_matched(jobs, table))
    return jobs


def _labels_in(table: Table) -> Column:
    column = table[table.owner_role]
    if "" in column.texts:
        raise column.blame(column.texts.index(""), "this row names no job")
    if "job" in table and "product" in table:
        column = with_parts(column, table["product"])
    numbers = numbered(column, sort=False).numbers
    for row in np.flatnonzero(numbers != np.arange(len(numbers)))[:1].tolist():
        raise column.error(row, f"an earlier row has the same job {quote(column.cell(row))}")
    return column


def _by_product(operations: Table, routings: Routings, table: Table) -> Jobs:
    labels, products = _labels_in(table), table["product"]
    if not len(labels):
        raise table.error("no job follows the header")
    number = {key_of(label): at for at, label in enumerate(routings.owners.labels)}
    for code, product in enumerate(products.texts):
        if key_of(product) not in number:
            what = unknown("routing for the product", product, routings.owners.labels)
            raise products.blame(code, what if product else "this job has no product")
    for role in JOB_DATA[1:]:
        operations.set_aside(role, "It belongs in the table of jobs.")
    followed = np.array([number[key_of(text)] for text in products.texts])[products.codes]
    orders = table.columns.get("job", labels).cells()
    return Jobs(labels.cells(), orders, followed, [Source(table, np.arange(len(labels)))])


def _matched(jobs: Jobs, table: Table) -> Source:
    column, pairs = _labels_in(table), []
    for row, name in enumerate(column.cells()):
        if not jobs.knows(name):
            raise column.error(row, unknown("operation for the job", name, jobs.names))
        pairs += [(row, job) for job in jobs.called(name)]
    rows, numbers = np.array(pairs, np.int64).reshape(-1, 2).T
    if unlisted := sorted(set(range(len(jobs.names))) - set(numbers.tolist())):
        table.notes.append(
            f"{table.where}: lacks {count_of(len(unlisted), 'job')} of the operations, such as "
            f"{quote(jobs.names[unlisted[0]])}. They are scheduled too."
        )
    return Source(table, numbers, rows)


def amounts(column: Column, what: str) -> list[Any]:
    values = numbers_in_column(column, what)
    refuse_negative(column, values, what)
    return values


def texts(column: Column) -> list[str | None]:
    """In one spelling each."""
    spelling: dict[str, str] = {}
    return [None if is_lacking(t) else spelling.setdefault(key_of(t), t) for t in column.texts]


def job_details(jobs: Jobs, times: Times) -> dict[str, Any]:
    for table in (source.table for source in jobs.sources):
        if "due date" in table and has_dates(table["due date"]) and times.lack_for_dates():
            table.set_aside("due date", f"These due dates need {times.lack_for_dates()}.")
        if "priority" in table:
            table.set_aside("priority", priority_question(table))
    due_dates = jobs.values(
        "due date", lambda c: times.moments(c, "the due date", ends_day=True, in_days=are_days(c))
    )
    releases = jobs.values("release", lambda column: times.moments(column, "the release"))
    return {
        "due_dates": jobs.listed(due_dates, None),
        "releases": jobs.listed(releases, 0),
        "weights": jobs.listed(_weights(jobs), 1),
    }


def priority_question(table: Table) -> str:
    heading = table["priority"].heading
    return (
        f"If a higher {quote(heading)} is more urgent, give {column_option(heading, 'weight')}; "
        f"if 1 is the most urgent, {column_option(heading, 'rank')}."
    )


def _weights(jobs: Jobs) -> dict[int, Any]:
    """The last rank weighs 1, and each before it one more."""
    for table in (source.table for source in jobs.sources):
        if "weight" in table and "rank" in table:
            table.set_aside("weight")
    ranks = jobs.values("rank", lambda column: amounts(column, "the rank"))
    last = max(ranks.values(), default=0)
    weights = jobs.values("weight", lambda column: amounts(column, "the weight"))
    return weights | {job: last + 1 - rank for job, rank in ranks.items()}


def jobs_waited_for(
    jobs: Jobs, named: list[tuple[Column, int, int, str]]
) -> list[list[int]] | None:
    """`named` has those of the operations table, each as its column, row, job and the name."""
    for source in jobs.sources:
        if "after" in source.table and "machine" not in source.table:
            column = source.column("after")
            for row, (job, cell) in enumerate(
                zip(source.jobs.tolist(), column.cells(), strict=True)
            ):
                names = [] if is_lacking(cell) else listed_among(cell, jobs.knows)
                named += [(column, row, job, name) for name in names]
    earlier: list[list[int]] = [[] for _ in jobs.names]
    for column, row, job, name in named:
        if not jobs.knows(name):
            raise column.error(row, unknown("job", name, jobs.names))
        earlier[job] += jobs.called(name)
    try:
        refuse_cycle("after", earlier, jobs.names)
    except RuleError as error:
        column, row = next((c, row) for c, row, job, _ in named if job == error.index)
        raise column.error(row, error.cause) from error
    return earlier if named else None
