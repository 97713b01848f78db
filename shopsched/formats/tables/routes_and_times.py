"""A job shop on two sheets of one shape: each job's machines in order, and its times."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import permutations

from shopsched.errors import InputError, quote
from shopsched.formats.decoding.numbers import durations_of
from shopsched.formats.decoding.sheet import Sheet
from shopsched.formats.readings import Reading
from shopsched.formats.tables import operation_columns, operation_rows, time_matrix, vocabulary
from shopsched.formats.tables.time_matrix import Grid

_TIMES = re.compile(r"time|duration|proc", re.IGNORECASE)
_STEP = re.compile(r"(?:o|op|operation|step|task|stage)\W*[0-9]+", re.IGNORECASE)
_ROUTES = re.compile(r"machine|sequence|rout|order", re.IGNORECASE)


def find_pair(sheets: Mapping[str, Sheet]) -> tuple[str, str] | None:
    """The sheet of routes and that of times, by their content or else by their names."""
    matrices = {name: sheet for name, sheet in sheets.items() if _is_matrix(sheet)}
    by_content = [name for name, sheet in matrices.items() if _holds_routes(sheet)]
    if len(matrices) == 2 and len(by_content) == 1:
        return next(pair for pair in permutations(matrices, 2) if pair[0] == by_content[0])
    times = [name for name in matrices if _TIMES.search(name)]
    routes = [name for name in matrices if _ROUTES.search(name) and name not in times]
    return (routes[0], times[0]) if len(routes) == len(times) == 1 else None


def read(route_sheet: Sheet, time_sheet: Sheet) -> Reading:
    routes, times = _grid(route_sheet), _grid(time_sheet)
    rows, numbers, durations, lines = [("job", "machine", "duration")], [1], [], []
    for row, (job, route, job_times) in enumerate(_jobs(routes, times)):
        for machine, duration in zip(route, job_times, strict=True):
            if machine or duration:
                rows.append((job, machine, duration))
                numbers.append(routes.sheet.numbers[row + 1])
                durations.append(duration)
                lines.append(row)
    durations_of(durations, ".", lambda at, cause: times.sheet.body_error(lines[at], cause))
    reading = operation_rows.read(Sheet(route_sheet.origin, rows, numbers, "row"), "")
    source = "a workbook with a sheet of routes and a sheet of times"
    return reading._replace(instance=replace(reading.instance, source=source))


def _is_matrix(sheet: Sheet) -> bool:
    return len(sheet.rows[-1]) > 1 and operation_columns.find_header(sheet) is None


def _grid(sheet: Sheet) -> Grid:
    for at, row in enumerate(sheet.top()[:-1]):
        if _is_header(row):
            return time_matrix.grid_of(sheet.from_row(at))
    header = ["step"] * max(map(len, sheet.rows))
    sheet = replace(sheet, rows=[header, *sheet.rows], numbers=[1, *sheet.numbers])
    columns = [column for column in sheet.columns() if any(column[1:])]
    if len(columns) > 1 and all(map(vocabulary.is_job_label, columns[0][1:])):
        return Grid(sheet, columns[0], columns[1:])
    return Grid(sheet, None, columns)


def _is_header(row: list[str]) -> bool:
    """Machines may have names, so text alone does not make a row the header."""
    cells = [cell for cell in row if cell]
    if len(cells) < 2 or vocabulary.is_job_label(cells[0]):
        return False
    return not row[0] or vocabulary.plays(row[0], "job") or bool(_STEP.fullmatch(cells[-1]))


def _holds_routes(sheet: Sheet) -> bool:
    """Whether all jobs list the same machines, each once."""
    try:
        jobs = list(zip(*(column[1:] for column in _grid(sheet).columns), strict=True))
    except InputError:
        return False
    return len(jobs) > 1 and all(sorted(job) == sorted(set(jobs[0])) for job in jobs)


def _jobs(routes: Grid, times: Grid) -> Iterator[tuple[str, tuple[str, ...], tuple[str, ...]]]:
    shapes = [(len(grid.sheet.rows) - 1, len(grid.columns)) for grid in (routes, times)]
    if shapes[0] != shapes[1]:
        sizes = [f"{jobs} × {steps}" for jobs, steps in shapes]
        raise times.sheet.error(1, f"there are {sizes[1]} times, but {sizes[0]} machines")
    for column in times.columns:
        if vocabulary.is_machine_label(column[0]):
            raise times.sheet.error(
                0,
                f"{quote(column[0])} leaves open whether the times go by machine or by step; put "
                "them in the order of the steps, under headings such as O1",
            )
    _, *jobs = routes.labels or times.labels or ["", *map(str, range(shapes[0][0]))]
    for row, (job, other) in enumerate(zip(jobs, (times.labels or [""])[1:], strict=False)):
        if job.casefold() != other.casefold():
            raise times.sheet.body_error(
                row, f"{quote(other)} stands where the routes have {quote(job)}"
            )
    if len({job.casefold() for job in jobs}) < len(jobs):
        raise routes.sheet.error(0, "two jobs have the same label")
    route_rows, time_rows = (
        zip(*(c[1:] for c in grid.columns), strict=True) for grid in (routes, times)
    )
    return zip(jobs, route_rows, time_rows, strict=True)
