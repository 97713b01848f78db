"""The steps of a walk. Every schedule on the way is offered to the archive.

A walk's score is its longest path plus the cost of its assignment. It ends when that stalls.
"""

import math

from shopsched.engines.jobshop.graph import (
    link,
    makespan_of,
    trace_critical_path,
    update_finishes,
    update_tails,
)
from shopsched.engines.jobshop.n7_moves import NO_MOVE, choose_move
from shopsched.engines.jobshop.tabu_walk import Walk, make_move
from shopsched.engines.jobshop.transfers import apply_transfer, best_gap, reset_transfers, rewind
from shopsched.engines.pareto.aiming import aim, start_from
from shopsched.engines.pareto.archive import admit, find_cover
from shopsched.engines.pareto.plant import measure
from shopsched.engines.pareto.pricing import (
    COST,
    NO_TRANSFER,
    Assignment,
    cheapest_drawn,
    choose_priced_transfer,
    take_option,
)
from shopsched.engines.pareto.scout import DOORKEEPER, KICKS, NOW, PATIENCE, PATIENCE_LEFT, Scout
from shopsched.search.jit import Indices, inline, kernel, signed, unsigned
from shopsched.search.meter import UNLIMITED, Meter, should_pause
from shopsched.search.rng import below, uniform

# Options drawn at each step, in search of a saving away from the critical path.
_SAMPLE = 8
_LEAST_PATIENCE = 10
_PATIENCE_AN_OPERATION = 10
_MOST_KICKS = 3


@kernel
def advance(scout: Scout, meter: Meter, steps: int) -> int:
    """Take up to `steps` steps, at least one, over as many walks as fit. Returns how many."""
    walk, assignment, state, record = scout.walk, scout.assignment, scout.state, scout.record
    shop, graph, front, rng = walk.shop, walk.graph, scout.front, walk.rng
    low, high = 0, shop.operations - 1
    for taken in range(1, steps + 1):
        if state[PATIENCE_LEFT] <= 0:
            member = aim(scout.compass, front, assignment.prices, shop.duration, rng)
            genes = front.genes[front.slot[member]]
            start_from(genes, shop, graph.order, walk.transfers.options, assignment, rng)
            link(shop, graph)
            reset_transfers(shop, graph, walk.transfers)
            # Short walks fill in the front, and the rare long ones move it.
            span = 1 + _PATIENCE_AN_OPERATION * shop.operations / _LEAST_PATIENCE
            state[PATIENCE] = state[PATIENCE_LEFT] = int(_LEAST_PATIENCE * span ** uniform(rng))
            state[KICKS], record[0] = below(rng, _MOST_KICKS + 1), math.inf
            state[NOW] += walk.tenure + 2
            low, high = 0, shop.operations - 1
        state[NOW] += 1
        state[PATIENCE_LEFT] -= 1
        update_finishes(shop, graph, low)
        update_tails(shop, graph, high)
        measure(scout.plant, graph.finish, assignment.load, scout.values)
        state[DOORKEEPER] = find_cover(front, scout.values, state[DOORKEEPER])
        if state[DOORKEEPER] < 0:
            _write_real_order(graph.order, scout.genes)
            admit(scout.found, scout.genes, scout.values)
        length, is_kick = makespan_of(shop, graph), state[KICKS] > 0
        state[KICKS] -= is_kick
        if length + assignment.prices[COST] < record[0] - 1e-6 and not is_kick:
            record[0], state[PATIENCE_LEFT] = length + assignment.prices[COST], state[PATIENCE]
        aspiration = int(max(0, min(record[0] - assignment.prices[COST], length)))
        low, high = _move(walk, assignment, length, aspiration, state[NOW], is_kick)
        if low == NO_MOVE:
            state[PATIENCE_LEFT] = 0
        if should_pause(meter):
            return taken
    return steps


@inline
def _write_real_order(order: Indices, genes: Indices) -> None:
    at = 0
    for operation in order:
        if 2 * operation < len(genes):
            genes[unsigned(at)] = operation
            at += 1


@inline
def _move(
    walk: Walk, assignment: Assignment, length: int, aspiration: int, now: int, is_kick: bool
) -> tuple[int, int]:
    """A kick, or a saving that costs no time, is taken at once; else the best-ranked move."""
    shop, graph, transfers, rng = walk.shop, walk.graph, walk.transfers, walk.rng
    options, draws = transfers.options, 1 if is_kick else _SAMPLE
    cost, option = cheapest_drawn(assignment, options, transfers.tabu_until, now, draws, rng)
    rank, chosen = math.inf, NO_TRANSFER
    if cost < (math.inf if is_kick else 0):
        operation = assignment.option_operation[option]
        rewind(shop, graph, transfers)
        around, before, after = best_gap(shop, graph, transfers, operation, options.machine[option])
        if around < UNLIMITED:
            rank = -math.inf if is_kick else max(around + options.duration[option], length) + cost
            chosen = (signed(operation), option, before, after)
    if rank >= length:
        begin = trace_critical_path(shop, graph, length, rng)
        own, critical = choose_priced_transfer(shop, graph, transfers, assignment, begin, now, rng)
        rival, move = choose_move(shop, graph, begin, (walk.memory, now, aspiration, rng))
        if move[0] != NO_MOVE and rival <= min(rank, own):
            return make_move(walk, move, now)
        chosen = critical if own < rank else chosen
    if chosen[0] == NO_MOVE:
        return NO_MOVE, NO_MOVE
    take_option(assignment, options, chosen[1])
    return apply_transfer(shop, graph, transfers, chosen, now, rng)
