"""Compiles or loads an algorithm's kernels before the clock starts."""

import logging
import time
from collections.abc import Iterator

from shopsched.catalog.recipe import with_objective_data
from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule
from shopsched.search.algorithm import Algorithm
from shopsched.search.budget import Budget
from shopsched.search.cache import on_first_compile
from shopsched.search.parameters import Parameters
from shopsched.search.run import Run
from shopsched.search.supervisor import interruptibly

_TINY_TIMES = ((3, 2, 2), (2, 1, 4), (4, 3, 1), (1, 5, 2), (3, 3, 5))

_log = logging.getLogger(__name__)
_warm: set[tuple[Algorithm, str, Instance | None]] = set()


def warm_up(
    algorithm: Algorithm, instance: Instance, params: Parameters, *, announces: bool = True
) -> float:
    """Solve a tiny shop that needs the same kernels, once a process. Returns the seconds taken."""
    if algorithm.is_plugin:
        return 0.0
    needed = [
        (part, _problem_for(part, instance), part.stand_in(instance))
        for part in _with_parts(algorithm, instance, params)
    ]
    if _warm.issuperset(needed):
        return 0.0
    started = time.perf_counter()

    def announce() -> None:
        if announces:
            _log.info("Compiling %s for this machine, to keep for later runs.", algorithm.name)

    def solve_tiny_shops() -> None:
        with on_first_compile(announce):
            for part, problem, stand_in in needed:
                found = _rehearse(part, stand_in or tiny_shop(problem), [])
                # Taking in a schedule can need further kernels.
                if part.takes_initial:
                    _rehearse(part, stand_in or tiny_shop(problem), found)

    interruptibly(solve_tiny_shops)
    _warm.update(needed)
    return time.perf_counter() - started


def _rehearse(algorithm: Algorithm, shop: Instance, starts: list[Schedule]) -> list[Schedule]:
    run = Run(Budget(iterations=2), target=None, seed=0, threads=1, starts=starts)
    algorithm.search(shop, algorithm.parameters(), run)
    if run.build_front:
        run.build_front()
    return [] if (best := run.best_schedule()) is None else [best]


def _with_parts(
    algorithm: Algorithm, instance: Instance, params: Parameters
) -> Iterator[Algorithm]:
    yield algorithm
    for part in algorithm.parts(instance, params):
        yield from _with_parts(part, instance, part.parameters())


def _problem_for(algorithm: Algorithm, instance: Instance) -> str:
    return instance.problem if instance.problem in algorithm.problems else algorithm.problems[0]


def tiny_shop(problem: str) -> Instance:
    turn = 0 if problem == "pfsp" else 1
    shop = Instance.from_jobs(
        [((step + turn * job) % len(times), time) for step, time in enumerate(times)]
        for job, times in enumerate(_TINY_TIMES)
    )
    return with_objective_data(shop, seed=0) if problem == "maofjsp" else shop
