"""A job shop as two matrices of one shape: each job's machines in order, and its times."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from shopsched.errors import InputError, quote
from shopsched.formats.decoding.column import Column
from shopsched.formats.decoding.numbers import is_number
from shopsched.formats.decoding.sheet import Sheet
from shopsched.formats.readings import MATRICES, TIMES_BY_MACHINE, TIMES_BY_STEP, Request
from shopsched.formats.tables import vocabulary
from shopsched.formats.tables.layouts import operation_rows
from shopsched.formats.tables.layouts.grid import Grid, corner_role, grid_of, lists_routes
from shopsched.formats.tables.numbering import is_lacking, key_of, numbering
from shopsched.formats.tables.table import Table


def find_pair(sheets: Mapping[str, Sheet], request: Request) -> tuple[str, str] | None:
    """The sheet of routes and that of times, by their content or else by their names."""
    grids = {}
    for name, sheet in sheets.items():
        is_free = operation_rows.find_header(sheet, request, is_whole=False) is None
        if is_free and vocabulary.matrix_named(name) != "other":
            with suppress(InputError):
                grid = _grid(sheet)
                if len(grid.columns) > 1 and grid.height and not grid.has_same_sides():
                    grids[name] = grid
    by_content = [name for name, grid in grids.items() if _holds_routes(grid)]
    routes = by_content if len(by_content) == 1 else _named(grids, "routes")
    for route in routes:
        others = [name for name in grids if name != route and _holds_numbers(grids[name])]
        alike = [name for name in others if _shape(grids[name]) == _shape(grids[route])]
        named = [name for name in _named(grids, "times") if name in (alike or others)]
        times = named or (alike or others) * (route in by_content)
        if len(times) == 1 and (alike or len(routes) == 1):
            return route, times[0]
    return None


def _named(grids: Mapping[str, Grid], kind: str) -> list[str]:
    return [name for name in grids if vocabulary.matrix_named(name) == kind]


def _shape(grid: Grid) -> tuple[int, int]:
    return grid.height, len(grid.columns)


def _holds_numbers(grid: Grid) -> bool:
    return any(any(map(str.isdigit, text)) for text in grid.columns[0].texts)


def _holds_routes(grid: Grid) -> bool:
    """Whether all jobs list the same machines, each once."""
    jobs = grid.rows()
    return len(jobs) > 1 and all(sorted(job) == sorted(set(jobs[0])) for job in jobs)


def _grid(sheet: Sheet) -> Grid:
    for at, row in enumerate(sheet.top[:-1]):
        if _is_header(row):
            return grid_of(sheet.part(at), Request())
    sheet = sheet.under(["step"] * max(map(len, sheet.rows)))
    columns = sheet.columns()
    first, *others = columns = [column for column in columns if any(column.texts)] or columns
    if others and all(vocabulary.is_label(text, "job") for text in first.texts):
        return Grid(sheet.where(0), first, others)
    return Grid(sheet.where(0), None, columns)


def _is_header(row: list[str]) -> bool:
    """Machines may have names, so text alone does not make a row the header."""
    cells = [cell for cell in row if cell]
    if len(cells) < 2 or vocabulary.is_label(cells[0], "job"):
        return False
    return not row[0] or corner_role(row[0]) == "job" or vocabulary.is_label(cells[-1], "step")


def read(route_sheet: Sheet, time_sheet: Sheet, request: Request) -> dict[str, Table]:
    """The readings that fit, by the format that would choose each."""
    return _read_grids(_grid(route_sheet), _grid(time_sheet), request)


def read_stacked(grid: Grid, request: Request) -> dict[str, Table]:
    """None unless one half of the rows holds the routes of the other."""
    if grid.height % 2 or grid.height < 4 or len(grid.columns) < 2 or request.format in MATRICES:
        return {}
    if not any(lists_routes(grid.take(np.array([row]))) for row in (0, -1)):
        return {}
    upper, lower = map(grid.take, np.split(np.arange(grid.height), 2))
    if grid.labels is None or upper.down() == lower.down():
        for routes, times in ((lower, upper), (upper, lower)):
            if lists_routes(routes) and not lists_routes(times):
                return _read_grids(routes, times, request)
    return {}


def read_bare_stack(sheet: Sheet, request: Request) -> dict[str, Table]:
    """Numbers alone. A line of sizes above them leaves an odd number of rows."""
    body = sheet.part(len(sheet.rows) % 2)
    if found := body.rows and read_stacked(_grid(body), request):
        return found
    raise sheet.error(0, "expected a matrix of times and one of routes")


def _read_grids(routes: Grid, times: Grid, request: Request) -> dict[str, Table]:
    if _shape(routes) != _shape(times):
        sizes = ["{} × {}".format(*_shape(grid)) for grid in (times, routes)]
        raise times.columns[0].error(0, "there are {} times, but {} machines".format(*sizes))
    for column in (*routes.columns, *times.columns):
        column.check_calculated()
    by_step = times.rows()
    is_by_machine = any(vocabulary.is_label(heading, "machine") for heading in times.across)
    if request.format == TIMES_BY_STEP or not (is_by_machine or request.format == TIMES_BY_MACHINE):
        return {TIMES_BY_STEP: _table(routes, times, by_step, "step")}
    by_machine = _table(routes, times, _in_route_order(routes, times), "machine")
    if request.format == TIMES_BY_MACHINE:
        return {TIMES_BY_MACHINE: by_machine}
    return {TIMES_BY_MACHINE: by_machine, TIMES_BY_STEP: _table(routes, times, by_step, "step")}


def _in_route_order(routes: Grid, times: Grid) -> list[tuple[str, ...]]:
    """From times with a column a machine."""
    used = [text for column in routes.columns for text in column.texts if not is_lacking(text)]
    labels, place = numbering(used).labels, {key_of(h): at for at, h in enumerate(times.across)}
    if not all(key_of(label) in place for label in labels):
        if len(labels) != len(times.columns) or not all(map(is_number, labels)):
            raise InputError(f"{times.where}: the routes name other machines than these columns")
        place = {key_of(label): at for at, label in enumerate(labels)}
    return [
        tuple("" if is_lacking(machine) else row[place[key_of(machine)]] for machine in route)
        for route, row in zip(routes.rows(), times.rows(), strict=True)
    ]


def _table(routes: Grid, times: Grid, durations: list[tuple[str, ...]], order: str) -> Table:
    jobs = _job_labels(routes, times)
    visits = [
        (row, machine, duration)
        for row, (route, job_times) in enumerate(zip(routes.rows(), durations, strict=True))
        for machine, duration in zip(route, job_times, strict=True)
        if not (is_lacking(machine) and is_lacking(duration))
    ]
    if not visits:
        raise InputError(f"{routes.where}: no operation follows the header")
    rows, machines, cells = zip(*visits, strict=True)
    on_routes, on_times = (grid.columns[0].take(np.array(rows)) for grid in (routes, times))
    columns: dict[str, Column] = {
        "job": on_routes.holding([jobs[row] for row in rows]),
        "machine": on_routes.holding(machines),
        "duration": replace(on_times, heading=times.across[0]).holding(cells),
    }
    layout = f"a matrix of routes and one of times by {order}"
    return operation_rows.with_all_labels(
        Table(routes.where, columns, layout=layout, derived=tuple(columns))
    )


def _job_labels(routes: Grid, times: Grid) -> list[str]:
    jobs = (times if routes.labels is None else routes).down()
    for row, other in enumerate([] if times.labels is None else times.down()):
        if key_of(jobs[row]) != key_of(other):
            cause = f"{quote(other)} stands where the routes have {quote(jobs[row])}"
            raise times.columns[0].error(row, cause)
    if len(set(map(key_of, jobs))) < len(jobs):
        raise InputError(f"{routes.where}: two jobs have the same label")
    return jobs
