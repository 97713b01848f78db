"""Iterated greedy search that can be paused and taken up again."""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from shopsched.engines.flowshop.batch import new_batch
from shopsched.engines.flowshop.line import (
    Line,
    Tables,
    best_insertion,
    makespan_of,
    new_tables,
    schedule_from_order,
)
from shopsched.engines.flowshop.reinsertion import (
    GOAL,
    MAKESPAN,
    SOURCE,
    Reinsertion,
    new_reinsertion,
    price_reinsertions,
)
from shopsched.model.instance import Instance
from shopsched.search.arrays import copy, move_item, new_state, smallest_at
from shopsched.search.jit import NEVER, Counts, Indices, inline, kernel, signed
from shopsched.search.lanes import WIDTH
from shopsched.search.meter import Meter, is_stopped, should_pause
from shopsched.search.parameters import Parameters, parameter
from shopsched.search.rng import Rng, below, shuffle, uniform
from shopsched.search.run import Run, Turn

# Rows of `Greedy.orders` and places in `Greedy.makespans`.
CURRENT, BEST, TRIAL = range(3)

_CELLS_PER_TURN = 3_000_000


@dataclass(frozen=True)
class GreedyParams(Parameters):
    removed: int = parameter(2, "Jobs taken out and put back in each iteration", least=1)
    temperature: float = parameter(0.7, "For accepting a worse order, in tenths of the mean time")


class Greedy(NamedTuple):
    orders: Indices
    makespans: Counts
    tables: Tables
    reinsertion: Reinsertion
    positions: Indices
    rng: Rng
    removed: int
    temperature: float


def new_greedy(instance: Instance, line: Line, params: GreedyParams, rng: Rng) -> Greedy:
    return Greedy(
        orders=np.zeros((3, line.jobs), np.uint32),
        makespans=new_state(value=NEVER),
        tables=new_tables(line),
        reinsertion=new_reinsertion(line, new_batch(instance, line)),
        positions=np.zeros(line.jobs, np.uint32),
        rng=rng,
        removed=min(params.removed, line.jobs - 1),
        temperature=params.temperature * float(line.times.mean()) / 10,
    )


class GreedyTeam:
    """An independent search on each thread."""

    def __init__(self, instance: Instance, line: Line, params: GreedyParams, run: Run) -> None:
        self._instance, self._run = instance, run
        rngs = map(run.thread_rng, range(run.threads))
        self._searches = [new_greedy(instance, line, params, rng) for rng in rngs]
        steps = 1 + _CELLS_PER_TURN // (line.times.size * (6 + line.jobs // 8))
        self._turns = [
            Turn(partial(iterate, line, each, run.meter), steps) for each in self._searches
        ]

    def adopt(self, incumbent: Indices) -> None:
        """Go on from the order of the run's best schedule."""
        for greedy in self._searches:
            greedy.orders[:], greedy.makespans[:] = incumbent, self._run.best_value

    def take_turn(self) -> bool:
        """False once the run is over."""
        is_going = self._run.take_turns(self._turns)
        for greedy in self._searches:
            best = greedy.orders[BEST]
            self._run.offer(greedy.makespans[BEST], schedule_from_order, self._instance, best)
        return is_going


@kernel
def iterate(line: Line, greedy: Greedy, meter: Meter, steps: int) -> int:
    """Ruiz and Stützle (2007), also searching the partial order (Dubois-Lacoste et al., 2017)."""
    orders, makespans = greedy.orders, greedy.makespans
    for taken in range(1, steps + 1):
        copy(orders[CURRENT], orders[TRIAL])
        makespan = _rebuild(line, greedy, orders[TRIAL], meter)
        loss = makespan - makespans[CURRENT]
        if loss <= -greedy.temperature * math.log(1 - uniform(greedy.rng)):
            copy(orders[TRIAL], orders[CURRENT])
            makespans[CURRENT] = makespan
        if makespan < makespans[BEST]:
            copy(orders[TRIAL], orders[BEST])
            makespans[BEST] = makespan
        if makespans[BEST] <= meter.target or should_pause(meter):
            return taken
    return steps


@inline
def _rebuild(line: Line, greedy: Greedy, order: Indices, meter: Meter) -> int:
    kept = line.jobs - greedy.removed
    for last in range(line.jobs - 1, kept - 1, -1):
        move_item(order, below(greedy.rng, last + 1), last)
    makespan = makespan_of(line, order[:kept], greedy.tables.front)
    for size in range(kept, line.jobs + 1):
        if size > kept:
            makespan, goal = best_insertion(line, greedy.tables, order[: size - 1], order[size - 1])
            move_item(order, size - 1, goal)
        if size in (kept, line.jobs):
            makespan = descend(greedy, order[:size], makespan, meter)
    return makespan


@inline
def descend(greedy: Greedy, order: Indices, makespan: int, meter: Meter) -> int:
    """Reinsert jobs until a whole round brings no gain, also taking moves that tie."""
    moves, positions = greedy.reinsertion.moves, greedy.positions[: len(order)]
    for at in range(len(order)):
        positions[at] = at
    shuffle(greedy.rng, positions)
    fruitless = cursor = 0
    while fruitless < len(order) and not is_stopped(meter):
        for lane in range(WIDTH):
            moves[SOURCE, lane] = positions[cursor]
            cursor = cursor + 1 if cursor + 1 < len(order) else 0
        price_reinsertions(greedy.reinsertion, order, below(greedy.rng, len(order) + 1))
        lane = smallest_at(moves[MAKESPAN])
        fruitless = 0 if moves[MAKESPAN, lane] < makespan else fruitless + WIDTH
        if moves[MAKESPAN, lane] <= makespan:
            makespan = signed(moves[MAKESPAN, lane])
            move_item(order, signed(moves[SOURCE, lane]), signed(moves[GOAL, lane]))
    return makespan
