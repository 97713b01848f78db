"""How far our own lower bound is below the best known makespan, by family.

python -m benchmarks.bounds [FAMILY...]
"""

import sys
from collections import defaultdict
from statistics import mean

import shopsched
from shopsched.catalog.entries import NOT_DELIVERED, entries
from shopsched.model.bounds import lower_bound
from shopsched.model.objectives import MAKESPAN


def main(families: list[str]) -> None:
    gaps = defaultdict(list)
    for entry in entries().values():
        is_at_hand = entry.fingerprint and entry.delivery != NOT_DELIVERED
        if (
            is_at_hand
            and entry.objective == MAKESPAN
            and entry.family in (families or [entry.family])
        ):
            bound = lower_bound(shopsched.load(entry.name))
            gaps[entry.family].append(1 - bound / entry.best_known)
    print("| Family | Instances | Mean gap | Closed |\n|---|---|---|---|")
    for family, own in gaps.items():
        print(f"| {family} | {len(own)} | {mean(own):.2%} | {own.count(0)} |")


if __name__ == "__main__":
    main(sys.argv[1:])
