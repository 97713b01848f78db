"""One 10 s run of the default on 189 job shops, beside three CP engines' published 600 s results.

engines-600s-jsp.csv has those results, from ScheduleOpt/benchmarks (2026-08, CC BY-SA 4.0):
OptalCP 2026.4, CP Optimizer 22.1.1 and CP-SAT 9.15, one run each on four cores of an i7-1185G7.
"""

from pathlib import Path

import pandas as pd

import shopsched
from benchmarks.panel import CORES, SECONDS
from shopsched.catalog.entries import select

_FAMILIES = ("abz", "swv", "yn", "taillard-jsp", "dmu")
_PUBLISHED = Path(__file__).with_name("engines-600s-jsp.csv")


def main() -> None:
    shops = pd.DataFrame([entry for family in _FAMILIES for entry in select(family)])
    shops = shops.set_index("name")
    makespans = pd.read_csv(_PUBLISHED, index_col="instance").loc[shops.index]
    makespans = makespans.rename(columns=lambda key: key.removesuffix(":best"))
    ours = []
    for name in shops.index:
        ours.append(shopsched.solve(name, threads=CORES, time_limit=SECONDS).makespan)
        print(f"{name}: {ours[-1]}", flush=True)
    errors = 100 * (makespans.assign(tspr=ours).div(shops["best_known"], axis=0) - 1)
    means = errors.groupby(shops["family"], sort=False).mean()
    means.loc[f"all {len(shops)}"] = errors.mean(skipna=False)
    print(f"Mean % above the best known\n{means.round(3)}")
    for engine, theirs in makespans.items():
        shorter, equal, longer = (
            sum(test) for test in (theirs > ours, theirs == ours, theirs < ours)
        )
        print(f"against {engine}: shorter on {shorter}, equal on {equal}, longer on {longer}")


if __name__ == "__main__":
    main()
