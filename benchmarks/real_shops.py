"""`auto` beside PyJobShop on shops with due dates, calendars and graphs: 10 s on two cores each.

python -m benchmarks.real_shops [twt] [factories] [graphs] [--factories FOLDER]

Each run has a process of its own. Neither side's time includes reading the shop or compiling, nor
does PyJobShop's include building its model. PyJobShop needs the extra `bench`.
"""

import argparse
import multiprocessing
import os
import time
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import shopsched
from benchmarks.apart import call_apart, peak_megabytes
from benchmarks.panel import CORES, SECONDS
from shopsched.catalog.entries import select
from shopsched.solver.result import relative_error

_TWT = [f"la{number}-f13" for number in (17, 21, 24, 27, 29, 31, 36, 38)]
_SOLVED_TWT = [f"la{number}-f13" for number in range(16, 21)]
_FACTORIES = ("small", "medium", "large")
_START = "2027-01-04"
# PyJobShop keeps its changeovers in a table of machines × operations × operations.
_MOST_CHANGEOVER_CELLS = 10**9
_SECONDS_TO_BUILD = 300


class Ours(NamedTuple):
    value: float
    makespan: float
    megabytes: float
    to_first_plan: float
    outside_search: float


class Theirs(NamedTuple):
    value: float | None
    remark: str = ""

    def __str__(self) -> str:
        return self.remark if self.value is None else f"{self.value:,}{self.remark}"


def _load(name: str) -> shopsched.Instance:
    if Path(name).is_dir():
        return shopsched.load(name, objective="tardiness", start=_START)
    return shopsched.load(name)


def _solve_ours(name: str, options: argparse.Namespace, seconds: float) -> Ours:
    started = time.perf_counter()
    result = shopsched.solve(
        _load(name), options.algo, seed=options.seed, threads=CORES, time_limit=seconds
    )
    outside = time.perf_counter() - started - result.seconds
    return Ours(result.value, result.makespan, peak_megabytes(), result.trace[0].seconds, outside)


def _solve_theirs(name: str, options: argparse.Namespace, our_makespan: float) -> Theirs:
    from benchmarks import pyjobshop_model

    shop = _load(name)
    if shop.changeovers and shop.machines * shop.operations**2 > _MOST_CHANGEOVER_CELLS:
        return Theirs(None, "not tried, as its changeover table would not fit in memory")
    horizon = int(2 * our_makespan) if shop.shifts or shop.downtime else None
    schedule = pyjobshop_model.solve(shop, horizon, options.seconds, options.workers)
    if schedule is None:
        return Theirs(None, "no schedule")
    verdict = shopsched.verify(shop, schedule)
    faults = ", ".join(sorted({violation.kind for violation in verdict.violations}))
    return Theirs(verdict.value, f" (fails the checker: {faults})" * bool(faults))


def _both(name: str, options: argparse.Namespace) -> tuple[Ours, Theirs]:
    ours = call_apart(_solve_ours, name, options, options.seconds)
    if options.alone:
        return ours, Theirs(None, "not run")
    patience = options.seconds + _SECONDS_TO_BUILD
    try:
        return ours, call_apart(_solve_theirs, name, options, ours.makespan, timeout=patience)
    except multiprocessing.TimeoutError:
        return ours, Theirs(None, f"no answer in {patience:g} s")


def _panel(title: str, names: list[str], options: argparse.Namespace) -> None:
    errors: dict[str, list[float]] = {options.algo: [], "PyJobShop": []}
    for name in names:
        known, (ours, theirs) = _load(name).best_known, _both(name, options)
        print(f"{name}: best known {known}, ours {ours.value}, PyJobShop {theirs}", flush=True)
        for column, value in zip(errors.values(), (ours.value, theirs.value), strict=True):
            if value is not None and (error := relative_error(value, known)) is not None:
                column.append(error)
    for contender, column in errors.items():
        if column:
            print(
                f"{title}, {contender}: {mean(column):.2f}% above the best known on {len(column)} "
                f"of {len(names)} shops, and reached it on {sum(error <= 0 for error in column)}",
                flush=True,
            )


def twt(options: argparse.Namespace) -> None:
    _panel("twt", _TWT, options)
    _panel("la16 to la20", _SOLVED_TWT, options)


def graphs(options: argparse.Namespace) -> None:
    solved = [entry.name for entry in select("dafjs") + select("yfjs") if entry.lower_bound]
    _panel("DAFJS and YFJS", solved, options)


def factories(options: argparse.Namespace) -> None:
    # Compiling would count towards the peak memory.
    call_apart(_solve_ours, str(options.factories / _FACTORIES[0]), options, 0.01)
    for name in _FACTORIES:
        ours, theirs = _both(str(options.factories / name), options)
        print(
            f"{name}: weighted tardiness {ours.value:,} in {ours.megabytes:.0f} MB, first plan "
            f"after {ours.to_first_plan:.2f} s of search, {ours.outside_search:.2f} s to read, "
            f"start and check; PyJobShop {theirs}",
            flush=True,
        )


def main() -> None:
    parts = {part.__name__: part for part in (twt, factories, graphs)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(parts)}; by default all")
    parser.add_argument("--factories", type=Path, default=Path("../shared/factories"))
    parser.add_argument("--algo", default="auto")
    parser.add_argument("--seconds", type=float, default=SECONDS)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--workers", type=int, default=CORES, help="CP-SAT's, on the same cores")
    parser.add_argument("--alone", action="store_true", help="leave PyJobShop out")
    options = parser.parse_args()
    if unknown := set(options.parts) - parts.keys():
        parser.error(f"there is no part {min(unknown)}")
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:CORES])
    for name in options.parts or parts:
        if name == "factories" and not options.factories.is_dir():
            print(f"factories: skipped, as there is no folder {options.factories}")
        else:
            parts[name](options)


if __name__ == "__main__":
    main()
