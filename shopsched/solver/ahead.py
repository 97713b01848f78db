"""Compiles every kernel that an algorithm can need, whatever shop comes later."""

from collections.abc import Iterator
from dataclasses import replace

from shopsched.model.instance import Instance
from shopsched.model.objectives import MAKESPAN
from shopsched.search.algorithm import Algorithm
from shopsched.search.cache import on_first_compile
from shopsched.solver.warm_up import tiny_shop, warm_up

# A flow shop with such a time in it needs lanes of 16, 32 and 64 bits.
_SHORT, _LONG, _LONGEST = 1, 2**16, 2**31 - 2
# More operations than `tspr` takes without windows.
_LARGE = 5000


def compile_ahead(algorithm: Algorithm) -> bool:
    """Returns whether anything was missing from the cache."""
    if algorithm.needs:
        # It runs on another library, which may be missing, and has no kernels.
        return False
    compiled: list[bool] = []
    with on_first_compile(lambda: compiled.append(True)):
        for shop in _shops_of_every_kind():
            if shop.problem in algorithm.problems and not algorithm.lack_for(shop):
                warm_up(algorithm, shop, algorithm.parameters(), announces=False)
    return bool(compiled)


def _shops_of_every_kind() -> Iterator[Instance]:
    """Between them, they lead to each `stand_in` and each of the `parts` of an algorithm."""
    job_shop = tiny_shop("jsp")
    yield job_shop
    yield Instance.from_jobs([[(0, 1), (1, 1)] * _LARGE, [(1, 1)]])
    yield replace(job_shop, objective="flow-time")
    yield replace(tiny_shop("maofjsp"), problem="maofjsp")
    for time in (_SHORT, _LONG):
        line = Instance.from_jobs([[(0, time), (1, 2)], [(0, 3), (1, 1)]])
        yield from (replace(line, problem=problem) for problem in ("pfsp", "jsp"))
    for time in (_SHORT, _LONG, _LONGEST):
        line = Instance.from_jobs([[(0, 1), (1, 2)]] * 2, changeovers=[(None, "0", "1", time)])
        for objective in (MAKESPAN, "flow-time"):
            yield replace(line, problem="pfsp", objective=objective)
