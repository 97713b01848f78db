"""The papers' algorithms under their own protocols, beside the printed figures.

python -m benchmarks.papers [ALGORITHM...]

Runs go two at a time, a core each. The printed times come from the authors' machines.
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from statistics import mean
from typing import NamedTuple

import shopsched

_RUNS = 20


class Printed(NamedTuple):
    best: float
    mean: float | None = None
    seconds: float | None = None


def _from_errors(reference: int, bre: float, are: float, seconds: float) -> Printed:
    return Printed(round(reference * (1 + bre / 100)), reference * (1 + are / 100), seconds)


_CARLIER = dict(enumerate((7038, 7166, 7312, 8003, 7720, 8505, 6590, 8366), start=1))
_PRINTED = {
    # Yang et al. (2017), Table 4
    "hicats": {"ft10": Printed(930, 934.55, 28.9)},
    # Gu et al. (2010), Table 4
    "igsa": {f"car{k}": Printed(best) for k, best in _CARLIER.items()},
    # Zheng et al. (2022), §4.2.1 and Table 4
    "ihccm-iaga": {
        **{f"car{k}": Printed(best, best) for k, best in _CARLIER.items()},
        "rec07": _from_errors(1566, 0, 0, 7.9),
        "rec19": _from_errors(2093, 0.287, 0.542, 51.6),
        "rec29": _from_errors(2287, 0, 0.901, 90.2),
    },
}


def compare(algorithm: str, name: str, printed: Printed) -> str:
    shop = shopsched.load(name)
    shopsched.solve(shop, algorithm, iterations=1)
    with ThreadPoolExecutor(2) as cores:
        seeds = range(1, _RUNS + 1)
        results = list(cores.map(lambda seed: shopsched.solve(shop, algorithm, seed=seed), seeds))
    makespans, seconds = [r.makespan for r in results], mean(r.seconds for r in results)
    line = f"{algorithm} {name}: best {min(makespans)} ({printed.best}), mean {mean(makespans):.2f}"
    if printed.mean and shop.best_known:
        errors = [100 * (value / shop.best_known - 1) for value in (mean(makespans), printed.mean)]
        line += f" ({printed.mean:.2f}), ARE {errors[0]:.3f} ({errors[1]:.3f})"
    line += f", {seconds:.2f} s a run"
    return line + (
        f", {seconds / printed.seconds:.3f} of the printed time" if printed.seconds else ""
    )


if __name__ == "__main__":
    for algorithm in sys.argv[1:] or _PRINTED:
        for name, printed in _PRINTED[algorithm].items():
            print(compare(algorithm, name, printed), flush=True)
