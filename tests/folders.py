"""Reads result folders without the product's own readers."""

import csv


def table(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def outcomes(folder):
    return [
        (row["run_id"], row["makespan"], row["evaluations"]) for row in table(folder / "runs.csv")
    ]


def solutions(folder):
    return {path.name: path.read_bytes() for path in folder.glob("solutions/*.json")}
