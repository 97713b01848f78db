"""The two layouts of Taillard (1993), with or without their labels.

A flow shop has a row of times a machine. A job shop has a row of times a job, then a row of
machines a job. The seeds and bounds in the headers are not used: the bounds are long outdated.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

from shopsched.errors import InputError
from shopsched.formats.benchmarks import bare_matrix
from shopsched.formats.benchmarks.numbered_lines import (
    Job,
    Line,
    build,
    expect_rows,
    has_full_routes,
    limit_size,
    read_size,
    unwrapped,
    without_title,
)
from shopsched.formats.readings import JOBS_BY_MACHINES, MACHINES_BY_JOBS, Reading

# Sizes, one or two seeds, and two bounds.
FLOW_HEADER, JOB_HEADER = 5, 6

_HEADING = re.compile(r"(number|nb\.?)\s+of\s+jobs\W+(number|nb\.?)\s+of\s+machines", re.I)
_TIMES = re.compile(r"(processing\s+)?times\W*", re.I)
_MACHINES = re.compile(r"machines\W*", re.I)


def is_labelled(lines: Sequence[Line]) -> bool:
    """Whether a label for the times follows a line of sizes, or the heading has been put last."""
    return _has_heading_last(lines) or any(
        _TIMES.fullmatch(line.text) and not above.is_prose() for above, line in pairwise(lines)
    )


def has_only_its_labels(lines: Sequence[Line]) -> bool:
    """Whether a fault in the file is one of this layout, rather than a sign of another."""
    labels = (line.text for line in lines[1:] if line.is_prose())
    forms = (_HEADING.match, _TIMES.fullmatch, _MACHINES.fullmatch)
    return is_labelled(lines) and all(any(form(label) for form in forms) for label in labels)


def read(lines: Sequence[Line]) -> list[Reading]:
    if _has_heading_last(lines):
        lines = [*lines[-2:], *without_title(lines)[:-2]]
    starts = [at for at, line in enumerate(lines) if _HEADING.match(line.text)]
    if not starts:
        lines = without_title(lines)
        return [_read_one(with_sizes(lines) or lines)]
    for line in lines[: starts[0]]:
        if not line.is_prose():
            raise line.error("these numbers stand before the first heading")
    return [_read_one(without_title(lines[a:b])) for a, b in pairwise([*starts, len(lines)])]


def with_sizes(lines: Sequence[Line]) -> list[Line] | None:
    """Supply the line of sizes, if there are only times above routes, or routes above times."""
    jobs, machines = len(lines) // 2, lines[0].width()
    if len(lines) % 2 or machines < 2 or any(line.width() != machines for line in lines):
        return None
    for half in (lines[jobs:], lines[:jobs]):
        with suppress(InputError):
            if has_full_routes([Job(row, row.integers(), []) for row in half], machines):
                return [lines[0]._replace(text=f"{jobs} {machines}"), *lines]
    return None


def _has_heading_last(lines: Sequence[Line]) -> bool:
    headings = [at for at, line in enumerate(lines) if _HEADING.match(line.text)]
    return headings == [len(lines) - 2] and not all(line.is_prose() for line in lines[:-2])


def _read_one(lines: Sequence[Line]) -> Reading:
    header, *rows = lines
    jobs, machines = read_size(header, most_numbers=JOB_HEADER)
    limit_size(header, jobs * machines)
    times_at = next((at for at, row in enumerate(rows) if _TIMES.fullmatch(row.text)), 0)
    if times_at and _MACHINES.fullmatch(rows[0].text):
        rows = rows[times_at:] + rows[:times_at]
    label = rows.pop(0).text.lower() if rows and _TIMES.fullmatch(rows[0].text) else ""
    for at, row in enumerate(rows):
        if _MACHINES.fullmatch(row.text):
            if row is rows[-1]:
                raise row.error("the 'Machines' part is empty")
            return _job_shop(
                header, _job_rows(header, rows[:at]), _job_rows(header, rows[at + 1 :])
            )
    # A square job shop that lost its second half would otherwise pass for a flow shop.
    if label.startswith("times"):
        raise lines[-1].error("the data ends before the 'Machines' part")
    if label or (header.width() == FLOW_HEADER and len(rows) <= max(jobs, machines)):
        return _flow_shop(header, rows)
    return read_unlabelled_job_shop(header, rows)


def _flow_shop(header: Line, rows: Sequence[Line]) -> Reading:
    jobs, machines = read_size(header, most_numbers=FLOW_HEADER)
    if jobs != machines and len(rows) == jobs and rows[0].width() == machines:
        return bare_matrix.read_rows(rows, JOBS_BY_MACHINES, "Taillard flow shop")
    rows = list(unwrapped(rows, jobs))
    expect_rows(header, rows, machines, "machine")
    return bare_matrix.read_rows(rows, MACHINES_BY_JOBS, "Taillard flow shop")


def read_unlabelled_job_shop(header: Line, rows: Sequence[Line]) -> Reading:
    """The half in which each job visits each machine once holds the routes; if both, the second."""
    jobs, machines = read_size(header, most_numbers=JOB_HEADER)
    limit_size(header, jobs * machines)
    rows = list(unwrapped(rows, machines))
    expect_rows(header, rows, 2 * jobs, "row")
    halves = rows[:jobs], rows[jobs:]
    for times, routes in (halves, halves[::-1]):
        if has_full_routes([Job(row, row.integers(), []) for row in routes], machines):
            return _job_shop(header, times, routes)
    _job_shop(header, *halves)
    odd = next((row for row in halves[1] if len(set(row.integers())) < machines), rows[-1])
    raise odd.error("expected each machine once. Label the two halves 'Times' and 'Machines'")


def _job_rows(header: Line, rows: Sequence[Line]) -> list[Line]:
    jobs, machines = read_size(header, most_numbers=JOB_HEADER)
    joined = list(unwrapped(rows, machines))
    expect_rows(header, joined, jobs, "job")
    return joined


def _job_shop(header: Line, time_rows: Sequence[Line], route_rows: Sequence[Line]) -> Reading:
    jobs = []
    for time_row, route_row in zip(time_rows, route_rows, strict=True):
        if min(times := time_row.integers()) < 0:
            raise time_row.error(f"the duration {min(times)} is negative")
        jobs.append(Job(route_row, route_row.integers(), times))
    is_swapped = route_rows[0].number < time_rows[0].number
    layout = "Taillard job shop" + ", machines before times" * is_swapped
    return build(header, jobs, len(jobs[0].machines), layout, usual_base=1)
