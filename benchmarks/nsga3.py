"""pymoo's NSGA-III on our compiled decoder, operators and archive."""

from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.termination.max_time import TimeBasedTermination
from pymoo.util.ref_dirs import get_reference_directions

from shopsched.engines.pareto.archive import member_values
from shopsched.engines.pareto.plant import GOALS
from shopsched.model.instance import Instance
from shopsched.papers.ica.population import (
    CHANGE,
    CROSS,
    INSERT,
    CrossoverParams,
    Population,
    evaluate,
    fill_at_random,
    new_population,
    vary,
)
from shopsched.search.budget import Budget
from shopsched.search.jit import Indices, Reals, kernel
from shopsched.search.rng import below, uniform
from shopsched.search.run import Run

# 120 reference directions, and as many individuals.
_PARTITIONS = 7
_MUTATION_RATE = 0.4


@kernel
def _evaluate_rows(population: Population, count: int) -> None:
    for row in range(count):
        evaluate(population, row, True)


@kernel
def _cross_rows(population: Population, mates: Indices) -> None:
    """Row k and its mate give row k + len(mates)."""
    for row in range(len(mates)):
        vary(population, CROSS, population.genes[row], mates[row], row + len(mates))


@kernel
def _mutate_rows(population: Population, count: int) -> None:
    for row in range(count):
        if uniform(population.rng) < _MUTATION_RATE:
            operator = INSERT if below(population.rng, 2) else CHANGE
            vary(population, operator, population.genes[row], population.genes[row], row)


def nsga3_front(instance: Instance, seconds: float) -> Reals:
    """All that it found, not only its last population. The first, brief run compiles."""
    return [_search(instance, limit) for limit in (0.3, seconds)][-1]


def _search(instance: Instance, seconds: float) -> Reals:
    directions = get_reference_directions("das-dennis", GOALS, n_partitions=_PARTITIONS)
    size = len(directions)
    work = new_population(instance, 2 * size, CrossoverParams(), Run(Budget(), None, 1, 1))
    fill_at_random(work, size)
    for compiled in (_mutate_rows, _evaluate_rows):
        compiled(work, 0)
    _cross_rows(work, work.genes[:0])

    def loaded(genes: Any) -> int:
        work.genes[: len(genes)] = genes
        return len(genes)

    class Shop(Problem):  # type: ignore[misc]
        def _evaluate(self, genes: Any, out: dict[str, Any], *_: object, **__: object) -> None:
            _evaluate_rows(work, loaded(genes))
            out["F"] = work.values[: len(genes)].copy()

    class Crossing(Crossover):  # type: ignore[misc]
        def _do(self, _problem: object, parents: Any, **_: object) -> Any:
            count = loaded(parents[0])
            _cross_rows(work, np.ascontiguousarray(parents[1], np.uint32))
            return work.genes[None, count : 2 * count].copy()

    class Mutating(Mutation):  # type: ignore[misc]
        def _do(self, _problem: object, genes: Any, **_: object) -> Any:
            _mutate_rows(work, loaded(genes))
            return work.genes[: len(genes)].copy()

    algorithm = NSGA3(
        directions,
        sampling=work.genes[:size].copy(),
        crossover=Crossing(2, 1, prob=0.9),
        mutation=Mutating(),
        eliminate_duplicates=False,
    )
    problem = Shop(n_var=2 * instance.operations, n_obj=GOALS)
    minimize(problem, algorithm, TimeBasedTermination(seconds), seed=1, copy_algorithm=False)
    return member_values(work.archive)
