"""Gives each sheet of cells to the reader that it suits, and picks a workbook's shops."""

from collections.abc import Iterable, Mapping
from contextlib import suppress

from shopsched.errors import InputError, quote
from shopsched.formats.benchmarks import layouts
from shopsched.formats.benchmarks.numbered_lines import Line
from shopsched.formats.decoding.column import UNCALCULATED, UNCALCULATED_CAUSE
from shopsched.formats.decoding.numbers import is_number
from shopsched.formats.decoding.sheet import Sheet, tidy
from shopsched.formats.readings import (
    IGNORE,
    TIMES_BY_MACHINE,
    AmbiguousError,
    Reading,
    Request,
    ignoring,
    settle,
)
from shopsched.formats.tables import vocabulary
from shopsched.formats.tables.layouts import (
    blocks,
    detection,
    operation_rows,
    routes_and_times,
    side_tables,
)
from shopsched.formats.tables.layouts.grid import corner_role
from shopsched.formats.tables.numbering import key_of
from shopsched.formats.tables.shop.assembly import assemble
from shopsched.formats.tables.shop.cells import listed
from shopsched.formats.tables.table import Table, no_such_columns

_FEW_NUMBERS = 4

Sheets = Mapping[str, Sheet]
# The readings of one sheet that fit, by the format that would choose each.
_Layouts = dict[str, Table]


def read_sheet(sheet: Sheet, kind: str, request: Request) -> list[Reading]:
    """Cells without a header are read as the lines of a text file."""
    try:
        if layouts.may_have_header(request) and (
            found := detection.read_operations(sheet, request)
        ):
            return [_chosen(found, {}, kind, request)]
        if request.format == TIMES_BY_MACHINE:
            return [_chosen(routes_and_times.read_bare_stack(sheet, request), {}, kind, request)]
        return layouts.read([_line_of(sheet, row) for row in range(len(sheet.rows))], request)
    except InputError:
        if readings := read_blocks(sheet, kind, request):
            return readings
        raise


def read_blocks(sheet: Sheet, kind: str, request: Request) -> list[Reading]:
    """Nothing, unless the sheet has blocks under labels such as `Processing times`."""
    if not layouts.may_have_header(request) or not (found := blocks.read(sheet, request)):
        return []
    reading = _chosen(found.layouts, found.others, kind, request)
    return [ignoring(reading, sheet.origin.name, "block", dict.fromkeys(found.unused, ""), request)]


def read_book(
    sheets: Sheets, origin: str, kind: str, request: Request, unread: Iterable[str] = ()
) -> list[Reading]:
    """Each shop among the sheets of a workbook or the files of a folder, with its other tables.

    `unread` names those that were not opened.
    """
    unused = dict.fromkeys((*unread, *(n for n in sheets if request.role_of(n) == IGNORE)), "")
    rest = {name: sheet for name, sheet in sheets.items() if name not in unused and sheet.rows}
    if not rest:
        raise InputError(f"{origin}: holds no data")
    if len(rest) == 1:
        readings = read_sheet(next(iter(rest.values())), kind, request)
    else:
        readings = _read_several(rest, unused, kind, request)
    remarks = {name: vocabulary.scope_remark(name) or why for name, why in unused.items()}
    return [ignoring(reading, origin, "table", remarks, request) for reading in readings]


def _read_several(
    rest: dict[str, Sheet], unused: dict[str, str], kind: str, request: Request
) -> list[Reading]:
    shops = _plain_shops(rest, request) or _misnamed_shop(rest, request)
    others = _side_tables(rest, request, has_shop=bool(shops))
    if not shops:
        return _read_matrices(rest, others, unused, kind, request)
    by_product = [name for name in shops if "job" not in next(iter(shops[name].values()))]
    for name in rest if by_product and "jobs" not in others else ():
        # Without its orders, each product would pass for one job.
        if vocabulary.table_named(name) == "jobs":
            raise rest[name].error(0, no_such_columns(rest[name].top[0], ["product"]))
    unused |= dict.fromkeys(rest, "")
    return [
        _with_others(found, others, kind, request).named(name * (len(shops) > 1))
        for name, found in shops.items()
    ]


def _plain_shops(rest: dict[str, Sheet], request: Request) -> dict[str, _Layouts]:
    """Those that are surely shops, so that no other sheet may stand in if they are at fault.

    They are taken out of `rest`.
    """
    kinds = {name: vocabulary.table_named(name) for name in rest}
    whole = [n for n in rest if operation_rows.find_header(rest[n], request) is not None]
    whole = [n for n in whole if kinds[n] not in ("changeovers", "downtime", "shifts")]
    if names := [name for name in whole if kinds[name] == "operations"] or whole:
        return {name: detection.read_operations(rest.pop(name), request) for name in names}
    if pair := routes_and_times.find_pair(rest, request):
        return {"": routes_and_times.read(rest.pop(pair[0]), rest.pop(pair[1]), request)}
    for name in [name for name in rest if kinds[name] == "operations"]:
        if found := detection.read_operations(rest[name], request):
            del rest[name]
            return {name: found}
    return {}


def _misnamed_shop(rest: dict[str, Sheet], request: Request) -> dict[str, _Layouts]:
    """A matrix under a name such as `Setup`, if no other sheet could be the shop.

    It is taken out of `rest`.
    """
    names = [name for name, sheet in rest.items() if _may_be_a_shop(name, sheet, request)]
    if len(names) == 1 and side_tables.is_named_as_rules(name := names[0]):
        with suppress(InputError):
            if found := detection.read_operations(rest[name], request):
                del rest[name]
                return {name: found}
    return {}


