"""Fills the fingerprint column of instances/catalog.csv from a copy of ScheduleOpt/benchmarks.

python scripts/fingerprint_catalog.py MIRROR_FOLDER
"""

import csv
import sys
from pathlib import Path

from shopsched.catalog.fingerprint import fingerprint
from shopsched.files import shipped_folder, write_atomically
from shopsched.formats.readings import Request
from shopsched.formats.shop_file import read_file
from shopsched.formats.writers.csv_text import to_csv


def main(mirror: str) -> None:
    catalog = shipped_folder("instances") / "catalog.csv"
    rows = list(csv.DictReader(catalog.read_text(encoding="utf-8").splitlines()))
    for row in rows:
        [(instance, _)] = read_file(Path(mirror) / row["path"], Request())
        row["fingerprint"] = fingerprint(instance)
    write_atomically(catalog, to_csv(list(rows[0]), (row.values() for row in rows)))
    print(f"Fingerprinted {len(rows)} instances")


if __name__ == "__main__":
    main(*sys.argv[1:])
