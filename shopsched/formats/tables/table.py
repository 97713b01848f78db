"""A table whose columns have roles, and how a header gives them those."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from shopsched.errors import InputError, quote
from shopsched.formats.decoding.column import Column
from shopsched.formats.decoding.sheet import Sheet, tidy
from shopsched.formats.readings import IGNORE, Reading, Request, column_option, ignoring
from shopsched.formats.tables import vocabulary
from shopsched.formats.tables.numbering import is_lacking
from shopsched.model.units import Integers

NEEDED = ("job", "machine", "duration")
WORK = ("duration", "time per piece", "total")
JOB_DATA = ("quantity", "release", "due date", "weight", "rank", "priority")
POWER = ("processing power", "idle power")
# A heading that could play two roles gets the earlier.
TABLES = {
    "operations": (
        *("job", "product", "step", "task", "machine", "alternative", *WORK, "setup", "lag"),
        *("family", "after", *JOB_DATA, *POWER, "unit"),
    ),
    "jobs": ("job", "product", "family", "after", *JOB_DATA),
    "machines": ("machine", "group", "count", *POWER),
    "changeovers": ("machine", "from", "to", "duration", "setup", "unit"),
    "shifts": ("machine", "days", "start", "end"),
    "downtime": ("machine", "start", "end"),
    "settings": ("start", "unit", "shift period"),
}
_OPTIONAL_NUMBERS = ("quantity", "setup", "lag", "release", "weight")
MACHINE_TIME = "machine time"
# Those that a user can give. The others only tell the reader what to ask.
ROLES = tuple(
    role
    for role in dict.fromkeys(
        (*(r for roles in TABLES.values() for r in roles), MACHINE_TIME, IGNORE)
    )
    if role not in ("total", "priority")
)


@dataclass
class Table:
    """`where` locates the header. `spare` has the columns without a role, with a remark on each."""

    where: str
    columns: dict[str, Column]
    spare: dict[Column, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    layout: str = "a row an operation"
    # A layout that derives columns lists the headings behind them, and the roles so derived.
    shown: list[tuple[str, str]] = field(default_factory=list)
    derived: tuple[str, ...] = ()
    # A matrix's machines. They and its jobs are numbered as they stand.
    machine_order: list[str] | None = None
    is_flow_shop: bool = False
    # Why nothing speaks for this reading, unless the catalog knows the shop.
    doubt: InputError | None = None

    def __contains__(self, role: str) -> bool:
        return role in self.columns

    def __getitem__(self, role: str) -> Column:
        return self.columns[role]

    @property
    def owner_role(self) -> str:
        """That of the column which says whose row it is."""
        return "job" if "job" in self else "product"

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.where}: {cause}")

    def set_aside(self, role: str, remark: str = "") -> None:
        if role in self.columns:
            self.spare[self.columns.pop(role)] = remark

    def take(self, rows: Integers) -> "Table":
        columns = {role: column.take(rows) for role, column in self.columns.items()}
        spare = {column.take(rows): remark for column, remark in self.spare.items()}
        return replace(self, columns=columns, spare=spare)

    def lack_of(self, role: str) -> InputError:
        headings = [column.heading for column in (*self.columns.values(), *self.spare)]
        return self.error(no_such_columns(headings, [role]))

    def account_in(self, reading: Reading, request: Request, prefix: str = "") -> Reading:
        """The reading with this table's roles, notes and ignored columns."""
        own = [(c.heading, role) for role, c in self.columns.items() if role not in self.derived]
        roles = [(prefix + heading, role) for heading, role in (*own, *self.shown)]
        instance = replace(reading.instance, roles=(*reading.instance.roles, *roles))
        unused = {
            column.heading or "(no heading)": remark or vocabulary.scope_remark(column.heading)
            for column, remark in self.spare.items()
        }
        noted = Reading(instance, (*reading.warnings, *self.notes))
        return ignoring(noted, self.where, "column", unused, request)


def no_such_columns(headings: Sequence[str], roles: Sequence[str]) -> str:
    found = ", ".join(map(quote, filter(None, headings[:12]))) + ", ..." * (len(headings) > 12)
    return (
        f"none of the columns {found} is the {' or the '.join(roles)}. Add the column, or say "
        f"which heading it has, as in {column_option('HEADING', roles[0])}"
    )


