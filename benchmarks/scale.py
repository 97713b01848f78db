"""How each default takes each shape of shop, at one size and at ten times that size.

python -m benchmarks.scale [WORD...] [--size 50000] [--seconds 1] [--threads 2]

Words select the rows whose names hold them all. A shop's size is its machine choices. Each run has
a process of its own. The time outside the search covers building the instance, its bound, the
checker and the summary, but not compiling.
"""

import argparse
import time
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

import shopsched
from benchmarks.apart import call_apart, peak_megabytes
from benchmarks.panel import CORES
from shopsched.model.bounds import lower_bound
from shopsched.model.units import Integers
from shopsched.plans.summary import headline_lines

_FAMILIES, _MEAN_TIME, _DAY, _SHIFT = "abcdefgh", 50, 1440, 960
# A run that took longer to get its kernels compiled them, which counts in its peak memory.
_LOADING_SECONDS = 3
_COLUMNS = (
    *("Default", "Shape", "Jobs × steps, machines", "First schedule, s", "Over the limit, s"),
    *("Outside the search, s", "Peak MB", "Value / bound", "Makespan / bound"),
)


class Shape(NamedTuple):
    jobs: int
    steps: int
    machines: int
    choices: int = 1


class Case(NamedTuple):
    problem: str
    objective: str = "makespan"
    has_changeovers: bool = False
    is_factory: bool = False


SHAPES: dict[str, Callable[[int], Shape]] = {
    "many jobs": lambda size: Shape(size // 10, 10, 10),
    "long jobs": lambda size: Shape(10, size // 10, 10),
    "many machines": lambda size: Shape(size // 10, 10, size // 100),
    "many choices": lambda size: Shape(size // 500, 10, 100, 50),
}
# In a flow shop a long job needs as many machines.
FLOW_SHAPES: dict[str, Callable[[int], Shape]] = {
    "many jobs": SHAPES["many jobs"],
    "many machines": lambda size: Shape(50, size // 50, size // 50),
}
CASES = {
    "tspr": Case("fjsp"),
    "beam-ig": Case("pfsp"),
    "beam-ig, flow time": Case("pfsp", "flow-time"),
    "beam-ig, changeovers": Case("pfsp", has_changeovers=True),
    "planner, tardiness": Case("fjsp", "tardiness", has_changeovers=True, is_factory=True),
    "pareto-ts": Case("maofjsp"),
}


def random_shop(case: Case, shape: Shape) -> dict[str, Any]:
    """As `Instance.from_jobs` takes it. Times are from 1 to 99."""
    random, (jobs, steps, machines, choices) = np.random.default_rng(1), shape
    first = random.integers(machines, size=(jobs, steps, 1))
    if case.problem == "pfsp":
        first[:] = np.arange(steps)[:, None]
    routes = (first + np.arange(choices)) % machines
    times = np.asarray(random.integers(1, 2 * _MEAN_TIME, routes.shape))
    shop: dict[str, Any] = {"jobs": map(_job, routes, times), "machines": machines}
    if case.has_changeovers:
        shop["families"] = [[name] * steps for name in random.choice([*_FAMILIES], jobs).tolist()]
        pairs = ((a, b) for a in _FAMILIES for b in _FAMILIES if a != b)
        shop["changeovers"] = [(None, *pair, int(random.integers(10, 50))) for pair in pairs]
    if case.is_factory:
        length = times.min(axis=2).mean() * steps * max(1, jobs / machines) * _DAY / _SHIFT
        shop["due_dates"] = (length * random.uniform(0.3, 1.3, jobs)).astype(int).tolist()
        shop["weights"] = random.integers(1, 5, jobs).tolist()
        shop |= {"shifts": [(None, 0, _SHIFT)], "shift_period": _DAY}
    return shop


def _job(route: Integers, times: Integers) -> Iterable[Any]:
    if route.shape[1] == 1:
        return zip(route.ravel().tolist(), times.ravel().tolist(), strict=True)
    return map(dict, map(zip, route.tolist(), times.tolist()))


def measure(case: Case, shape: Shape, seconds: float, threads: int) -> tuple[list[str], float]:
    """The row's figures, and the seconds spent on compiling."""
    given, began = random_shop(case, shape), time.perf_counter()
    shop = shopsched.Instance.from_jobs(**given)
    problem = shop.problem if case.problem == "fjsp" else case.problem
    shop = shopsched.load(shop, problem=problem, objective=case.objective)
    result = shopsched.solve(shop, time_limit=seconds, threads=threads, target="none")
    if case.is_factory:
        list(headline_lines(result.instance, result.schedule))
    outside = time.perf_counter() - began - result.seconds - result.compile_seconds
    return [
        f"{result.trace[0].seconds:.2f}",
        f"{max(result.seconds - seconds, 0):.2f}",
        f"{outside:.1f}",
        f"{peak_megabytes():,.0f}",
        f"{result.value / result.lower_bound:,.3f}" if result.lower_bound else "–",
        f"{result.makespan / lower_bound(shop):.3f}",
    ], result.compile_seconds


def _print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--size", type=int, default=50_000)
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--threads", type=int, default=CORES)
    options = parser.parse_args()
    _print_row(*_COLUMNS)
    _print_row(*["---"] * len(_COLUMNS))
    for default, case in CASES.items():
        for name, sized in (FLOW_SHAPES if case.problem == "pfsp" else SHAPES).items():
            if not all(word in f"{default} {name}" for word in options.words):
                continue
            for shape in (sized(options.size), sized(10 * options.size)):
                run = (measure, case, shape, options.seconds, options.threads)
                cells, compile_seconds = call_apart(*run)
                if compile_seconds > _LOADING_SECONDS:
                    cells, _ = call_apart(*run)
                size = f"{shape.jobs:,} × {shape.steps:,}, {shape.machines:,}"
                _print_row(default, name, size, *cells)


if __name__ == "__main__":
    main()
