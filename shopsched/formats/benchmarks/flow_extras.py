"""Permutation flow shops with due dates or with changeovers.

Both layouts give the number of jobs, the number of machines, and a line of times for each job. The
due dates are one line before the times. The changeovers are a matrix for each machine after them,
from the row's job to the column's.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from shopsched.errors import count_of, located
from shopsched.formats.benchmarks.numbered_lines import Line, expect_rows, read_size, without_title
from shopsched.formats.readings import Reading, flow_shop
from shopsched.model.changeovers import Changeovers

TARDINESS, SETUPS = "flow-tardiness", "flow-setups"


def layout_of(lines: Sequence[Line]) -> str | None:
    """Only with the sizes on a line each, as published: a stray row must not pass for due dates."""
    if len(lines) < 4 or not all(
        line.text.isdecimal() and len(line.text) < 9 for line in lines[:2]
    ):
        return None
    jobs, machines, rows = int(lines[0].text), int(lines[1].text), lines[2:]
    if jobs < 2 or len(rows) not in (jobs + 1, jobs * (machines + 1)):
        return None
    widths = [row.width() for row in rows]
    if widths == [jobs] + [machines] * jobs:
        return TARDINESS
    return SETUPS if widths == [machines] * jobs + [jobs] * (len(rows) - jobs) else None


def read_tardiness(lines: Sequence[Line]) -> list[Reading]:
    header, rows = _header_and_rows(lines)
    jobs, machines = read_size(header)
    expect_rows(header, rows, jobs + 1, "row")
    if len(due_dates := rows[0].integers()) != jobs:
        raise rows[0].error(f"expected {count_of(jobs, 'due date')}, found {len(due_dates)}")
    return _shop(header, rows[1:], machines, "due dates", due_dates=due_dates)


def read_setups(lines: Sequence[Line]) -> list[Reading]:
    header, rows = _header_and_rows(lines)
    jobs, machines = read_size(header)
    expect_rows(header, rows, jobs * (machines + 1), "row")
    matrices = np.reshape(_times(rows[jobs:], jobs, "changeover"), (machines, jobs, jobs))
    table = Changeovers.from_matrices(list(map(str, range(jobs))), dict(enumerate(matrices)))
    return _shop(header, rows[:jobs], machines, "changeovers", changeovers=table)


def _header_and_rows(lines: Sequence[Line]) -> tuple[Line, Sequence[Line]]:
    header, *rows = without_title(lines)
    if header.width() == 1 and rows:
        return header._replace(text=f"{header.text} {rows[0].text}"), rows[1:]
    return header, rows


def _times(rows: Sequence[Line], width: int, noun: str) -> list[Any]:
    times = []
    for row in rows:
        if len(numbers := row.integers()) != width or min(numbers) < 0:
            raise row.error(f"expected {count_of(width, noun)}, none negative")
        times += numbers
    return times


def _shop(
    header: Line, rows: Sequence[Line], machines: int, extra: str, **details: Any
) -> list[Reading]:
    times = _times(rows, machines, "time")
    with located(header.where):
        shop = flow_shop(times, machines, f"a flow shop with {extra}", **details)
    return [Reading(replace(shop, problem="pfsp"))]
