"""Reads `after`, which names steps of the same job, or other jobs."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from shopsched.errors import RuleError, quote
from shopsched.formats.decoding.column import Column
from shopsched.formats.graphs import Graph, unless_chain
from shopsched.formats.tables import vocabulary
from shopsched.formats.tables.numbering import is_lacking, key_of
from shopsched.formats.tables.shop.cells import listed_among, unknown
from shopsched.formats.tables.shop.routings import Routings
from shopsched.formats.tables.table import Table
from shopsched.model.precedence import MAX_ARCS, refuse_cycle

# What people write for no predecessor, where no step is so called.
_NONE = ("0", "-1")


class Precedence(NamedTuple):
    """A graph for each routing, or None for a chain; and the rows that name other jobs."""

    graphs: list[Graph | None]
    jobs_named: list[tuple[int, str]]


def read_precedence(table: Table, routings: Routings, is_job: Callable[[str], bool]) -> Precedence:
    graphs = list(_side_by_side(table, routings))
    if "after" not in table:
        return Precedence(graphs, [])
    column, labels = table["after"], _labels_referred_to(table)
    rows_of: dict[int, list[int]] = defaultdict(list)
    for row in column.rows_where(lambda text: not is_lacking(text)).nonzero()[0].tolist():
        rows_of[int(routings.owners.numbers[row])].append(row)
    jobs_named = []
    for owner, rows in rows_of.items():
        first, end = routings.offsets[owner : owner + 2].tolist()
        names = [labels.cell(row) for row in routings.first_rows[first:end]] if labels else []
        steps: dict[str, list[int]] = defaultdict(list)
        for step, name in enumerate(names):
            steps[key_of(name)].append(step)
        graph: Graph = [[] for _ in range(first, end)]
        says_none = False
        for row in rows:
            step = routings.operations[row] - first
            for name in listed_among(column.cell(row), lambda n: key_of(n) in steps or is_job(n)):  # noqa: B023
                if key_of(name) in steps:
                    graph[step] += steps[key_of(name)]
                elif is_job(name):
                    _refuse_late_wait(column, row, name, step)
                    jobs_named.append((row, name))
                elif name in _NONE:
                    says_none = True
                else:
                    what = f"job, nor a step of {quote(routings.owners.labels[owner])}, called"
                    raise column.error(row, unknown(what, name, names))
        if any(graph) or (says_none and len(rows) >= len(graph) and names):
            _refuse_cycle(column, graph, names, routings.first_rows[first:end].tolist())
            graphs[owner] = unless_chain(graph)
    return Precedence(graphs, jobs_named)


def _refuse_late_wait(column: Column, row: int, name: str, step: int) -> None:
    """A job's columns may stand in all its rows, but a later row alone means something else."""
    if step > 0 and column.cell(row) != column.cell(row - 1):
        raise column.error(
            row,
            f"only a whole job can wait for the job {quote(name)}; name it in the job's first "
            "row, or make the steps from here on a job of their own",
        )


def _labels_referred_to(table: Table) -> Column | None:
    """Beside a sequence number, `after` may use the names or ids of operations."""
    own = [table[role] for role in ("task", "step") if role in table]
    spare = [column for column in table.spare if vocabulary.plays(column.heading, "step")]
    named = {key_of(n) for text in table["after"].texts for n in listed_among(text, str.isalnum)}
    best = max(own + spare, key=lambda c: len(named & set(map(key_of, c.texts))), default=None)
    if best in table.spare:
        del table.spare[best]
        table.shown.append((best.heading, "task"))
    return best


def _refuse_cycle(column: Column, graph: Graph, names: list[str], rows: list[int]) -> None:
    try:
        refuse_cycle("after", graph, names)
    except RuleError as error:
        raise column.error(rows[error.index], error.cause) from error


def _side_by_side(table: Table, routings: Routings) -> Iterator[Graph | None]:
    """The tasks of one step wait for all those of the step before."""
    arcs = 0
    for first, end in pairwise(routings.offsets.tolist()):
        if "task" not in table:
            yield None
            continue
        graph: Graph = []
        earlier: list[int] = []
        for _, group in groupby(range(end - first), routings.stages[first:end].__getitem__):
            tasks = list(group)
            if (arcs := arcs + len(tasks) * len(earlier)) > MAX_ARCS:
                raise table.error(f"a shop can have at most {MAX_ARCS:,} precedences")
            graph += [earlier] * len(tasks)
            earlier = tasks
        yield unless_chain(graph)
