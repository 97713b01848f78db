"""Iterations of the job-shop default on two threads, in turns with one.

Two one-thread runs in processes of their own show the most that this machine's second core adds.
"""

from concurrent.futures import ProcessPoolExecutor
from statistics import median

import shopsched

_TURNS = 5
_SECONDS = 2


def iterations(name: str, threads: int, seed: int) -> int:
    result = shopsched.solve(name, threads=threads, seed=seed, time_limit=_SECONDS, target="none")
    return result.iterations


def main(processes: ProcessPoolExecutor) -> None:
    for name in ("ft10", "ta41"):
        together, apart = [], []
        for seed in range(_TURNS):
            alone = iterations(name, 1, seed)
            together.append(iterations(name, 2, seed) / alone)
            apart.append(sum(processes.map(iterations, [name] * 2, [1] * 2, [seed] * 2)) / alone)
        print(
            f"{name}: two threads make {median(together):.2f} times the iterations of one, "
            f"and two processes {median(apart):.2f} times"
        )


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        main(pool)
