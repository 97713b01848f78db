"""Iterations of the job-shop default on two threads, in turns with one."""

from statistics import median

import shopsched

_TURNS = 5
_SECONDS = 2


def iterations(name: str, threads: int, seed: int) -> int:
    result = shopsched.solve(name, threads=threads, seed=seed, time_limit=_SECONDS, target="none")
    return result.iterations


if __name__ == "__main__":
    for name in ("ft10", "ta41"):
        ratios = [iterations(name, 2, seed) / iterations(name, 1, seed) for seed in range(_TURNS)]
        print(f"{name}: two threads make {median(ratios):.2f} times the iterations of one")
