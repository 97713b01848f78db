"""Insertion positions priced a second: 32 jobs in lanes, in turns with Taillard's scalar method.

For AVX2 on a machine with AVX-512:
NUMBA_CPU_NAME=haswell NUMBA_CPU_FEATURES= python -m benchmarks.lanes
"""

import time
from collections.abc import Callable
from statistics import median

import numpy as np

import shopsched
from shopsched.engines.flowshop.batch import new_batch
from shopsched.engines.flowshop.line import Line, Tables, best_insertion, new_line, new_tables
from shopsched.engines.flowshop.reinsertion import (
    MAKESPAN,
    SOURCE,
    Reinsertion,
    new_reinsertion,
    price_reinsertions,
)
from shopsched.search.jit import Indices, kernel
from shopsched.search.lanes import WIDTH

_ORDERS = 100
_TURNS = 15


@kernel
def _in_lanes(work: Reinsertion, orders: Indices) -> int:
    total = 0
    for row in range(len(orders)):
        price_reinsertions(work, orders[row], 0)
        total += work.moves[MAKESPAN, 0]
    return total


@kernel
def _one_by_one(line: Line, tables: Tables, orders: Indices) -> int:
    total = 0
    for row in range(WIDTH * len(orders)):
        order = orders[row % len(orders)]
        total += best_insertion(line, tables, order[:-1], order[-1])[0]
    return total


def _seconds(work: Callable[[], int]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def measure(name: str) -> None:
    shop = shopsched.load(name)
    line, random = new_line(shop), np.random.default_rng(1)
    tables, work = new_tables(line), new_reinsertion(line, new_batch(shop, line))
    work.moves[SOURCE] = random.permutation(line.jobs)[:WIDTH]
    orders = np.array([random.permutation(line.jobs) for _ in range(_ORDERS)], np.uint32)
    turns = [
        (
            _seconds(lambda: _in_lanes(work, orders)),
            _seconds(lambda: _one_by_one(line, tables, orders)),
        )
        for _ in range(1 + _TURNS)
    ][1:]
    lanes, scalar = (
        _ORDERS * WIDTH * line.jobs / median(side) / 1e6 for side in zip(*turns, strict=True)
    )
    ratio = median(slow / fast for fast, slow in turns)
    print(f"{name}: lanes {lanes:.0f} M/s, scalar {scalar:.0f} M/s, ratio {ratio:.1f}")


if __name__ == "__main__":
    for name in ("ta051", "ta111"):
        measure(name)
