"""A tabu walk through N7 that can be paused and taken up again."""

from typing import NamedTuple

import numpy as np

from shopsched.jobshop.graph import (
    Graph,
    apply_move,
    link,
    makespan_of,
    new_graph,
    trace_critical_path,
    update_finishes,
    update_tails,
)
from shopsched.jobshop.memory import Memory, forbid_undoing, new_memory
from shopsched.jobshop.n7 import NO_MOVE, choose_move
from shopsched.jobshop.shop import Shop
from shopsched.search.arrays import copy
from shopsched.search.jit import NEVER, Counts, Indices, inline
from shopsched.search.meter import Meter, should_pause
from shopsched.search.rng import Rng, below

# Places in `Walk.state`: the best makespan since the start, the steps left to beat it, and the
# clock of the tabu memory.
RECORD, PATIENCE_LEFT, NOW = range(3)


class Walk(NamedTuple):
    graph: Graph
    memory: Memory
    best_order: Indices
    state: Counts
    rng: Rng
    tenure: int
    patience: int


def new_walk(shop: Shop, rng: Rng, tenure: int, patience: int) -> Walk:
    """A walk that has ended, ready for `start_walk`. A tenure of 0 is set by the shop's shape."""
    # Blocks are long where there are many jobs for each machine, and need a longer memory.
    tenure = tenure or min(max(6 * shop.jobs // shop.machines, 8), 19)
    state = np.zeros(16, np.int64)
    state[RECORD] = NEVER
    best_order = np.arange(shop.operations, dtype=np.uint32)
    return Walk(new_graph(shop), new_memory(shop), best_order, state, rng, tenure, patience)


@inline
def start_walk(shop: Shop, walk: Walk) -> None:
    """Start from `walk.graph.order`, with nothing tabu."""
    link(shop, walk.graph)
    walk.state[RECORD] = NEVER
    walk.state[PATIENCE_LEFT] = walk.patience
    walk.state[NOW] += walk.tenure + 2


def steps_per_turn(shop: Shop) -> int:
    """Some twenty milliseconds' worth."""
    return 1 + 4_000_000 // (shop.operations + 100)


@inline
def draw_tenure(tenure: int, rng: Rng) -> int:
    """The number of steps after which an arc may be restored."""
    least = 1 + tenure // 5
    return 1 + least + below(rng, tenure - least + 1)


@inline
def has_ended(walk: Walk) -> bool:
    return bool(walk.state[PATIENCE_LEFT] == 0)


@inline
def advance(shop: Shop, walk: Walk, steps: int, meter: Meter) -> int:
    """Take up to `steps` steps, at least one, and return how many.

    A step evaluates the current solution and moves on. The walk ends when `patience` steps in a
    row bring no record, when no move is left, or at the target.
    """
    graph, state, rng = walk.graph, walk.state, walk.rng
    record, patience_left, now = state[RECORD], state[PATIENCE_LEFT], state[NOW]
    low, high = 0, shop.operations - 1
    taken = 0
    while taken < steps and patience_left > 0:
        taken += 1
        now += 1
        patience_left -= 1
        update_finishes(shop, graph, low)
        update_tails(shop, graph, high)
        makespan = makespan_of(shop, graph)
        if makespan < record:
            record, patience_left = makespan, walk.patience
            copy(graph.order, walk.best_order)
        path_begin = trace_critical_path(shop, graph, makespan, rng)
        _, move = choose_move(shop, graph, path_begin, (walk.memory, now, record, rng))
        if move[0] == NO_MOVE or record <= meter.target:
            patience_left = 0
            break
        forbid_undoing(shop, graph, walk.memory, move, now + draw_tenure(walk.tenure, rng))
        low, high = apply_move(shop, graph, move)
        if should_pause(meter):
            break
    state[RECORD], state[PATIENCE_LEFT], state[NOW] = record, patience_left, now
    return taken
