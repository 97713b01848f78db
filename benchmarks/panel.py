"""An algorithm's mean error on a panel of instances: 10 s, 2 threads, seeds 1 to 3.

python -m benchmarks.panel PANEL [ALGORITHM] [--folder FOLDER] [--seeds N] [--seconds S]

A run ends as soon as it reaches the best known value. The folder holds the folders `flow-tardiness`
and `flow-setups` with those panels' files. pyjobshop-900s.csv has the results that
github.com/PyJobShop/Experiments (MIT) publishes for the last three panels, after 900 s.
"""

import argparse
import csv
from pathlib import Path
from statistics import mean

import shopsched
from shopsched.solver.result import relative_error

PANELS = {
    "jsp-classic": "ft10 la21 la29 la38 la40 abz7 swv11 yn1 ta21 ta41 ta51 ta71 dmu41",
    "jsp-hard": "swv06 swv15 ta27 ta40 ta46 ta50 dmu20 dmu51 dmu56 dmu66 dmu71 dmu80",
    "jsp-large": "tai_100_100_1 tai_100_1000_1 tai_1000_100_1 tai_1000_1000_1",
    "jsp-tight": "dct-long-100-10000-1 dct-long-100-100000-1 dct-long-1000-100000-1",
    "fjsp": "mk06 mk07 mk10 mk15 dp01 dp07 dp13 dp18",
    "pfsp": "rec19 rec37 rec39 rec41 ta021 ta041 ta051 ta060 ta081 ta090 ta101 ta110 ta111 ta120",
}
# The objective, and the shops' names or the globs of their files.
_FLOW_PANELS = {
    "flow-time": ("flow-time", " ".join(f"ta{number:03}" for number in range(31, 112, 10))),
    "flow-tardiness": ("tardiness", "I_0.6_*_50_*_*.txt I_0.6_*_150_*_*.txt"),
    "flow-setups": ("makespan", "*.txt"),
}
SECONDS = 10
CORES = 2

_PUBLISHED = {"cp_sat": "PyJobShop on CP-SAT", "cp_optimizer": "PyJobShop on CP Optimizer"}


def shops_of(panel: str, folder: Path) -> list[shopsched.Instance]:
    objective, names = _FLOW_PANELS.get(panel) or ("makespan", PANELS[panel])
    if "*" not in names:
        return [shopsched.load(name, objective=objective) for name in names.split()]
    if not (
        paths := [path for each in names.split() for path in sorted((folder / panel).glob(each))]
    ):
        raise SystemExit(f"{folder / panel} has no files of this panel; give --folder")
    return [shopsched.load(path, objective=objective) for path in paths]


def published_errors(shop: shopsched.Instance) -> dict[str, float]:
    """By solver, of those that found a schedule."""
    rows = csv.DictReader(Path(__file__).with_name("pyjobshop-900s.csv").read_text().splitlines())
    row = next((row for row in rows if row["name"] == shop.known_as), {})
    return {
        solver: relative_error(float(row[column]), shop.best_known) or 0
        for column, solver in _PUBLISHED.items()
        if row.get(column)
    }


def measure(options: argparse.Namespace) -> None:
    means, published = [], []
    limits = {"threads": CORES, "time_limit": options.seconds, "target": "best-known"}
    for shop in shops_of(options.panel, options.folder):
        seeds = range(1, options.seeds + 1)
        results = [shopsched.solve(shop, options.algorithm, seed=seed, **limits) for seed in seeds]
        means.append(mean(result.relative_error or 0 for result in results))
        published.append(published_errors(shop) if options.panel in _FLOW_PANELS else {})
        values = " ".join(str(result.value) for result in results)
        others = "".join(f"; {solver} {error:.2f}%" for solver, error in published[-1].items())
        print(f"{shop.name}: {means[-1]:.2f}% ({values}){others}", flush=True)
    print(f"{options.panel}: {mean(means):.3f}% above the best known")
    for solver in _PUBLISHED.values():
        if errors := [each[solver] for each in published if solver in each]:
            solved = f"on the {len(errors)} of {len(means)} shops that it has a result for"
            print(f"{solver}, published after 900 s: {mean(errors):.3f}% {solved}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("panel", choices=[*PANELS, *_FLOW_PANELS])
    parser.add_argument("algorithm", nargs="?", default="auto")
    parser.add_argument("--folder", type=Path, default=Path("../shared/richer"))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=SECONDS)
    measure(parser.parse_args())
