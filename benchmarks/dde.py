"""The DDE family at a twentieth of the times of Pan et al. (2010), beside their Table 1.

python -m benchmarks.dde [RUNS]

Runs go two at a time, a core each. The last variant tries a tenth of the printed temperature.
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from statistics import mean

import shopsched

_SECONDS = {"ft10": 100 / 20, "la21": 500 / 20, "la36": 1000 / 20}
_VARIANTS: list[tuple[str, dict[str, float], tuple[float, ...]]] = [
    ("dde", {}, (986.7, 1134.4, 1367.3)),
    ("dde1", {}, (977.3, 1116.3, 1353.4)),
    ("dde2", {}, (935.8, 1046.6, 1290.7)),
    ("dde2", {"temperature": 0.08}, (935.8, 1046.6, 1290.7)),
]


def makespans_of(name: str, algorithm: str, params: dict[str, float], runs: int) -> list[int]:
    def one_run(seed: int) -> int:
        limit = _SECONDS[name]
        return shopsched.solve(name, algorithm, params=params, seed=seed, time_limit=limit).makespan

    with ThreadPoolExecutor(2) as cores:
        return list(cores.map(one_run, range(1, runs + 1)))


def main(runs: str = "4") -> None:
    for algorithm, params, printed in _VARIANTS:
        for name, reference in zip(_SECONDS, printed, strict=True):
            found = makespans_of(name, algorithm, params, int(runs))
            print(
                f"{algorithm} {params or ''} {name}: {mean(found):.1f} ({reference}) {found}",
                flush=True,
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
