"""Copies the schedules that beat the catalog from result folders into results/better/.

python -m scripts.keep_better FOLDER...

It also renews the table in that folder's README.
"""

import re
import sys
from itertools import chain
from pathlib import Path

import shopsched
from scripts.packing import SUFFIX, Document, packed, read_document, shop_of
from shopsched.files import write_atomically

BETTER = Path(__file__).resolve().parent.parent / "results" / "better"

_MOST_OPERATIONS_UNPACKED = 1500
_TABLE = re.compile(r"(?:^\|.*\n)+", re.MULTILINE)
_HEAD = (
    "| Instance | Objective | Catalog | Ours | Algorithm | Seconds × threads |\n"
    "|---|---|---|---|---|---|\n"
)


def kept_files(home: Path = BETTER) -> list[Path]:
    def with_padded_numbers(path: Path) -> str:
        return re.sub(r"\d+", lambda number: number[0].zfill(9), path.name.lower())

    return sorted(chain(home.glob("*.json"), home.glob(f"*{SUFFIX}")), key=with_padded_numbers)


def checked_value(document: Document, shop: shopsched.Instance) -> float | None:
    """None if the schedule is not valid."""
    verdict = shopsched.verify(shop, shopsched.Schedule.from_records(document["schedule"]))
    return verdict.value if verdict.valid else None


def keep_if_better(path: Path, home: Path = BETTER) -> bool:
    """The schedule must be valid, and better than the catalog's value and the one kept so far."""
    document = read_document(path)
    if (document["relative_error"] or 0) >= 0:
        return False
    shop = shop_of(document)
    is_large = shop.operations > _MOST_OPERATIONS_UNPACKED
    objective = "" if shop.objective == "makespan" else f".{shop.objective}"
    kept = home / f"{shop.name}{objective}{SUFFIX if is_large else '.json'}"
    to_beat = checked_value(read_document(kept), shop) if kept.exists() else shop.best_known
    value = checked_value(document, shop)
    if is_better := value is not None and value < (to_beat or 0):
        write_atomically(kept, packed(document, shop) if is_large else path.read_bytes())
    return is_better


def claimed_value(document: Document) -> float:
    value: float = document["value" if "value" in document else "makespan"]
    return value


def table_row(path: Path, document: Document, shop: shopsched.Instance) -> str:
    value = f"{claimed_value(document)}{', optimal' * (document['status'] == 'optimal')}"
    effort = f"{max(round(document['seconds']), 1)} × {document['threads']}"
    cells = (shop.objective, shop.best_known, value, document["algorithm"], effort)
    return f"| [{shop.name}]({path.name}) | {' | '.join(map(str, cells))} |\n"


def renew_table(home: Path = BETTER) -> None:
    documents = ((path, read_document(path)) for path in kept_files(home))
    table = _HEAD + "".join(table_row(path, each, shop_of(each)) for path, each in documents)
    page = home / "README.md"
    write_atomically(page, _TABLE.sub(lambda _: table, page.read_text(encoding="utf-8")))


if __name__ == "__main__":
    for folder in sys.argv[1:]:
        for solution in sorted(Path(folder, "solutions").glob("*.json")):
            if keep_if_better(solution):
                print(f"Kept {solution}")
    renew_table()
