"""Which columns of a matrix hold a machine's times, and which of their cells mean "cannot"."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shopsched.errors import InputError, quote
from shopsched.formats.decoding.column import Column
from shopsched.formats.decoding.numbers import as_number
from shopsched.formats.readings import IGNORE, Request, column_option
from shopsched.formats.tables import vocabulary
from shopsched.formats.tables.numbering import differ_in_numbers_alone, numbers_in
from shopsched.formats.tables.shop.times import is_blank, is_time
from shopsched.formats.tables.table import JOB_DATA, MACHINE_TIME, Table

_CANNOT = re.compile(r"[x×/∞]|inf|infinity", re.IGNORECASE)
_ROUND = re.compile(r"9{3,}|10{3,}")
# How many times longer than all others a value must be to be taken for no time at all.
_HUGE, _OUTLYING = 10, 5


def machine_columns(columns: Sequence[Column], request: Request) -> list[Column]:
    """Beside M1 and M2, a heading of another shape is no machine."""
    has_labels = sum(vocabulary.is_label(column.heading, "machine") for column in columns) > 1

    def is_machine(column: Column) -> bool:
        if said := request.role_of(heading := column.heading):
            return said in (MACHINE_TIME, "machine")
        if vocabulary.is_label(heading, "machine"):
            return True
        is_step = vocabulary.plays(heading, "step") and not vocabulary.is_process(heading)
        if has_labels or is_step or vocabulary.is_other_data(heading) or is_job_data(heading):
            return False
        return vocabulary.is_process(heading) or any(map(is_time, column.texts))

    return list(filter(is_machine, columns))


def in_order_of_visit(machines: list[Column], where: str, notes: list[str]) -> list[Column]:
    """A program that sorts headings as text puts M10 before M2, which no route does."""
    headings = [column.heading for column in machines]
    by_number = sorted(machines, key=lambda column: numbers_in(column.heading))
    if (
        by_number == machines
        or headings != sorted(headings)
        or not differ_in_numbers_alone(headings)
    ):
        return machines
    notes.append(f"{where}: the machines are taken in the order of their numbers.")
    return by_number


def is_job_data(heading: str) -> bool:
    return vocabulary.plays(heading, *JOB_DATA, "family", "after", "product", "job", "lag")


def is_evidently_a_machine(heading: str, request: Request) -> bool:
    said = request.role_of(heading) in (MACHINE_TIME, "machine")
    return said or vocabulary.is_label(heading, "machine") or vocabulary.is_process(heading)


def texts_in(columns: Sequence[Column]) -> set[str]:
    return set().union(*(column.texts for column in columns))


def check_cells(machines: Sequence[Column]) -> None:
    faulty = {text for text in texts_in(machines) if not (is_time(text) or is_unable(text))}
    for column in machines if faulty else ():
        column.check_calculated()
        for text in filter(faulty.__contains__, column.texts):
            cause = (
                f"under {quote(column.heading)}, the duration must be a number, not {quote(text)}"
            )
            raise column.blame(column.texts.index(text), cause)


def is_unable(text: str) -> bool:
    return is_blank(text) or bool(_CANNOT.fullmatch(text))


def huge_values(machines: Sequence[Column]) -> set[str]:
    """The cells with a round number such as 9999 that dwarfs all the others."""
    numbers = {text: as_number(text) or 0 for text in texts_in(machines)}
    round_ones = {text for text, number in numbers.items() if _ROUND.fullmatch(str(number))}
    usual = max((n for text, n in numbers.items() if text not in round_ones), default=0)
    return {text for text in round_ones if numbers[text] >= _HUGE * usual > 0}


def refuse_outlier(machines: Sequence[Column], where: str, request: Request) -> None:
    """A column with an unknown heading and values of quite another size may hold anything."""
    if all(is_evidently_a_machine(column.heading, request) for column in machines):
        return
    numbers = {text: number for text in texts_in(machines) if (number := as_number(text))}
    sizes = {c: [numbers[text] for text in numbers.keys() & c.texts] or [0] for c in machines}
    *others, largest = sorted(machines, key=lambda column: max(sizes[column]))
    if len(others) < 2 or is_evidently_a_machine(heading := largest.heading, request):
        return
    if min(sizes[largest]) > _OUTLYING * max(sizes[others[-1]]) > 0 and len(heading) > 2:
        raise InputError(
            f"{where}: the values under {quote(heading)} are far larger than the other times. If "
            f"it is a machine, give {column_option(heading, MACHINE_TIME)}; if not, "
            f"{column_option(heading, IGNORE)}"
        )


def with_a_row_a_time(table: Table, machines: list[Column], unable: set[str], noun: str) -> Table:
    """The table with a row for each cell that holds a time."""
    units = [vocabulary.heading_of(column.heading).unit or "" for column in machines]
    heading = machines[units.index(max(units))].heading
    if len(set(units) - {""}) > 1:
        heading = "time"
        machines = [_with_unit(c, unit, unable) for c, unit in zip(machines, units, strict=True)]
    times = Column.stacked(heading, machines)
    is_able = ~times.rows_where(unable.__contains__).reshape(len(machines), -1).T
    for row in np.flatnonzero(~is_able.any(axis=1))[:1].tolist():
        raise table["job"].error(row, f"this {noun} has no time on any machine")
    rows, places = is_able.nonzero()
    table, times = table.take(rows), times.take(places * len(is_able) + rows)
    names = replace(times, texts=[column.heading for column in machines], codes=places)
    table.columns |= {"machine": names.take(np.arange(len(rows))), "duration": times}
    return table


def _with_unit(column: Column, unit: str, unable: set[str]) -> Column:
    return column.mapped(lambda text: f"{text} {unit}".strip() if text not in unable else text)
