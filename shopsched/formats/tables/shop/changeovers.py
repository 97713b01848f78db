"""The table of changeovers between families."""

from collections.abc import Iterable

from shopsched.errors import quote
from shopsched.formats.tables.numbering import is_lacking, key_of, numbering
from shopsched.formats.tables.shop.cells import listed, unknown
from shopsched.formats.tables.shop.machines import Machines
from shopsched.formats.tables.shop.times import Times
from shopsched.formats.tables.table import Table
from shopsched.model.units import Exact

_Pair = tuple[int | None, str | None, str]
_MOST_NAMED = 5


def read_changeovers(
    table: Table, families: Iterable[str], machines: Machines, times: Times
) -> list[tuple[int | None, str | None, str, Exact]]:
    """A row for one machine counts before one for its group."""
    column = table["duration"]
    durations = column.spread(times.lengths(column, "the changeover")).tolist()
    spelling = {key_of(family): family for family in families}
    _check_families(table, spelling)
    befores, afters = (
        table[role].spread([_families_in(text, spelling) for text in table[role].texts]).tolist()
        for role in ("from", "to")
    )
    found: dict[_Pair, tuple[int, Exact]] = {}
    for row, meant in enumerate(machines.meant_by(table, len(column))):
        if afters[row] == [None]:
            raise column.error(row, "this changeover names no family under 'to'")
        if (duration := durations[row]) is None:
            if befores[row] != afters[row] and not table.derived:
                raise column.error(row, "the changeover's duration is empty")
            continue
        for pair in ((m, a, b) for m in meant for a in befores[row] for b in afters[row]):
            width, earlier = found.setdefault(pair, (len(meant), duration))
            if width == len(meant) and earlier != duration:
                raise column.error(row, "an earlier row gives this changeover another duration")
            if width > len(meant):
                found[pair] = len(meant), duration
    return [(*pair, duration) for pair, (_, duration) in found.items()]


def _families_in(cell: str, spelling: dict[str, str]) -> list[str | None]:
    if key_of(cell) in spelling:
        return [spelling[key_of(cell)]]
    return [None] if is_lacking(cell) else [spelling.get(key_of(n), n) for n in listed(cell)]


def _check_families(table: Table, spelling: dict[str, str]) -> None:
    """The table may cover more families than this week's jobs have, but hardly only others."""
    named = {
        name: (table[role], code)
        for role in ("to", "from")
        for code, text in enumerate(table[role].texts)
        for name in _families_in(text, spelling)
        if name is not None
    }
    table.notes += numbering([*spelling.values(), *named]).remarks(table.where)
    if not (strange := [name for name in named if key_of(name) not in spelling]):
        return
    wild = [name for name in strange if name.lower() in ("*", "any", "all")]
    if wild or len(strange) == len(named):
        column, code = named[name := (wild or strange)[0]]
        raise column.blame(code, unknown("operation of the family", name, spelling.values()))
    column, code = named[strange[0]]
    shown = ", ".join(map(quote, strange[:_MOST_NAMED])) + ", ..." * (len(strange) > _MOST_NAMED)
    table.notes.append(f"{column.blame(code, f'no operation has the family {shown}')}.")
