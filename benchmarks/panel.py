"""An algorithm's mean error on a panel of instances: 10 s, 2 threads, seeds 1 to 3.

python -m benchmarks.panel PANEL [ALGORITHM]

A run ends as soon as it reaches the best known makespan.
"""

import sys
from statistics import mean

import shopsched

PANELS = {
    "jsp-classic": "ft10 la21 la29 la38 la40 abz7 swv11 yn1 ta21 ta41 ta51 ta71 dmu41",
    "jsp-hard": "swv06 swv15 ta27 ta40 ta46 ta50 dmu20 dmu51 dmu56 dmu66 dmu71 dmu80",
    "fjsp": "mk06 mk07 mk10 mk15 dp01 dp07 dp13 dp18",
    "pfsp": "rec19 rec37 rec39 rec41 ta021 ta041 ta051 ta060 ta081 ta090 ta101 ta110 ta111 ta120",
}
SECONDS = 10
CORES = 2

_SEEDS = (1, 2, 3)


def main(panel: str, algorithm: str = "auto") -> None:
    means = []
    for name in PANELS[panel].split():
        results = [
            shopsched.solve(
                name, algorithm, seed=seed, threads=CORES, time_limit=SECONDS, target="best-known"
            )
            for seed in _SEEDS
        ]
        means.append(mean(result.relative_error or 0 for result in results))
        makespans = " ".join(str(result.makespan) for result in results)
        print(f"{name}: {means[-1]:.2f}% ({makespans})", flush=True)
    print(f"{panel}: {mean(means):.3f}% above the best known")


if __name__ == "__main__":
    main(*sys.argv[1:])
