"""Checks the options that say how a shop is to be read."""

from collections.abc import Iterable, Mapping
from datetime import date

from shopsched.errors import InputError, check_choice, located, quote
from shopsched.formats.benchmarks.layouts import READERS
from shopsched.formats.decoding.dates import DATE_ORDERS, as_start
from shopsched.formats.decoding.text import check_encoding
from shopsched.formats.readings import (
    OPERATIONS_BY_MACHINES,
    TIMES_BY_MACHINE,
    TIMES_BY_STEP,
    Request,
)
from shopsched.formats.tables import vocabulary
from shopsched.formats.tables.table import ROLES
from shopsched.model.clock import SECONDS

FORMATS = (*READERS, OPERATIONS_BY_MACHINES, TIMES_BY_STEP, TIMES_BY_MACHINE, "csv", "xlsx", "json")

# By heading, or as the option is written: `Heading=role`.
ColumnRoles = Mapping[str, str] | Iterable[str] | str


def request_of(
    *,
    format: str | None = None,
    column: ColumnRoles | None = None,
    strict: bool = False,
    unit: str | None = None,
    start: str | date | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
) -> Request:
    date_order = date_order and check_choice(date_order, DATE_ORDERS, "date order")
    with located("--start"):
        begin = None if start is None else as_start(start, date_order)
    return Request(
        format=None if format is None else check_choice(format, FORMATS, "format"),
        columns=_roles_by_heading(column or {}),
        strict=strict,
        unit=unit and check_choice(vocabulary.unit_of(str(unit)) or unit, SECONDS, "unit"),
        start=begin,
        encoding=encoding and check_encoding(encoding),
        date_order=date_order,
    )


def _roles_by_heading(given: ColumnRoles) -> dict[str, str]:
    if isinstance(given, Mapping):
        given = [f"{heading}={role}" for heading, role in given.items()]
    roles: dict[str, str] = {}
    for assignment in [given] if isinstance(given, str) else given:
        heading, _, word = (part.strip() for part in str(assignment).rpartition("="))
        if not heading:
            raise InputError(f"--column needs HEADING=ROLE, not {quote(assignment)}")
        role = " ".join(vocabulary.tokens_of(word))
        role = check_choice("due date" if role == "due" else role, ROLES, "role")
        if roles.setdefault(heading, role) != role:
            raise InputError(f"--column gives {quote(heading)} two roles")
    return roles