def _may_be_a_shop(name: str, sheet: Sheet, request: Request) -> bool:
    """Also one that is at fault, so that real changeovers never stand in for it."""
    if vocabulary.table_named(name) == "operations" or _looks_like_a_shop(name, sheet, request):
        return True
    if side_tables.is_surely_one(name, sheet, request):
        return False
    is_grid = sum(sum(map(is_number, row)) > 1 for row in sheet.top) > 1
    with suppress(InputError):
        return is_grid or (_has_numbers(sheet) and bool(read_sheet(sheet, "", request)))
    return False


def _side_tables(
    rest: dict[str, Sheet], request: Request, *, has_shop: bool
) -> dict[str, tuple[str, Table]]:
    """Each with its sheet's name. They are taken out of `rest`."""
    tables: dict[str, tuple[str, Table]] = {}
    for name in sorted(rest, key=lambda name: vocabulary.table_named(name) is None):
        if (found := side_tables.read(name, rest[name], request)) is None:
            continue
        kind, table = found
        if not has_shop and kind in ("jobs", "machines") and side_tables.has_times(table, request):
            continue
        if kind not in tables:
            tables[kind] = name, table
        elif kind == "downtime":
            tables[kind] = name, side_tables.joined(tables[kind][1], table)
        elif vocabulary.table_named(name) is not None:
            raise table.error(
                f"both {quote(tables[kind][0])} and {quote(name)} hold {kind}; join them"
            )
        else:
            continue
        del rest[name]
    return tables


def _with_others(
    found: _Layouts, others: Mapping[str, tuple[str, Table]], kind: str, request: Request
) -> Reading:
    tables, unused = {role: table for role, (_, table) in others.items()}, {}
    if "machines" in tables and not _names_machines_of(tables["machines"], *found.values()):
        where = tables.pop("machines").where
        unused[others["machines"][0]] = "It names none of the operations' machines."
    reading = _chosen(found, tables, kind, request)
    return ignoring(reading, where, "table", unused, request) if unused else reading


def _names_machines_of(machines: Table, operations: Table, *_: Table) -> bool:
    if len(machines.columns) > 1 or not len(machines["machine"]):
        return True
    used = {key_of(name) for text in operations["machine"].texts for name in (text, *listed(text))}
    return not used.isdisjoint(map(key_of, machines["machine"].texts))


def _read_matrices(
    rest: Sheets,
    others: Mapping[str, tuple[str, Table]],
    unused: dict[str, str],
    kind: str,
    request: Request,
) -> list[Reading]:
    """Each sheet that reads as a shop, unless one that looks more like it does not."""
    found, errors = {}, {}
    for name, sheet in rest.items():
        try:
            is_other = vocabulary.matrix_named(name) == "other" or vocabulary.out_of_scope(name)
            if is_other and any(_has_numbers(rest[other]) for other in rest if other != name):
                raise sheet.error(0, "by its name, this sheet holds no shop")
            if others and (fitting := detection.read_operations(sheet, request)):
                found[name] = [_with_others(fitting, others, kind, request)]
            else:
                found[name] = read_sheet(sheet, kind, request)
                unused |= dict.fromkeys((sheet_name for sheet_name, _ in others.values()), "")
        except InputError as error:
            errors[name] = error
    likely = [name for name in errors if _looks_like_a_shop(name, rest[name], request)]
    if likely or not found:
        if not errors:
            raise next(iter(others.values()))[1].error(
                "there is no table of operations beside this"
            )
        filled = [name for name in errors if _has_numbers(rest[name])]
        plausible = [name for name in filled if vocabulary.matrix_named(name) != "other"]
        ranked = [errors[name] for name in likely or plausible or errors]
        raise min(ranked, key=lambda error: not isinstance(error, AmbiguousError))
    unused |= {name: f"({error})" for name, error in errors.items()}
    return [each.named(name * (len(found) > 1)) for name in found for each in found[name]]


def _has_numbers(sheet: Sheet) -> bool:
    """More than a page of notes has."""
    return sum(any(map(str.isdigit, cell)) for row in sheet.top for cell in row) > _FEW_NUMBERS


def _looks_like_a_shop(name: str, sheet: Sheet, request: Request) -> bool:
    if vocabulary.matrix_named(name) in ("times", "routes") and len(sheet.rows) > 2:
        return any(map(is_number, sheet.top[-1])) and vocabulary.table_named(name) is None
    is_named = vocabulary.matrix_named(name) == "other" or vocabulary.table_named(name)
    if not is_named and any(
        sum(vocabulary.is_label(cell, "machine") for cell in row) > 1
        and corner_role(row[0]) == "job"
        for row in sheet.top
    ):
        return True
    at = operation_rows.find_header(sheet, request, is_whole=False)
    return at is not None and not any(vocabulary.plays(cell, "end") for cell in sheet.top[at])


def _chosen(found: _Layouts, others: Mapping[str, Table], kind: str, request: Request) -> Reading:
    (first, table), *later = found.items()
    readings = {first: assemble(table, others, kind, request)}
    for layout, other in later:
        with suppress(InputError):
            readings[layout] = assemble(other, others, kind, request)
    if table.doubt and not any(request.is_known(each.instance) for each in readings.values()):
        raise table.doubt
    return settle(readings, {}, table.where, request)


def _line_of(sheet: Sheet, row: int) -> Line:
    cells = [tidy(cell) for cell in sheet.rows[row]]
    if UNCALCULATED in cells:
        raise sheet.error(row, UNCALCULATED_CAUSE)
    while not cells[-1] and len(cells) > 1:
        cells.pop()
    filled = cells[next((at for at, cell in enumerate(cells) if cell), 0) :]
    if "" in filled and all(map(is_number, filter(None, filled))):
        raise sheet.error(row, "a cell between its numbers is empty")
    return Line(sheet.origin.name, sheet.numbers[row], " ".join(filled) or "-", has_line_end=True)
