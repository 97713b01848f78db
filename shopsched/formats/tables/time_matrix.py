"""A flow shop as a table of times, with jobs along one side and machines along the other."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from shopsched.errors import InputError, located, quote
from shopsched.formats.decoding.numbers import durations_of, is_number
from shopsched.formats.decoding.sheet import Sheet
from shopsched.formats.readings import (
    JOBS_BY_MACHINES,
    MACHINES_BY_JOBS,
    Reading,
    Request,
    flow_shop,
    settle,
)
from shopsched.formats.tables import vocabulary
from shopsched.formats.tables.numbering import Numbering, numbering
from shopsched.formats.tables.operation_rows import read_detail


class Grid(NamedTuple):
    """Columns from their heading down. The rows' labels are set apart, with the corner cell."""

    sheet: Sheet
    labels: list[str] | None
    columns: list[list[str]]


def find_header(sheet: Sheet) -> int | None:
    """The first row of headings that is as wide as the row of numbers under it."""
    top = [
        row[: max((at for at, cell in enumerate(row, 1) if cell), default=0)] for row in sheet.top()
    ]
    for at, (row, below) in enumerate(pairwise(top)):
        filled, data = ([cell for cell in cells if cell] for cells in (row, below))
        has_gap_for_labels = len(filled) == len(data) - 1 and len(row) == len(below)
        if not filled or (all(map(is_number, filled)) and not has_gap_for_labels):
            return None
        is_wide_enough = len(row) >= len(below) > 1 and (len(filled) > 1 or has_gap_for_labels)
        # The first row may hold a slip, so the next few have a say too.
        if is_wide_enough and (
            _is_data(data) or (_is_labelled(filled) and any(map(_is_data, top[at + 1 : at + 4])))
        ):
            return at
    return None


def _is_data(row: Sequence[str]) -> bool:
    filled = [cell for cell in row if cell]
    return 2 * sum(map(is_number, filled)) >= len(filled) > 0


def _is_labelled(header: Sequence[str]) -> bool:
    return vocabulary.is_machine_label(header[-1]) or _corner_role(header[0]) is not None


def grid_of(sheet: Sheet) -> Grid:
    """The sheet begins with its header."""
    columns = sheet.columns()
    if len(columns) > 2 and _is_counter(columns[0][0]) and _corner_role(columns[1][0]):
        del columns[0]
    first, *others = columns
    corner, *labels = first
    has_labels = others and (
        not all(map(is_number, filter(None, labels)))
        or _corner_role(corner) is not None
        or _is_counter(corner)
    )
    if has_labels and not (vocabulary.is_machine_label(corner) or vocabulary.is_job_label(corner)):
        return Grid(sheet, first, others)
    return Grid(sheet, None, columns)


def read(sheet: Sheet, kind: str, request: Request) -> Reading:
    grid = grid_of(sheet)
    _refuse_pairs(grid)
    layout = request.format if request.format in (JOBS_BY_MACHINES, MACHINES_BY_JOBS) else None
    if layout := layout or _evident_layout(grid):
        return _read_as(grid, layout, kind)
    readings = {JOBS_BY_MACHINES: _read_as(grid, JOBS_BY_MACHINES, kind)}
    with suppress(InputError):
        readings[MACHINES_BY_JOBS] = _read_as(grid, MACHINES_BY_JOBS, kind)
    return settle(readings, {}, sheet.where(0), request)


def _is_counter(heading: str) -> bool:
    return vocabulary.word_of(heading) in ("", "id", "no", "nr", "index", "name")


def _corner_role(corner: str) -> str | None:
    """What the rows are. `Job \\ Machine` names them first."""
    first = re.split(r"[/\\]", corner)[0]
    return next((role for role in ("job", "machine") if vocabulary.plays(first, role)), None)


def _evident_layout(grid: Grid) -> str | None:
    """The labels along the sides count for more than the corner."""
    across = [column[0] for column in grid.columns]
    corner, *down = grid.labels or [""]

    def is_machine_side(label: str) -> bool:
        return vocabulary.is_machine_label(label) or vocabulary.plays(label, "due_dates")

    rows_are_jobs = any(map(is_machine_side, across)) or any(map(vocabulary.is_job_label, down))
    rows_are_machines = any(map(is_machine_side, down)) or any(map(vocabulary.is_job_label, across))
    if rows_are_jobs != rows_are_machines:
        return JOBS_BY_MACHINES if rows_are_jobs else MACHINES_BY_JOBS
    # In a textbook's `Job, 1, 2, 3` over named machines, the corner heads its row.
    if _corner_role(corner) == "job" and not (_are_marks(across) and not _are_marks(down)):
        return JOBS_BY_MACHINES
    return MACHINES_BY_JOBS if _corner_role(corner) == "machine" else None


