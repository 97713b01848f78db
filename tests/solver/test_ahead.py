"""Compiling ahead leaves nothing to compile, whatever the shop."""

import gc
import logging
import multiprocessing
from itertools import product
from logging.handlers import BufferingHandler

import numba

from shopsched import Instance, load, solve
from shopsched.solver.ahead import compile_ahead
from shopsched.solver.registry import DEFAULTS, GENERAL, algorithm_names, find_algorithm
from tests.engines.flowshop.test_general import MIXES, random_shop
from tests.shops import sample_shop


def signatures():
    kernels = (k for k in gc.get_objects() if isinstance(k, numba.core.dispatcher.Dispatcher))
    return {(kernel.py_func, types) for kernel in kernels for types in kernel.overloads}


def varied_shops():
    yield from map(sample_shop, DEFAULTS)
    long_line = Instance.from_jobs([[(0, 10**5 + job), (1, 10**5 - job)] for job in range(9)])
    yield from (load(long_line, problem=problem) for problem in ("pfsp", "jsp"))
    yield Instance.from_jobs([[((job + k) % 3, 1 + k % 5) for k in range(99)] for job in range(40)])
    yield load("la16-f13", objective="tardiness")
    for objective, features, scale in product(("makespan", "tardiness"), MIXES, (1, 10**4, 10**7)):
        yield random_shop(12, objective, features, scale)


def missed_and_warned(names):
    """The kernels that solving loads or compiles after all, and the compiler's warnings."""
    logging.getLogger("shopsched.search").addHandler(warnings := BufferingHandler(100))
    algorithms = [algorithm for algorithm in map(find_algorithm, names) if not algorithm.needs]
    for algorithm in algorithms:
        compile_ahead(algorithm)
    ahead = signatures()
    for shop, algorithm in product(varied_shops(), algorithms):
        if shop.problem in algorithm.problems and not algorithm.lack_for(shop):
            evaluations = 9000 if shop.operations > 1000 and algorithm.name == "tspr" else 300
            options = {"max_evaluations": evaluations, "target": "none", "threads": 2}
            result = solve(shop, algorithm.name, **options)
            if algorithm.takes_initial:
                solve(shop, algorithm.name, initial=result, **options)
    missed = [kernel.__qualname__ for kernel, _ in signatures() - ahead]
    return missed, [record.getMessage() for record in warnings.buffer]


def in_a_fresh_process(names):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(missed_and_warned, (names,))


def test_for_the_defaults():
    assert in_a_fresh_process([*dict.fromkeys(DEFAULTS.values()), GENERAL]) == ([], [])


def test_for_every_algorithm():
    assert in_a_fresh_process(algorithm_names()) == ([], [])
