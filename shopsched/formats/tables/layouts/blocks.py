"""Blocks of numbers under labels such as `Processing times`, `Routes` and `Due dates`."""

from collections.abc import Sequence
from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np

from shopsched.errors import count_of
from shopsched.formats.decoding.column import Column
from shopsched.formats.decoding.sheet import Sheet, tidy
from shopsched.formats.readings import TIMES_BY_MACHINE, TIMES_BY_STEP, Request
from shopsched.formats.tables import vocabulary
from shopsched.formats.tables.layouts import routes_and_times
from shopsched.formats.tables.table import Table

_LONGEST_LABEL = 6
_JOB_ROLES = ("due date", "release", "weight")


class Blocks(NamedTuple):
    """The readings of its routes and times, a table of jobs if it has one, and the other labels."""

    layouts: dict[str, Table]
    others: dict[str, Table]
    unused: list[str]


def read(sheet: Sheet, request: Request) -> Blocks | None:
    """None unless one block holds times and one routes."""
    starts = [at for at, row in enumerate(sheet.rows) if _is_label(row)]
    blocks = {
        tidy(" ".join(sheet.rows[start])).strip(":[] "): sheet.part(start + 1, end)
        for start, end in pairwise([*starts, len(sheet.rows)])
        if end > start + 1
    }
    times, routes = (
        [label for label in blocks if vocabulary.matrix_named(label) == kind]
        for kind in ("times", "routes")
    )
    if not len(times) == len(routes) == 1:
        return None
    layouts = routes_and_times.read(blocks.pop(routes[0]), blocks.pop(times[0]), request)
    first = next(iter(layouts.values()))
    _check_sizes(sheet.part(0, starts[0]), first)
    if list(layouts) == [TIMES_BY_STEP] and request.format != TIMES_BY_STEP:
        first.notes.append(
            f"{first.where}: each job's times are taken in the order of its route. If they go by "
            f"machine, give --format {TIMES_BY_MACHINE}."
        )
    jobs = {}
    for role in _JOB_ROLES:
        for label in [label for label in blocks if _role_of(label, request) == role][:1]:
            jobs[role] = _job_column(label, blocks.pop(label), len(first["job"].texts))
    if not jobs:
        return Blocks(layouts, {}, list(blocks))
    jobs["job"] = next(iter(jobs.values())).holding(first["job"].texts)
    return Blocks(layouts, {"jobs": Table(first.where, jobs, derived=("job",))}, list(blocks))


def _is_label(row: Sequence[str]) -> bool:
    """A header of steps has numbers in it, and a route of named machines names no block."""
    text = " ".join(row).strip()
    if not 0 < len(text.split()) <= _LONGEST_LABEL or any(map(str.isdigit, text)):
        return False
    return text.endswith(":") or sum(map(bool, row)) == 1 or bool(vocabulary.matrix_named(text))


def _role_of(label: str, request: Request) -> str | None:
    return request.role_of(label) or next(
        (r for r in _JOB_ROLES if vocabulary.plays(label, r)), None
    )


def _check_sizes(head: Sheet, operations: Table) -> None:
    """A line of numbers above the blocks must count the jobs and machines, in either order."""
    sizes = [
        int(cell) for row in head.top if row[0].isdecimal() for cell in row if cell.isdecimal()
    ]
    jobs, machines = len(operations["job"].texts), operations["machine"].texts
    numbers = [int(machine) for machine in machines if machine.isdecimal()] or [1]
    needed = max(len(machines), max(numbers) + (min(numbers) == 0))
    if len(sizes) > 1 and not any(
        one == jobs and two >= needed for one, two in permutations(sizes[:2])
    ):
        held = f"{count_of(jobs, 'job')} and {count_of(needed, 'machine')}"
        raise head.error(len(head.rows) - 1, f"the blocks under this line hold {held}")


def _job_column(label: str, block: Sheet, jobs: int) -> Column:
    rows = zip(block.numbers, block.rows, strict=True)
    filled = [(line, tidy(cell)) for line, row in rows for cell in row if tidy(cell)]
    if len(filled) != jobs:
        raise block.error(
            0, f"expected a value for each of {count_of(jobs, 'job')}, not {len(filled)}"
        )
    lines, cells = zip(*filled, strict=True)
    return Column.of(label, cells, np.array(lines), block.origin)
