"""The table of known instances, and finding one by name or by content."""

import csv
import re
from fnmatch import fnmatchcase
from functools import cache, partial
from itertools import chain
from typing import NamedTuple

from shopsched.catalog.fingerprint import fingerprint, has_terms, terms_digest
from shopsched.files import shipped_folder
from shopsched.model.instance import Instance
from shopsched.model.objectives import MAKESPAN

# The delivery of a shop that is known by its content, but that the user must bring.
NOT_DELIVERED = "none"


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
    # What the bounds are about, and a digest of the rules and job data that they rest on.
    objective: str
    terms: str

    def has_bounds_for(self, instance: Instance) -> bool:
        """Whether its bounds are about the problem and objective that the instance asks for."""
        return (self.problem, self.objective) == (instance.problem, instance.objectives[0])


_NUMBER_COLUMNS = ("jobs", "machines", "lower_bound", "best_known", "seed")
_ALIASES = {"mt06": "ft06", "mt10": "ft10", "mt20": "ft20"}
# Their names begin like those of the classic sets, which is what `la0*` or `ta*` means.
_NAMESAKE_FAMILIES = (
    *("hurink-edata", "hurink-rdata", "hurink-vdata", "large-taillard"),
    *("la-tardiness", "dafjs", "yfjs", "vallada", "sdst"),
)
_TABLES = ("catalog.csv", "variants.csv")


@cache
def _rows() -> list[CatalogEntry]:
    """A shop has a row for each objective that it has bounds for. The first gives its default."""
    texts = ((shipped_folder("instances") / name).read_text(encoding="utf-8") for name in _TABLES)
    return [_entry_from(row) for text in texts for row in csv.DictReader(text.splitlines())]


@cache
def entries() -> dict[str, CatalogEntry]:
    """All entries by name, in the catalog's order."""
    found: dict[str, CatalogEntry] = {}
    for row in _rows():
        found.setdefault(row.name, row)
    return found


def find_by_name(name: str) -> CatalogEntry | None:
    """Allows any letter case, `la1` for la01, `abz05` for abz5 and `01a` for dp01."""
    name, *variant = re.split(r"(?=(?:_[erv]data|-f1[356])$)", name.strip().lower())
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


def find_by_content(instance: Instance) -> CatalogEntry | None:
    """If there is one, the entry with bounds for its problem and objective.

    `known_as` decides between twins: seti5cc and seti5xy differ only in machine numbers.
    """
    own, digest = fingerprint(instance), cache(partial(terms_digest, instance))

    def has_terms_of(entry: CatalogEntry) -> bool:
        if not entry.terms:
            return not has_terms(instance, entry.objective)
        return digest(entry.objective) == entry.terms

    others = (row for row in _rows() if row.objective != entries()[row.name].objective)
    rows = [row for row in chain(entries().values(), others) if row.fingerprint == own]
    return min(
        filter(has_terms_of, rows),
        key=lambda row: (not row.has_bounds_for(instance), row.name != instance.known_as),
        default=None,
    )


def select(pattern: str) -> list[CatalogEntry]:
    """The entries that a name, a family or a glob such as `la0*` stands for."""
    if entry := find_by_name(pattern):
        return [entry]
    pattern = pattern.strip().lower()
    found = [e for e in entries().values() if e.family == pattern or fnmatchcase(e.name, pattern)]
    classic = [entry for entry in found if entry.family not in _NAMESAKE_FAMILIES]
    if pattern == "*":
        return [entry for entry in found if entry.delivery != NOT_DELIVERED]
    return classic or found


def names_and_families() -> list[str]:
    return [*entries(), *dict.fromkeys(entry.family for entry in entries().values())]


def _entry_from(row: dict[str, str]) -> CatalogEntry:
    numbers = {name: int(row[name]) if row[name] else None for name in _NUMBER_COLUMNS}
    given = {"objective": MAKESPAN} | row | numbers
    return CatalogEntry._make(given.get(name, "") for name in CatalogEntry._fields)