def places_of(
    header: Sequence[str], roles: Iterable[str], request: Request
) -> dict[str, list[int]]:
    """For each role found, the columns with the best claim to it. More than one is a fault."""
    free = {at: text for at, text in enumerate(header) if text and not text.isdigit()}
    given = {at: role for at, text in enumerate(header) if (role := request.role_of(text))}
    places: dict[str, list[int]] = {}
    for role in roles:
        places[role] = [at for at in given if given[at] == role]
    for at, role in given.items():
        if role in (*places, IGNORE, MACHINE_TIME):
            free.pop(at, None)
    free = {at: text for at, text in free.items() if vocabulary.is_known(text)}
    for role in [role for role, found in places.items() if not found]:
        ranks = ((at, vocabulary.claim(text, role)) for at, text in free.items())
        claims = {at: rank for at, rank in ranks if rank is not None}
        places[role] = [at for at, rank in claims.items() if rank == min(claims.values())]
        for at in places[role]:
            del free[at]
    return {role: found for role, found in places.items() if found}


def table_of(
    columns: Sequence[Column], where: str, roles: Iterable[str], request: Request
) -> Table:
    places = places_of([column.heading for column in columns], roles, request)
    for role, found in places.items():
        if len(found) > 1:
            one, other = (columns[at].heading for at in found[:2])
            mend = "rename one" if one == other else f"choose, as in {column_option(other, IGNORE)}"
            raise InputError(
                f"{where}: more than one column could be the {role}, {quote(one)} and "
                f"{quote(other)}; {mend}"
            )
    used = {role: columns[at] for role, [at] in sorted(places.items(), key=lambda item: item[1])}
    for column in used.values():
        column.check_calculated()
    table = Table(where, used, {column: "" for column in columns if column not in used.values()})
    for role in [role for role in _OPTIONAL_NUMBERS if role in table and _is_wordy(table[role])]:
        if role == "quantity" and "unit" not in table and vocabulary.unit_of(table[role].texts[0]):
            table.columns["unit"] = table.columns.pop(role)
        elif not request.role_of(table[role].heading):
            table.set_aside(role, "It holds no numbers.")
    return table


def _is_wordy(column: Column) -> bool:
    """As `released` is with Y and N under it."""
    words = [text for text in column.texts if not is_lacking(text)]
    return bool(words) and not any(letter.isdigit() for word in words for letter in word)


def columns_under_header(sheet: Sheet) -> list[Column]:
    """The sheet begins with its header. A row of units under it joins the headings."""
    if len(sheet.rows) > 1 and _is_row_of_units(units := list(map(tidy, sheet.rows[1]))):
        units += [""] * len(sheet.rows[0])
        header = [
            f"{heading} ({unit.strip('()[]')})" if _names_a_unit(unit) else heading
            for heading, unit in zip(sheet.rows[0], units, strict=False)
        ]
        sheet = replace(sheet.part(2).under(header), numbers=[sheet.numbers[0], *sheet.numbers[2:]])
    columns = sheet.columns()
    # A printed report repeats its header on each page.
    if len(columns) > 1 and all(column.heading in column.texts for column in columns):
        repeats = np.all([column.rows_where(column.heading.__eq__) for column in columns], axis=0)
        columns = [column.take(np.flatnonzero(~repeats)) for column in columns]
    return columns


def _names_a_unit(cell: str) -> bool:
    heading = vocabulary.heading_of(f"x ({cell.strip('()[]')})")
    return bool(heading.unit or heading.is_mass) or cell.strip("()[]").lower() in ("h:mm", "hh:mm")


def _is_row_of_units(row: Sequence[str]) -> bool:
    """A product may be called H or S, so the first cell must not be a name."""
    first = row[0]
    if any(letter.isdigit() for cell in row for letter in cell):
        return False
    is_unnamed = is_lacking(first) or first[0] in "([" or vocabulary.is_among(first, "unit_rows")
    is_unnamed |= len(first) > 1 and _names_a_unit(first)
    return is_unnamed and (any(map(_names_a_unit, row)) or all(map(is_lacking, row)))
