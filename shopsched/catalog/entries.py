"""The table of known instances, and finding one by name or by content."""

import csv
import re
from fnmatch import fnmatchcase
from functools import cache
from typing import NamedTuple

from shopsched.files import shipped_folder


class CatalogEntry(NamedTuple):
    name: str
    problem: str
    family: str
    jobs: int
    machines: int
    lower_bound: int | None
    best_known: int
    bounds_source: str
    path: str
    sha256: str
    delivery: str
    seed: int | None
    # Empty where we have not had the file. Such an entry is known by its name only.
    fingerprint: str


_NUMBER_COLUMNS = ("jobs", "machines", "lower_bound", "best_known", "seed")
_ALIASES = {"mt06": "ft06", "mt10": "ft10", "mt20": "ft20"}
# Their names begin like those of the classic sets, which is what `la0*` or `ta*` means.
_NAMESAKE_FAMILIES = ("hurink-edata", "hurink-rdata", "hurink-vdata", "large-taillard")


@cache
def entries() -> dict[str, CatalogEntry]:
    """All entries by name, in the catalog's order."""
    with (shipped_folder("instances") / "catalog.csv").open(encoding="utf-8", newline="") as file:
        return {row["name"]: _entry_from(row) for row in csv.DictReader(file)}


def find_by_name(name: str) -> CatalogEntry | None:
    """Allows any letter case, `la1` for la01, `abz05` for abz5 and `01a` for dp01."""
    name, *variant = re.split(r"(?=_[erv]data$)", name.strip().lower())
    spellings = [_ALIASES.get(name, name)]
    if dauzere := re.fullmatch(r"([0-9]{1,2})a", name):
        spellings.append(f"dp{dauzere[1]:0>2}")
    # Three digits are never shortened: ta001 is a flow shop, and ta01 a job shop.
    elif short := re.fullmatch(r"([a-z]+)([0-9]{1,2})", name):
        spellings += [f"{short[1]}{short[2]:0>2}", f"{short[1]}{int(short[2])}"]
    elif name.startswith("vrf"):
        spellings.append("vfr" + name[3:])
    names = ("".join([spelling, *variant]) for spelling in spellings)
    return next((entries()[known] for known in names if known in entries()), None)


def find_by_fingerprint(fingerprint: str, preferred: str | None = None) -> CatalogEntry | None:
    """`preferred` decides between twins: seti5cc and seti5xy differ only in machine numbers."""
    matches = [entry for entry in entries().values() if entry.fingerprint == fingerprint]
    return min(matches, key=lambda entry: entry.name != preferred, default=None)


def select(pattern: str) -> list[CatalogEntry]:
    """The entries that a name, a family or a glob such as `la0*` stands for."""
    if entry := find_by_name(pattern):
        return [entry]
    pattern = pattern.strip().lower()
    found = [e for e in entries().values() if e.family == pattern or fnmatchcase(e.name, pattern)]
    classic = [entry for entry in found if entry.family not in _NAMESAKE_FAMILIES]
    return classic if classic and pattern != "*" else found


def names_and_families() -> list[str]:
    return [*entries(), *dict.fromkeys(entry.family for entry in entries().values())]


def _entry_from(row: dict[str, str]) -> CatalogEntry:
    numbers = {name: int(row[name]) if row[name] else None for name in _NUMBER_COLUMNS}
    return CatalogEntry._make((row | numbers).get(name, "") for name in CatalogEntry._fields)
