"""Copies the schedules that beat the catalog from result folders into results/better/.

python -m scripts.keep_better FOLDER...
"""

import json
import sys
from pathlib import Path

import shopsched
from shopsched.files import write_atomically

BETTER = Path(__file__).resolve().parent.parent / "results" / "better"


def keep_if_better(path: Path, home: Path = BETTER) -> bool:
    """The schedule must be valid, and shorter than the catalog's value and the one kept so far."""
    document = json.loads(path.read_text(encoding="utf-8"))
    if document["best_known"] is None or document["makespan"] >= document["best_known"]:
        return False
    shop = shopsched.load(document["instance"])
    kept = home / f"{shop.name}.json"
    to_beat = shopsched.verify(shop, kept).makespan if kept.exists() else shop.best_known or 0
    verdict = shopsched.verify(shop, path, problem=shop.problem)
    if is_better := verdict.valid and verdict.makespan < to_beat:
        write_atomically(kept, path.read_bytes())
    return is_better


if __name__ == "__main__":
    for folder in sys.argv[1:]:
        for solution in sorted(Path(folder, "solutions").glob("*.json")):
            if keep_if_better(solution):
                print(f"Kept {solution}")