def _are_marks(labels: Sequence[str]) -> bool:
    return all(len(label) == 1 or label.isdigit() for label in labels)


def _refuse_pairs(grid: Grid) -> None:
    """Headings such as `machine 1, time 1` or `op 1` hold routes, which a flow shop has not."""
    stems = {vocabulary.word_of(re.sub(r"[0-9]+", "", column[0])) for column in grid.columns}
    corner = vocabulary.word_of((grid.labels or [""])[0])
    has_machines = any(stem == "m" or vocabulary.plays(stem, "machine") for stem in stems)
    has_times = any(stem == "t" or vocabulary.plays(stem, "duration") for stem in stems)
    if (has_machines and has_times) or {*stems, corner} & {"o", "op", "operation", "step"}:
        raise grid.sheet.error(
            0,
            "this table lists a job's steps, not a flow shop's times; give each operation a "
            "row with its job, step, machine and duration",
        )


def _read_as(grid: Grid, layout: str, kind: str) -> Reading:
    sheet, is_upright = grid.sheet, layout == JOBS_BY_MACHINES
    height = len(sheet.rows) - 1
    _, *down = grid.labels or ["", *map(str, range(height))]
    across = [column[0] for column in grid.columns]
    table = [column[1:] for column in grid.columns]
    by_machine = table if is_upright else [list(row) for row in zip(*table, strict=True)]
    job_labels, machine_labels = (down, across) if is_upright else (across, down)
    jobs = [at for at, label in enumerate(job_labels) if not vocabulary.is_total(label)]
    machines = _machine_places(machine_labels)
    if not jobs or not machines:
        raise sheet.error(0, "expected a time for each job on each machine")

    if clash := vocabulary.unit_clash(machine_labels):
        raise sheet.error(0, clash)

    def blame(at: int, cause: str) -> InputError:
        job, machine = jobs[at // len(machines)], machines[at % len(machines)]
        row, column = (job, machine) if is_upright else (machine, job)
        return sheet.body_error(row, f"under {quote(across[column])}, {cause}")

    cells = [by_machine[machine][job] for job in jobs for machine in machines]
    times = durations_of(cells, sheet.decimal_mark, blame)
    job_names = _distinct(sheet, [job_labels[at] for at in jobs], "job")
    machine_names = _distinct(sheet, [machine_labels[at] for at in machines], "machine")
    unused = [job_labels[at] for at in sorted(set(range(len(job_labels))) - set(jobs))]
    warnings = vocabulary.comment_warnings(sheet.origin, job_names.labels)
    width = len(machines)
    if len(jobs) > 2 and all(
        sum(times[at:-width:width]) == times[at - width] > 0 for at in range(width)
    ):
        last = quote(job_names.labels[-1])
        warnings.append(
            f"{sheet.origin}: {last} is the sum of the other jobs, but is read as a job."
        )
    due_dates = None
    for at in sorted(set(range(len(machine_labels))) - set(machines)):
        if due_dates is None and vocabulary.plays(machine_labels[at], "due_dates"):
            lines = [sheet.numbers[1 + (job if is_upright else at)] for job in jobs]
            own_lines = replace(sheet, numbers=[sheet.numbers[0], *lines])
            given = [by_machine[at][job] for job in jobs]
            due_dates = read_detail(own_lines, "due_dates", given, job_names, warnings)
        else:
            unused.append(machine_labels[at])
    warnings += [vocabulary.unused_warning(sheet.where(0), quote(label)) for label in unused]
    with located(sheet.where(0)):
        instance = flow_shop(
            times,
            len(machines),
            f"{kind}, a flow shop's times, {layout.replace('-', ' ')}",
            job_names=job_names.names(),
            machine_names=machine_names.names(),
            due_dates=due_dates,
        )
    return Reading(instance, tuple(warnings))


def _machine_places(labels: Sequence[str]) -> list[int]:
    """Beside M1 and M2, a heading of another shape is no machine."""
    numbered = [at for at, label in enumerate(labels) if vocabulary.is_machine_label(label)]
    if len(numbered) > 1:
        return numbered
    return [
        at
        for at, label in enumerate(labels)
        if not (vocabulary.is_other_data(label) or vocabulary.plays(label, "due_dates"))
    ]


def _distinct(sheet: Sheet, labels: list[str], noun: str) -> Numbering:
    """In the order given, which for machines is the route."""
    if "" in labels:
        raise sheet.error(0, f"{noun} {labels.index('') + 1} of the matrix has no label")
    found = numbering(labels)
    if len(found.labels) < len(labels):
        repeated = found.labels[int(np.bincount(found.numbers).argmax())]
        raise sheet.error(
            0,
            f"the {noun} {quote(repeated)} occurs twice in this matrix. For a row an operation, "
            "name the columns job, step, machine and duration",
        )
    return found._replace(numbers=np.arange(len(labels)), labels=labels)
