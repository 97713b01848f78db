"""The two layouts of Taillard (1993), each with any number of instances a file.

A flow shop has a row of times a machine. A job shop has a row of times a job, then a row of
machines a job. The seeds and bounds in the headers are not used: the bounds are long outdated.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from shopsched.errors import count_of
from shopsched.formats.lines import Job, Line, build_instance, expect_rows, read_size
from shopsched.model.instance import Instance

_HEADING = re.compile(r"(number|nb\.?)\s+of\s+jobs\W+(number|nb\.?)\s+of\s+machines", re.I)
_TIMES = re.compile(r"(processing\s+)?times\W*", re.I)
_MACHINES = re.compile(r"machines\W*", re.I)


def is_labelled(lines: Sequence[Line]) -> bool:
    has_heading = any(_HEADING.match(line.text) for line in lines)
    return has_heading and any(_TIMES.fullmatch(line.text) for line in lines)


def read(lines: Sequence[Line]) -> list[Instance]:
    starts = [at for at, line in enumerate(lines) if _HEADING.match(line.text)]
    if not starts:
        raise lines[0].error("expected Taillard's heading, 'number of jobs, number of machines'")
    for line in lines[: starts[0]]:
        if not line.is_prose():
            raise line.error("these numbers stand before the first heading")
    return [_read_one(lines[start:stop]) for start, stop in pairwise([*starts, len(lines)])]


def _read_one(lines: Sequence[Line]) -> Instance:
    if len(lines) < 3 or not _TIMES.fullmatch(lines[2].text):
        raise lines[:3][-1].error(
            "expected a line of sizes after the heading, then 'processing times :' or 'Times'"
        )
    _, header, label, *rows = lines
    for at, row in enumerate(rows):
        if _MACHINES.fullmatch(row.text):
            return _read_job_shop(header, rows[:at], rows[at + 1 :])
    # A square job shop that lost its second half would otherwise pass for a flow shop.
    if not label.text.lower().startswith("processing"):
        raise lines[-1].error("the data ends before the 'Machines' part")
    return _read_flow_shop(header, rows)


def _read_flow_shop(header: Line, rows: Sequence[Line]) -> Instance:
    job_count, machines = read_size(header, most_numbers=5)
    times = _read_times(header, rows, (machines, "machine"), job_count)
    jobs = [
        Job(header, [{machine: time} for machine, time in enumerate(column)])
        for column in zip(*times, strict=True)
    ]
    return build_instance(header, jobs, machines, "Taillard flow shop", usual_base=0)


def _read_job_shop(header: Line, time_rows: Sequence[Line], route_rows: Sequence[Line]) -> Instance:
    job_count, machines = read_size(header, most_numbers=6)
    times = _read_times(header, time_rows, (job_count, "job"), machines)
    routes = _read_matrix(header, route_rows, (job_count, "job"), machines)
    jobs = [
        Job(row, [{machine: time} for machine, time in zip(route, job_times, strict=True)])
        for row, route, job_times in zip(route_rows, routes, times, strict=True)
    ]
    return build_instance(header, jobs, machines, "Taillard job shop", usual_base=1)


def _read_times(
    header: Line, rows: Sequence[Line], height: tuple[int, str], width: int
) -> list[list[int]]:
    matrix = _read_matrix(header, rows, height, width)
    for row, times in zip(rows, matrix, strict=True):
        if min(times) < 0:
            raise row.error(f"the duration {min(times)} is negative")
    return matrix


def _read_matrix(
    header: Line, rows: Sequence[Line], height: tuple[int, str], width: int
) -> list[list[int]]:
    matrix = [row.integers() for row in rows]
    for row, numbers in zip(rows, matrix, strict=True):
        if len(numbers) != width:
            raise row.error(f"expected {count_of(width, 'number')}, found {len(numbers)}")
    expect_rows(header, rows, *height)
    return matrix
