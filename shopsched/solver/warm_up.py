"""Compiles or loads an algorithm's kernels before the clock starts."""

import logging
import time

from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm
from shopsched.search.budget import Budget
from shopsched.search.cache import on_first_compile
from shopsched.search.run import Run
from shopsched.search.supervisor import interruptibly

_TINY_SHOPS = {
    "jsp": [[(0, 3), (1, 2), (2, 2)], [(0, 2), (2, 1), (1, 4)], [(1, 4), (2, 3), (0, 1)]],
}

_log = logging.getLogger(__name__)
_warm: set[tuple[Algorithm, str]] = set()


def warm_up(algorithm: Algorithm, problem: str) -> float:
    """Solve a tiny shop, once a process. Returns the seconds that it took."""
    if (algorithm, problem) in _warm:
        return 0.0
    started = time.perf_counter()

    def announce() -> None:
        _log.info("Compiling %s for this machine. Later runs start at once.", algorithm.name)

    def solve_tiny_shop() -> None:
        run = Run(Budget(iterations=2), target=None, seed=0, threads=1)
        with on_first_compile(announce):
            algorithm.search(Instance.from_jobs(_TINY_SHOPS[problem]), algorithm.parameters(), run)
            run.best_schedule()

    interruptibly(solve_tiny_shop)
    _warm.add((algorithm, problem))
    return time.perf_counter() - started
