"""A small file for a large benchmark's solution. This writes it out again as `verify` reads it.

python -m scripts.packing NAME.json.xz OUT.json

In place of the `schedule`, it lists for each operation, job by job, which of its `choices` it takes
and how long it `waits`: since the end of the one before it in its job, or since time 0.
"""

import json
import lzma
import sys
from pathlib import Path
from typing import Any

import numpy as np

import shopsched
from shopsched.catalog.entries import NOT_DELIVERED, entries
from shopsched.files import write_atomically

SUFFIX = ".json.xz"
# The shops that cannot be loaded by name are looked for in its folders.
_OWN_FILES = Path(__file__).resolve().parents[2] / "shared" / "richer"

Document = dict[str, Any]


def shop_of(document: Document) -> shopsched.Instance:
    source = name = document["instance"]
    if entries()[name.lower()].delivery == NOT_DELIVERED:
        source = next(_OWN_FILES.glob(f"*/{name}.txt"), _OWN_FILES / f"{name}.txt")
    objective = document.get("objective", "makespan")
    return shopsched.load(source, problem=document["problem"], objective=objective)


def packed(document: Document, shop: shopsched.Instance) -> bytes:
    """For a valid schedule with whole times."""
    schedule = shopsched.Schedule.from_records(document["schedule"])
    rows = schedule.operation_numbers(shop).argsort()
    ready = np.roll(schedule.end[rows], 1)
    ready[shop.job_offsets[:-1]] = 0
    is_taken = shop.choice_machines == schedule.machine[rows][shop.choice_operations()]
    short = {name: value for name, value in document.items() if name != "schedule"}
    short["choices"] = (np.flatnonzero(is_taken) - shop.choice_offsets[:-1]).tolist()
    short["waits"] = (schedule.start[rows] - ready).tolist()
    return lzma.compress(json.dumps(short, separators=(",", ":")).encode())


def read_document(path: Path) -> Document:
    """Packed or not."""
    if not path.name.endswith(SUFFIX):
        return dict(json.loads(path.read_bytes()))
    document: Document = json.loads(lzma.decompress(path.read_bytes()))
    shop = shop_of(document)
    choices = shop.choice_offsets[:-1] + document.pop("choices")
    durations = shop.choice_durations[choices]
    elapsed = np.append(0, (document.pop("waits") + durations).cumsum())
    ends = elapsed[1:] - elapsed[shop.job_offsets[shop.operation_jobs()]]
    schedule = shopsched.Schedule.from_starts(shop, ends - durations, choices)
    return document | {"schedule": schedule.to_records()}


if __name__ == "__main__":
    source, target = map(Path, sys.argv[1:])
    write_atomically(target, json.dumps(read_document(source)))
