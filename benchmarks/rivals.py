"""The defaults against the papers' algorithms and CP-SAT: 10 s on two cores for each instance.

python -m benchmarks.rivals [PANEL...]

The papers' algorithms have one thread, so each core runs its own, with a new seed whenever a run
ends early. The best schedule counts. CP-SAT is given two workers and eight, on the same two cores.
On flexible shops it also runs on PyJobShop's model.
"""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from statistics import mean, median
from typing import Any, NamedTuple

import shopsched
from benchmarks.apart import call_apart, peak_megabytes, solve_apart
from benchmarks.panel import CORES, PANELS, SECONDS
from shopsched.catalog.entries import entries
from shopsched.solver.result import relative_error

_PAPERS = {"jsp": ("hicats", "dde2"), "pfsp": ("igsa", "ihccm-iaga"), "fjsp": ("ica",)}
_CPSAT = ("cpsat --param workers=2", "cpsat --param workers=8")
_PYJOBSHOP = {"PyJobShop, 2 workers": 2, "PyJobShop, 8 workers": 8}
_PANELS = ("jsp-classic", "jsp-hard", "fjsp", "pfsp")


class Outcome(NamedTuple):
    error: float
    evaluations_a_second: float
    megabytes: float


def _solve(name: str, contender: str, seconds: float, seed: int) -> dict[str, Any]:
    options = ("--time-limit", seconds, "--seed", seed, "--threads", CORES)
    return solve_apart(name, *options, "--algo", *contender.split())


def _fill_a_core(name: str, contender: str, core: int) -> list[dict[str, Any]]:
    runs: list[dict[str, Any]] = []
    seeds = count(1 + core, CORES)
    while not runs or runs[-1]["stop_reason"] == "completed":
        if (left := SECONDS - sum(run["seconds"] for run in runs)) <= 0:
            break
        runs.append(_solve(name, contender, left, next(seeds)))
    return runs


def _by_pyjobshop(name: str, workers: int) -> Outcome:
    from benchmarks import pyjobshop_model

    shop = shopsched.load(name)
    schedule = pyjobshop_model.solve(shop, None, SECONDS, workers)
    if schedule is None or not (verdict := shopsched.verify(shop, schedule)).valid:
        raise SystemExit(f"PyJobShop found no valid schedule for {name}")
    return Outcome(relative_error(verdict.makespan, shop.best_known) or 0, 0, peak_megabytes())


def measure(name: str, contender: str) -> Outcome:
    if contender in _PYJOBSHOP:
        return Outcome(*call_apart(_by_pyjobshop, name, _PYJOBSHOP[contender]))
    entry = entries()[name]
    if contender in _PAPERS[entry.problem]:
        with ThreadPoolExecutor(CORES) as pool:
            cores = list(pool.map(_fill_a_core, [name] * CORES, [contender] * CORES, range(CORES)))
    else:
        cores = [[_solve(name, contender, SECONDS, 1)]]
    makespan = min(run["makespan"] for runs in cores for run in runs)
    return Outcome(
        relative_error(makespan, entry.best_known) or 0,
        sum(
            sum(r["evaluations"] for r in runs) / sum(r["seconds"] for r in runs) for runs in cores
        ),
        sum(max(run["megabytes"] for run in runs) for runs in cores),
    )


def compare_on(panel: str) -> None:
    names = PANELS[panel].split()
    problem = entries()[names[0]].problem
    outcomes: dict[str, list[Outcome]] = {}
    for contender in ("auto", *_PAPERS[problem], *_CPSAT):
        # Compiling would count towards the peak memory.
        _solve(names[0], contender, 0.01, 1)
        outcomes[contender] = []
    outcomes |= {contender: [] for contender in _PYJOBSHOP if problem == "fjsp"}
    for name in names:
        for contender, column in outcomes.items():
            column.append(measure(name, contender))
        errors = " ".join(f"{column[-1].error:.2f}" for column in outcomes.values())
        print(f"{name}: {errors}", flush=True)
    for contender, column in outcomes.items():
        gaps, rates, megabytes = zip(*column, strict=True)
        rate = f"; median {median(rates) / 1000:,.0f}k evaluations a second"
        print(
            f"{panel}, {contender}: above the best known by {mean(gaps):.2f}% on average, median "
            f"{median(gaps):.2f}%; at most {max(megabytes):.0f} MB"
            + ("" if contender in (*_CPSAT, *_PYJOBSHOP) else rate),
            flush=True,
        )


if __name__ == "__main__":
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:CORES])
    for panel in sys.argv[1:] or _PANELS:
        compare_on(panel)
