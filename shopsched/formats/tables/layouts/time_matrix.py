"""Times with a column a machine, and a row a job or a row an operation."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from shopsched.errors import InputError, quote
from shopsched.formats.decoding.column import Column
from shopsched.formats.decoding.numbers import as_number
from shopsched.formats.readings import (
    JOBS_BY_MACHINES,
    MACHINES_BY_JOBS,
    MATRICES,
    OPERATIONS_BY_MACHINES,
    Request,
    column_option,
    unused_warning,
)
from shopsched.formats.tables import vocabulary
from shopsched.formats.tables.layouts import flow_shop_doubts, listed_routes, operation_labels
from shopsched.formats.tables.layouts import machine_columns as matrix
from shopsched.formats.tables.layouts.grid import Grid, are_marks, corner_role
from shopsched.formats.tables.layouts.operation_rows import with_all_labels
from shopsched.formats.tables.numbering import numbering
from shopsched.formats.tables.table import (
    JOB_DATA,
    MACHINE_TIME,
    NEEDED,
    Table,
    no_such_columns,
    table_of,
)

_JOB_ROLES = ("product", "family", "after", *JOB_DATA)


def read(grid: Grid, request: Request) -> dict[str, Table]:
    """The readings that fit, by the format that would choose each."""
    if not grid.height:
        raise InputError(f"{grid.where}: no row follows the header")
    layouts = [request.format] if request.format in (*MATRICES, OPERATIONS_BY_MACHINES) else []
    first, *others = layouts or _fitting_layouts(_without_totals(grid, []), request)
    doubt = None
    if MACHINES_BY_JOBS in others and not _has_labelled_sides(grid):
        # Nothing says that this is a matrix at all, so no --format may be advised.
        headings = [*([grid.labels.heading] if grid.labels else []), *grid.across]
        doubt = InputError(f"{grid.where}: {no_such_columns(headings, NEEDED)}")
    try:
        tables = {first: _read_as(grid, first, request)}
    except InputError as error:
        raise doubt or error from None
    for layout in others:
        with suppress(InputError):
            tables[layout] = _read_as(grid, layout, request)
    return {layout: replace(table, doubt=doubt) for layout, table in tables.items()}


def _has_labelled_sides(grid: Grid) -> bool:
    if grid.labels is None:
        return False
    corner = grid.labels.heading
    return not corner or bool(corner_role(corner)) or are_marks(grid.across)


def _fitting_layouts(grid: Grid, request: Request) -> list[str]:
    if grid.has_same_sides() and not are_marks(grid.across):
        raise InputError(
            f"{grid.where}: this matrix has the same labels along both sides, as changeovers or "
            "travel times have; it holds no jobs"
        )
    if grid.labels and (layouts := _layouts_by_operation(grid, grid.labels, request)):
        return layouts
    return [layout] if (layout := _evident_layout(grid, request)) else list(MATRICES)


def _layouts_by_operation(grid: Grid, labels: Column, request: Request) -> list[str]:
    machines = matrix.machine_columns(grid.columns, request)
    others = [column for column in grid.columns if column not in machines]
    if not machines or listed_routes.find(others, [column.heading for column in machines]):
        return []
    if _step_column(grid, request):
        # With one row for each job, the column may as well be an order of the jobs.
        return [OPERATIONS_BY_MACHINES, *[JOBS_BY_MACHINES] * (len(labels.texts) == len(labels))]
    is_certain = corner_role(labels.heading) == "step" or any(
        map(_is_no_time, matrix.texts_in(machines))
    )
    if operation_labels.jobs_and_steps(labels.cells()):
        is_certain |= operation_labels.name_operations(labels.texts)
        is_certain |= bool(matrix.huge_values(machines))
        return [OPERATIONS_BY_MACHINES, *[JOBS_BY_MACHINES] * (not is_certain)]
    if is_certain and operation_labels.named_jobs_and_steps(labels.cells()):
        return [OPERATIONS_BY_MACHINES, JOBS_BY_MACHINES]
    is_repeated = 2 * len(labels.texts) <= len(labels) + 1 and len(labels.texts) < len(labels)
    is_labelled = all(vocabulary.is_label(column.heading, "machine") for column in machines)
    return [OPERATIONS_BY_MACHINES] * (is_repeated and is_labelled and is_certain)


def _step_column(grid: Grid, request: Request) -> Column | None:
    for column in grid.columns:
        said = request.role_of(column.heading)
        if said == "step" or (not said and vocabulary.plays(column.heading, "step")):
            return column
    return None


def _evident_layout(grid: Grid, request: Request) -> str | None:
    """The labels along the sides count for more than the corner."""
    down = [] if grid.labels is None else grid.labels.texts
    if any(map(request.role_of, grid.across)) or (
        grid.labels and request.role_of(grid.labels.heading)
    ):
        return JOBS_BY_MACHINES

    def has_machines(side: Sequence[str]) -> bool:
        return any(
            vocabulary.is_label(s, "machine") or vocabulary.plays(s, "due date") for s in side
        )

    def has_jobs(side: Sequence[str]) -> bool:
        return any(vocabulary.is_label(label, "job") for label in side)

    rows_are_jobs = has_machines(grid.across) or has_jobs(down)
    if rows_are_jobs != (has_machines(down) or has_jobs(grid.across)):
        return JOBS_BY_MACHINES if rows_are_jobs else MACHINES_BY_JOBS
    if grid.labels is None:
        return JOBS_BY_MACHINES if all(map(vocabulary.is_process, grid.across)) else None
    # In a textbook's `Job, 1, 2, 3` over named machines, the corner heads its row.
    corner = corner_role(grid.labels.heading)
    if corner == "job" and not (are_marks(grid.across) and not are_marks(down)):
        return JOBS_BY_MACHINES
    return MACHINES_BY_JOBS if corner == "machine" else None


def _read_as(grid: Grid, layout: str, request: Request) -> Table:
    notes: list[str] = []
    grid = _without_totals(grid.turned() if layout == MACHINES_BY_JOBS else grid, notes)
    step = _step_column(grid, request) if layout == OPERATIONS_BY_MACHINES else None
    rest = [column for column in grid.columns if column is not step]
    if step is not None:
        rest = [c for c in rest if not vocabulary.plays(c.heading, "step")]
    machines = matrix.machine_columns(rest, request)
    if not machines or not grid.height:
        raise InputError(f"{grid.where}: expected a time for each job on each machine")
    machines = matrix.in_order_of_visit(machines, grid.where, notes)
    others = [column for column in grid.columns if column not in machines]
    roles = ("step", "task", "setup", "lag", *_JOB_ROLES) if step else _JOB_ROLES
    routes = None if step else listed_routes.find(others, [column.heading for column in machines])
    table = table_of([c for c in others if c is not routes], grid.where, roles, request)
    table.columns |= {"route": routes} if routes else {}
    table.notes, table.machine_order = notes, [column.heading for column in machines]
    _refuse_repeats(table, table.machine_order, "machine")
    table.shown = [(column.heading, MACHINE_TIME) for column in machines]
    table.derived = ("machine", "duration")
    labels = grid.labels or machines[0].holding(grid.down())
    table.columns = {"job": labels if grid.labels else replace(labels, heading=""), **table.columns}
    table.derived += () if table["job"].heading else ("job",)
    if layout == OPERATIONS_BY_MACHINES:
        return _by_operation(table, machines, request)
    return _by_job(table, machines, layout, request)


def _without_totals(grid: Grid, notes: list[str]) -> Grid:
    if grid.labels is None or not any(map(vocabulary.is_total, grid.labels.texts)):
        return grid
    totals = grid.labels.rows_where(vocabulary.is_total)
    notes.append(unused_warning(grid.labels.where(int(totals.argmax())), "a row of totals"))
    return grid.take(np.flatnonzero(~totals))


def _by_operation(table: Table, machines: list[Column], request: Request) -> Table:
    headings = [column.heading for column in machines]
    is_plain = any(matrix.is_evidently_a_machine(heading, request) for heading in headings)
    if not (is_plain or request.format == OPERATIONS_BY_MACHINES or are_marks(headings)):
        raise table.error(
            no_such_columns(headings, ["machine", "duration"])
            + f". If each is a machine, give {column_option(headings[0], MACHINE_TIME)}"
        )
    if "step" not in table:
        labels = table["job"]
        cells = labels.cells()
        if parted := operation_labels.jobs_and_steps(
            cells
        ) or operation_labels.named_jobs_and_steps(cells):
            table.columns["job"], table.columns["step"] = map(labels.holding, parted)
            table.derived += ("step",)
        elif corner_role(labels.heading) == "step":
            raise table.error("this table lists steps without their jobs; add a column 'job'")
        else:
            table.columns["step"] = replace(labels, heading="").holding(
                list(map(str, range(len(labels))))
            )
            table.derived += ("step",)
    matrix.check_cells(machines)
    huge = matrix.huge_values(machines)
    table.layout = "a row an operation and a column a machine"
    unable = {t for t in matrix.texts_in(machines) if _is_no_time(t) or t in huge or t == "-1"}
    return matrix.with_a_row_a_time(with_all_labels(table), machines, unable, "operation")


def _is_no_time(text: str) -> bool:
    return matrix.is_unable(text) or as_number(text) == 0


def _by_job(table: Table, machines: list[Column], layout: str, request: Request) -> Table:
    jobs = table["job"]
    if request.format not in MATRICES:
        flow_shop_doubts.refuse_other_shops(table, machines, request)
    _refuse_repeats(table, jobs.cells(), "job")
    matrix.check_cells(machines)
    skipped = set(filter(matrix.is_unable, matrix.texts_in(machines)))
    table.notes += [
        f"{table.where}: {remark}"
        for remark in flow_shop_doubts.remarks_on(jobs, machines, request)
    ]
    if skipped:
        table.notes.append(f"{table.where}: a job skips the machines where it has no time.")
    table.layout = f"a flow shop's times, {layout.replace('-', ' ')}"
    table.is_flow_shop = not skipped
    table = matrix.with_a_row_a_time(table, machines, skipped, "job")
    if "route" in table:
        listed_routes.put_in_order(table)
    return table


def _refuse_repeats(table: Table, labels: list[str], noun: str) -> None:
    if "" in labels:
        raise table.error(f"{noun} {labels.index('') + 1} of the matrix has no label")
    found = numbering(labels)
    if len(found.labels) < len(labels):
        repeated = found.labels[int(np.bincount(found.numbers).argmax())]
        raise table.error(
            f"the {noun} {quote(repeated)} occurs twice in this matrix. For a row an operation, "
            f"say which columns are the job, step, machine and duration, as in "
            f"{column_option('HEADING', 'machine')}"
        )
