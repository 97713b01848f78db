"""Fills the fingerprint column of instances/catalog.csv, wherever it is empty or absent.

python scripts/fingerprint_catalog.py

Files are fetched as usual, so SHOPSCHED_MIRROR applies.
"""

import csv

from shopsched.catalog.download import UnavailableError
from shopsched.catalog.entries import entries
from shopsched.catalog.fingerprint import fingerprint
from shopsched.catalog.loading import load_entry
from shopsched.files import shipped_folder, write_atomically
from shopsched.formats.writers.csv_text import to_csv


def main() -> None:
    catalog = shipped_folder("instances") / "catalog.csv"
    rows = list(csv.DictReader(catalog.read_text(encoding="utf-8").splitlines()))
    for row in rows:
        try:
            if not row.setdefault("fingerprint", ""):
                row["fingerprint"] = fingerprint(load_entry(entries()[row["name"]]))
        except UnavailableError as error:
            print(error)
    write_atomically(catalog, to_csv(list(rows[0]), (row.values() for row in rows)))
    print(f"{sum(bool(row['fingerprint']) for row in rows)} of {len(rows)} have a fingerprint")


if __name__ == "__main__":
    main()
