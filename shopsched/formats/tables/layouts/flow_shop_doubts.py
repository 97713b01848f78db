"""Signs that a matrix with a row a job is something other than a flow shop's times."""

import re

from shopsched.errors import quote
from shopsched.formats.decoding.column import Column
from shopsched.formats.decoding.numbers import as_number
from shopsched.formats.readings import Request, column_option
from shopsched.formats.tables import vocabulary
from shopsched.formats.tables.layouts import machine_columns as matrix
from shopsched.formats.tables.layouts.grid import Grid, are_marks, corner_role, lists_routes
from shopsched.formats.tables.table import NEEDED, Table, no_such_columns

_STEP_WORDS = ("o", "op", "operation", "step")


def refuse_other_shops(table: Table, machines: list[Column], request: Request) -> None:
    _refuse_steps(table, [column.heading for column in machines])
    if lists_routes(Grid(table.where, None, machines)) and len(table["job"]) > 2 < len(machines):
        raise table.error(
            "each row holds each machine's number once, as routes do; put this beside a matrix of "
            "times, in a workbook or a folder"
        )
    unknown = [c.heading for c in table.spare if not vocabulary.is_other_data(c.heading)]
    if unknown and len(machines) == 1 and not vocabulary.is_label(machines[0].heading, "machine"):
        raise table.error(no_such_columns([*unknown, machines[0].heading], NEEDED[1:]))
    for huge in sorted(matrix.huge_values(machines)):
        column = next(column for column in machines if huge in column.texts)
        raise column.blame(
            column.texts.index(huge),
            f"{huge} looks like a mark for 'cannot', but a row is a job that visits each machine. "
            "Leave the cell empty to skip the machine, or add a column 'step' for a choice",
        )
    matrix.refuse_outlier(machines, table.where, request)


def _refuse_steps(table: Table, headings: list[str]) -> None:
    """Along either side."""
    corner = table["job"].heading
    is_step_across = any(map(_names_a_step, re.split(r"[/\\]", corner)[1:])) and are_marks(headings)
    if is_step_across or any(map(_names_a_step, headings)):
        raise table.error(
            "this table lists a job's steps, but not their machines; give each operation a row "
            "with its job, step, machine and duration, or put this beside a matrix of routes"
        )
    is_step_down = corner_role(corner) == "step" and vocabulary.word_of(corner) != "task"
    if is_step_down or all(_names_a_step(text) and len(text) > 1 for text in table["job"].texts):
        raise table.error("this table lists steps without their jobs; add a column 'job'")


def _names_a_step(label: str) -> bool:
    return vocabulary.word_of(label).rstrip("0123456789").removesuffix("s") in _STEP_WORDS


def remarks_on(jobs: Column, machines: list[Column], request: Request) -> list[str]:
    remarks = []
    if any(as_number(text) == 0 for text in matrix.texts_in(machines)):
        remarks.append(
            "a time of 0 still takes the job through that machine, in its turn. Blank cells would "
            "skip it."
        )
    if len(jobs) > 2 and all(map(_ends_with_its_sum, machines)):
        remarks.append(
            f"{quote(jobs.cell(-1))} is the sum of the other jobs, but is read as a job."
        )
    headings = [
        c.heading for c in machines if not matrix.is_evidently_a_machine(c.heading, request)
    ]
    if headings and not (are_marks(headings) and not any(map(str.islower, headings))):
        remarks.append(
            f"taken as machines: {', '.join(map(quote, headings[:12]))}. If one is none, give "
            f"{column_option('HEADING', 'ignore')}."
        )
    return remarks


def _ends_with_its_sum(column: Column) -> bool:
    *others, last = column.spread([as_number(text) or 0 for text in column.texts])
    return bool(sum(others) == last > 0)
