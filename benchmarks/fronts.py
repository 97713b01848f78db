"""The hypervolume of pareto-ts against ica and NSGA-III, at equal time on one thread each.

python -m benchmarks.fronts [SECONDS]

NSGA-III runs on the flexible panel only, and needs the extra `bench`.
"""

import sys

import numpy as np

import shopsched
from benchmarks.nsga3 import nsga3_front
from benchmarks.panel import PANELS
from shopsched.catalog.entries import select
from shopsched.report.front_metrics import compare_fronts


def main(seconds: str = "3") -> None:
    leads: dict[str, list[float]] = {"ica": [], "nsga3": []}
    for entry in (*select("brandimarte"), *select("dauzere")):
        fronts = {}
        for name in ("pareto-ts", "ica"):
            result = shopsched.solve(entry.name, name, time_limit=float(seconds), threads=1)
            fronts[name] = np.array([point.objectives for point in result.front or ()], np.float64)
        if entry.name in PANELS["fjsp"].split():
            fronts["nsga3"] = nsga3_front(result.instance, float(seconds))
        metrics = compare_fronts(list(fronts.values()))
        volumes = {name: each.hypervolume for name, each in zip(fronts, metrics, strict=True)}
        for rival in volumes.keys() & leads.keys():
            leads[rival].append(volumes["pareto-ts"] - volumes[rival])
        shown = (f"{name} {volume:.3f} ({len(fronts[name])})" for name, volume in volumes.items())
        print(f"{entry.name}: {', '.join(shown)}", flush=True)
    for rival, lead in leads.items():
        larger, equal, smaller = (np.count_nonzero(np.sign(lead) == sign) for sign in (1, 0, -1))
        print(f"against {rival}: larger on {larger}, equal on {equal}, smaller on {smaller}")


if __name__ == "__main__":
    main(*sys.argv[1:])
