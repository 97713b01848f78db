"""A tabu walk through N7 and transfers between machines, which can be paused and resumed."""

import math
from typing import NamedTuple

import numpy as np

from shopsched.engines.jobshop.graph import (
    Graph,
    Move,
    apply_move,
    link,
    makespan_of,
    new_graph,
    sort_by_finish,
    trace_critical_path,
    update_finishes,
    update_tails,
)
from shopsched.engines.jobshop.n7_moves import NO_MOVE, choose_move
from shopsched.engines.jobshop.shop import Options, Shop, Solution, reassignable
from shopsched.engines.jobshop.tabu_memory import Memory, forbid_undoing, new_memory
from shopsched.engines.jobshop.transfers import (
    Transfers,
    apply_transfer,
    choose_transfer,
    new_transfers,
    reset_transfers,
)
from shopsched.search.arrays import copy, new_state
from shopsched.search.jit import NEVER, Counts, inline, kernel
from shopsched.search.meter import Meter, should_pause
from shopsched.search.rng import Rng, below

# Places in `Walk.state`: the best makespan since the start, the steps left to beat it, the clock
# of the tabu memory, and the makespan from which the walk is worth its full patience.
RECORD, PATIENCE_LEFT, NOW, PROMISING = range(4)

_UNPROMISING_PATIENCE = 0.3
_STEPS_A_SORT = 256


class WalkRules(NamedTuple):
    """A tenure of 0 is set by the shop's shape."""

    tenure: int
    patience: int


class Walk(NamedTuple):
    shop: Shop
    graph: Graph
    memory: Memory
    transfers: Transfers
    best: Solution
    state: Counts
    rng: Rng
    tenure: int
    patience: int


def new_walk(shop: Shop, options: Options, rules: WalkRules, rng: Rng) -> Walk:
    """A walk that has ended, ready for `set_start`."""
    state = new_state()
    state[RECORD] = NEVER
    return Walk(
        shop=reassignable(shop),
        graph=new_graph(shop),
        memory=new_memory(shop),
        transfers=new_transfers(shop, options),
        best=Solution(reassignable(shop), np.arange(shop.operations, dtype=np.uint32)),
        state=state,
        rng=rng,
        tenure=rules.tenure or usual_tenure(shop),
        patience=rules.patience,
    )


def usual_tenure(shop: Shop, least: int = 11) -> int:
    """Blocks are long where there are many jobs for each machine, and need a longer memory."""
    return min(max(6 * shop.jobs // shop.machines, least), 19)


def set_start(walk: Walk, start: Solution, promising: int = NEVER) -> None:
    """The walk goes on from here, with nothing tabu."""
    walk.state[[RECORD, PATIENCE_LEFT, PROMISING]] = NEVER, walk.patience, promising
    walk.graph.order[:] = start.order
    walk.shop.machine[:], walk.shop.duration[:] = start.shop.machine, start.shop.duration


def best_of(walk: Walk) -> tuple[Solution, int]:
    return Solution(reassignable(walk.best.shop), walk.best.order.copy()), int(walk.state[RECORD])


@inline
def has_ended(walk: Walk) -> bool:
    return bool(walk.state[PATIENCE_LEFT] == 0)


@kernel
def advance(walk: Walk, meter: Meter, steps: int) -> int:
    """Take up to `steps` steps, at least one, and return how many.

    A step evaluates the current solution and moves on. The walk ends when `patience` steps in a
    row bring no record, when no move is left, or at the target.
    """
    shop, graph, state = walk.shop, walk.graph, walk.state
    if state[RECORD] == NEVER:
        link(shop, graph)
        reset_transfers(shop, graph, walk.transfers)
        state[NOW] += walk.tenure + 2
    low, high = 0, shop.operations - 1
    for taken in range(1, steps + 1):
        state[NOW] += 1
        state[PATIENCE_LEFT] -= 1
        update_finishes(shop, graph, low)
        update_tails(shop, graph, high)
        if state[NOW] % _STEPS_A_SORT == 0:
            sort_by_finish(shop, graph)
        makespan = makespan_of(shop, graph)
        if makespan < state[RECORD]:
            share = 1 if makespan <= state[PROMISING] else _UNPROMISING_PATIENCE
            state[RECORD], state[PATIENCE_LEFT] = makespan, math.ceil(share * walk.patience)
            copy(graph.order, walk.best.order)
            copy(shop.machine, walk.best.shop.machine)
            copy(shop.duration, walk.best.shop.duration)
        low, high = _move(walk, trace_critical_path(shop, graph, makespan, walk.rng))
        if low == NO_MOVE or state[RECORD] <= meter.target:
            state[PATIENCE_LEFT] = 0
        if has_ended(walk) or should_pause(meter):
            return taken
    return steps


@inline
def _move(walk: Walk, path_begin: int) -> tuple[int, int]:
    """Make the best move or transfer, and return the positions between which the order changed."""
    shop, graph, rng = walk.shop, walk.graph, walk.rng
    now, record = walk.state[NOW], walk.state[RECORD]
    rank, move = choose_move(shop, graph, path_begin, (walk.memory, now, record, rng))
    if walk.transfers.options.is_flexible:
        rival, chosen = choose_transfer(shop, graph, walk.transfers, path_begin, now, rng)
        if chosen[0] != NO_MOVE and rival < rank + below(rng, 2):
            return apply_transfer(shop, graph, walk.transfers, chosen, now, rng)
    return (NO_MOVE, NO_MOVE) if move[0] == NO_MOVE else make_move(walk, move, now)


@inline
def make_move(walk: Walk, move: Move, now: int) -> tuple[int, int]:
    """As `apply_move`, and forbid undoing it for a random while."""
    least = 1 + walk.tenure // 5
    tenure = least + below(walk.rng, walk.tenure - least + 1)
    forbid_undoing(walk.shop, walk.graph, walk.memory, move, now + 1 + tenure)
    return apply_move(walk.shop, walk.graph, move)
