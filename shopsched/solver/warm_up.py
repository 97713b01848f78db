"""Compiles or loads an algorithm's kernels before the clock starts."""

import logging
import time

from shopsched.catalog.recipe import with_objective_data
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm
from shopsched.search.budget import Budget
from shopsched.search.cache import on_first_compile
from shopsched.search.run import Run
from shopsched.search.supervisor import interruptibly

_TINY_TIMES = ((3, 2, 2), (2, 1, 4), (4, 3, 1), (1, 5, 2), (3, 3, 5))

_log = logging.getLogger(__name__)
_warm: set[tuple[Algorithm, str, int]] = set()


def warm_up(algorithm: Algorithm, instance: Instance) -> float:
    """Solve a tiny shop that needs the same kernels, once a process. Returns the seconds taken."""
    if algorithm.is_plugin:
        return 0.0
    scale = algorithm.warm_up_scale(instance)
    if (algorithm, instance.problem, scale) in _warm:
        return 0.0
    started = time.perf_counter()

    def announce() -> None:
        _log.info("Compiling %s for this machine. Later runs start at once.", algorithm.name)

    def solve_tiny_shop() -> None:
        with on_first_compile(announce):
            for part in algorithm.parts or [algorithm]:
                run = Run(Budget(iterations=2), target=None, seed=0, threads=1)
                part.search(_tiny_shop(instance.problem, scale), part.parameters(), run)
                run.best_schedule()
                if run.build_front:
                    run.build_front()

    interruptibly(solve_tiny_shop)
    _warm.add((algorithm, instance.problem, scale))
    return time.perf_counter() - started


def _tiny_shop(problem: str, scale: int) -> Instance:
    turn = 0 if problem == "pfsp" else 1
    shop = Instance.from_jobs(
        [((step + turn * job) % len(times), scale * time) for step, time in enumerate(times)]
        for job, times in enumerate(_TINY_TIMES)
    )
    return with_objective_data(shop, seed=0) if problem == "maofjsp" else shop
