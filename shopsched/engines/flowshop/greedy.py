"""Iterated greedy search that can be paused and taken up again."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from shopsched.engines.flowshop.costs import TIE, VALUE, Cost, Terms, is_cheaper, new_terms
from shopsched.engines.flowshop.incumbent import Incumbent
from shopsched.engines.flowshop.kit import Kit
from shopsched.engines.flowshop.line import times_of
from shopsched.engines.flowshop.moves import best_position, cost_of, descend
from shopsched.search.arrays import PADDED_WORDS, copy, move_item
from shopsched.search.jit import Counts, Indices, inline, kernel
from shopsched.search.meter import Meter, should_pause
from shopsched.search.parameters import Parameters, parameter
from shopsched.search.rng import Rng, below, uniform
from shopsched.search.run import Run, Turn

# Rows of `Greedy.orders` and `Greedy.costs`.
CURRENT, BEST, TRIAL = range(3)

_CELLS_PER_TURN = 3_000_000


@dataclass(frozen=True)
class GreedyParams(Parameters):
    removed: int = parameter(2, "Jobs taken out and put back in each iteration", least=1)
    temperature: float = parameter(0.7, "For accepting a worse order, in tenths of the mean time")


class Greedy(NamedTuple):
    """`temperatures` is for the value, and for the tie where values are equal."""

    orders: Indices
    costs: Counts
    pricer: Any
    descent: Any
    rng: Rng
    removed: int
    temperatures: tuple[float, ...]


def new_greedy(kit: Kit, params: GreedyParams, rng: Rng) -> Greedy:
    instance = kit.instance
    mean_time = float(times_of(instance).mean())
    return Greedy(
        orders=np.zeros((3, instance.jobs), np.uint32),
        costs=np.zeros((2, PADDED_WORDS), np.int64),
        pricer=kit.new_pricer(),
        descent=kit.new_descent(),
        rng=rng,
        removed=min(params.removed, instance.jobs - 1),
        temperatures=tuple(
            params.temperature * _cost_of_delay(terms, mean_time) / 10
            for terms in new_terms(instance)
        ),
    )


def _cost_of_delay(terms: Terms, delay: float) -> float:
    """Roughly. A delay touches one term of a maximum, but many of a sum."""
    if not terms.is_sum:
        return delay
    return float(terms.weight.mean() * min(delay * len(terms.weight) / 3, 3 * terms.cap))


class GreedyTeam:
    """An independent search on each thread."""

    def __init__(self, kit: Kit, incumbent: Incumbent, params: GreedyParams, run: Run) -> None:
        self._incumbent, self._run, shop = incumbent, run, kit.instance
        rngs = map(run.thread_rng, range(run.threads))
        self._searches = [new_greedy(kit, params, rng) for rng in rngs]
        steps = 1 + _CELLS_PER_TURN // (shop.operations * (6 + shop.jobs // 8))
        self._turns = [Turn(partial(iterate, each, run.meter), steps) for each in self._searches]
        self.adopt_incumbent()

    def adopt_incumbent(self) -> None:
        for greedy in self._searches:
            greedy.orders[:], greedy.costs[:, :2] = self._incumbent.order, self._incumbent.cost

    def take_turn(self) -> bool:
        """False once the run is over."""
        is_going = self._run.take_turns(self._turns)
        for greedy in self._searches:
            if tuple(greedy.costs[BEST, :2]) < self._incumbent.cost:
                self._incumbent.offer(greedy.orders[BEST])
        return is_going


@kernel
def iterate(greedy: Greedy, meter: Meter, steps: int) -> int:
    """Ruiz and Stützle (2007), also searching the partial order (Dubois-Lacoste et al., 2017)."""
    orders, costs = greedy.orders, greedy.costs
    for taken in range(1, steps + 1):
        copy(orders[CURRENT], orders[TRIAL])
        cost = _rebuild(greedy, orders[TRIAL], meter)
        part = TIE if cost[VALUE] == costs[CURRENT, VALUE] else VALUE
        loss = cost[part] - costs[CURRENT, part]
        if loss <= -greedy.temperatures[part] * math.log(1 - uniform(greedy.rng)):
            copy(orders[TRIAL], orders[CURRENT])
            costs[CURRENT, VALUE], costs[CURRENT, TIE] = cost
        if is_cheaper(cost, (costs[BEST, VALUE], costs[BEST, TIE])):
            copy(orders[TRIAL], orders[BEST])
            costs[BEST, VALUE], costs[BEST, TIE] = cost
            if cost[VALUE] <= meter.target:
                return taken
        if should_pause(meter):
            return taken
    return steps


@inline
def _rebuild(greedy: Greedy, order: Indices, meter: Meter) -> Cost:
    jobs = len(order)
    kept = jobs - greedy.removed
    for last in range(jobs - 1, kept - 1, -1):
        move_item(order, below(greedy.rng, last + 1), last)
    cost = cost_of(greedy.pricer, order[:kept])
    for size in range(kept, jobs + 1):
        if size > kept:
            cost, goal = best_position(greedy.pricer, order[: size - 1], order[size - 1])
            move_item(order, size - 1, goal)
        if size in (kept, jobs):
            cost = descend(greedy.descent, order[:size], cost, greedy.rng, meter)
    return cost
