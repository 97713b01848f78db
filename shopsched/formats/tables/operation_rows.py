"""A table with a row an operation: job, step, machine, duration. A repeated step is a choice."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from shopsched.errors import located, quote
from shopsched.formats.decoding.numbers import durations_of, numbers_of
from shopsched.formats.decoding.sheet import Sheet
from shopsched.formats.readings import Reading
from shopsched.formats.tables import vocabulary
from shopsched.formats.tables.numbering import Numbering, numbering, numbers_in
from shopsched.formats.tables.operation_columns import operation_cells
from shopsched.model.columns import Columns
from shopsched.model.details import OBJECTIVE_DATA, OWNERS
from shopsched.model.instance import instance_from
from shopsched.model.units import Exact, Integers

_DATE = re.compile(r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}|20[0-9]{2}[01][0-9][0-3][0-9]$")


def read(sheet: Sheet, kind: str) -> Reading:
    """The sheet begins with its header. `kind` names the file's kind in the source."""
    sheet, cells, warnings = operation_cells(sheet)
    jobs, machines = numbering(cells["job"], sort_text=False), numbering(cells["machine"])
    _refuse_listed_machines(sheet, cells["machine"], machines.labels)
    durations = durations_of(cells["duration"], sheet.decimal_mark, sheet.body_error)
    steps, ordering = _steps(sheet, cells.get("step"), jobs)
    order = np.lexsort((steps, jobs.numbers))
    is_new = (np.diff(jobs.numbers[order], prepend=-1) | np.diff(steps[order], prepend=-1)) != 0
    _refuse_repeated_choices(sheet, order, is_new.cumsum(), machines)
    columns = Columns(
        lengths=np.bincount(jobs.numbers[order][is_new]).tolist(),
        widths=np.diff(np.flatnonzero(is_new), append=len(order)).tolist(),
        machines=machines.numbers[order].tolist(),
        durations=[durations[row] for row in order.tolist()],
    )
    owners = {"job": jobs, "machine": machines}
    details: dict[str, Any] = {"job_names": jobs.names(), "machine_names": machines.names()}
    for name in OBJECTIVE_DATA:
        if name in cells:
            details[name] = read_detail(sheet, name, cells[name], owners[OWNERS[name]], warnings)
    warnings += [f"{sheet.origin}: {change}." for change in jobs.respelt + machines.respelt]
    warnings += vocabulary.comment_warnings(sheet.origin, jobs.labels)
    with located(sheet.where(0)):
        instance = instance_from(columns, None, f"{kind}, a row an operation{ordering}", **details)
    return Reading(instance, tuple(warnings))


def read_detail(
    sheet: Sheet, name: str, cells: Sequence[str], owners: Numbering, warnings: list[str]
) -> list[Exact | None] | None:
    """One value for each job or machine, which any of its rows may give."""
    what = f"the {name.replace('_', ' ').removesuffix('s')}"
    rows = [row for row, cell in enumerate(cells) if cell]
    if not rows:
        return None
    if name == "due_dates" and _DATE.match(cells[rows[0]]):
        calendar = "the column of due dates, which holds days rather than times from the start,"
        warnings.append(vocabulary.unused_warning(sheet.where(0), calendar))
        return None
    given = [cells[row] for row in rows]
    numbers = numbers_of(
        given, sheet.decimal_mark, what, lambda at, cause: sheet.body_error(rows[at], cause)
    )
    values: list[Exact | None] = [None] * len(owners.labels)
    for row, owner, number in zip(rows, owners.numbers[rows].tolist(), numbers, strict=True):
        if values[owner] not in (None, number):
            clash = f"is {number} here, but {values[owner]} in an earlier row"
            raise sheet.body_error(row, f"{what} of {quote(owners.labels[owner])} {clash}")
        values[owner] = number
    if name != "due_dates" and None in values:
        raise sheet.error(0, f"no row gives {what} of {quote(owners.labels[values.index(None)])}")
    return values


def _steps(sheet: Sheet, cells: list[str] | None, jobs: Numbering) -> tuple[Integers, str]:
    """Keys that rise along each job, and a remark if they come from the order of the rows."""
    by_rows = ", steps in the order of the rows"
    if cells is None:
        return np.arange(len(jobs.numbers)), by_rows
    steps = numbering(cells)
    if steps.is_sorted:
        return steps.numbers, ""
    keys = []
    digits = [numbers_in(label) for label in steps.labels]
    latest: dict[int, tuple[int, int]] = {}
    first_rows: dict[tuple[int, int], int] = {}
    for row, pair in enumerate(zip(jobs.numbers.tolist(), steps.numbers.tolist(), strict=True)):
        (job, step), key = pair, first_rows.setdefault(pair, row)
        last_key, last_step = latest.get(job, (key, step))
        if key < last_key:
            doubt = "comes again after another one, which could be a choice or a second visit"
        elif digits[step] and digits[step] < digits[last_step]:
            doubt = f"has a lower number than {quote(steps.labels[last_step])} above it"
        else:
            latest[job] = key, step
            keys.append(key)
            continue
        raise sheet.body_error(row, f"the step {quote(cells[row])} {doubt}; use plain numbers")
    return np.array(keys), by_rows


def _refuse_repeated_choices(
    sheet: Sheet, order: Integers, operations: Integers, machines: Numbering
) -> None:
    pairs = operations * len(machines.labels) + machines.numbers[order]
    by_pair = pairs.argsort(kind="stable")
    if len(repeated := order[by_pair[1:][np.diff(pairs[by_pair]) == 0]]):
        row = int(repeated.min())
        machine = quote(machines.labels[machines.numbers[row]])
        raise sheet.body_error(row, f"an earlier row has the same job, step and machine {machine}")


def _refuse_listed_machines(sheet: Sheet, cells: list[str], labels: list[str]) -> None:
    """`M1|M2` would otherwise pass for one more machine."""
    known = set(labels)
    for label in labels:
        parts = re.split(r"\s*[,;|/]\s*| or ", label.strip("[]{}"))
        if len(parts) > 1 and all(
            part in known or part.isdigit() or vocabulary.is_machine_label(part) for part in parts
        ):
            cause = f"{quote(label)} lists several machines; give each a row with the same step"
            raise sheet.body_error(cells.index(label), cause)
