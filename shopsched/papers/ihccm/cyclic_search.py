"""The cyclic search (§3.5, figure 7): short annealing walks that set out from the best found."""

from typing import NamedTuple

import numpy as np

from shopsched.engines.flowshop.line import Line, makespan_of
from shopsched.papers.ihccm.immunity import Immune, is_done, observe
from shopsched.papers.ihccm.perturbation import INSERT, REVERSE, SWAP, change_two
from shopsched.search.arrays import copy
from shopsched.search.jit import Indices, Times, inline
from shopsched.search.rng import Rng, uniform


class Walker(NamedTuple):
    current: Indices
    trial: Indices
    front: Times


class Cycles(NamedTuple):
    """The big and small loops' lengths, the decay coefficient Q and the annihilation factor."""

    walks: int
    steps: int
    decay: float
    factor: int


def new_walker(line: Line) -> Walker:
    current, trial = np.zeros((2, line.jobs), np.uint32)
    return Walker(current, trial, np.zeros(line.stages, np.int32))


@inline
def acceptance(cycles: Cycles, walk: int, steps_left: int) -> float:
    """Pa, the chance of accepting a worse chromosome."""
    return steps_left * (1 + walk * cycles.decay) / (10 * cycles.factor)


@inline
def _draw_kind(rng: Rng) -> int:
    draw = uniform(rng)
    if draw < 0.15:
        return REVERSE
    return INSERT if draw < 0.4 or uniform(rng) < 0.4 else SWAP


@inline
def cyclic_search(
    line: Line,
    walker: Walker,
    best: Indices,
    best_makespan: int,
    cycles: Cycles,
    immune: Immune,
    rng: Rng,
) -> int:
    """Improve `best` (C1) in place and return its makespan. A new record ends the search."""
    current, trial = walker.current, walker.trial
    for walk in range(cycles.walks):
        copy(best, current)
        current_makespan, has_improved = best_makespan, False
        for steps_left in range(cycles.steps, 0, -1):
            copy(current, trial)
            change_two(trial, _draw_kind(rng), rng)
            makespan = makespan_of(line, trial, walker.front)
            if makespan < best_makespan:
                copy(trial, best)
                best_makespan, has_improved = makespan, True
            if observe(immune, trial, makespan) or is_done(immune):
                return best_makespan
            if makespan <= current_makespan or uniform(rng) <= acceptance(cycles, walk, steps_left):
                copy(trial, current)
                current_makespan = makespan
            elif not has_improved:
                copy(best, current)
                current_makespan = best_makespan
    return best_makespan
