"""Simulated annealing on the graph, which can be paused and resumed."""

import math
from typing import NamedTuple

from shopsched.engines.realshop.goals import LARGEST, SUM, Goal, aim, energy_at, value_of
from shopsched.engines.realshop.graph import Node, Nodes, Shop, is_movable
from shopsched.engines.realshop.moves import Mover, plan_move
from shopsched.engines.realshop.trial import (
    TIMINGS,
    Trial,
    begin,
    relocate,
    settle,
    take_back,
)
from shopsched.search.arrays import copy, fill
from shopsched.search.jit import Counts, Indices, inline, kernel, signed, unsigned
from shopsched.search.meter import Meter, should_pause
from shopsched.search.rng import below, uniform

# Places in `Walk.state`: the score of `best`, and the number of critical operations.
VALUE, TIE, CRITICAL = range(3)

# In timings for each node: how long prices may go stale, and on large shops a record unsaved.
_SURVEY_PAUSE, _RECORD_PAUSE = 4, 0.25
_LARGE = 500
# The share of moves that start from any operation, and so make room for the critical ones.
_WILD = 0.25


class Aims(NamedTuple):
    """While `is_breaking_ties` the energy is the second goal's, and the first may not get worse.

    `stretch` is the clock time that a tick of work takes.
    """

    first: Goal
    second: Goal
    is_breaking_ties: bool
    saturation: float
    stretch: float


class Walk(NamedTuple):
    nodes: Nodes
    best: Nodes
    trial: Trial
    mover: Mover
    movable: Indices
    critical: Indices
    state: Counts


@kernel
def anneal(shop: Shop, walk: Walk, aims: Aims, temperature: float, meter: Meter, steps: int) -> int:
    """Try up to so many moves. Returns how many."""
    nodes, trial, mover, rng = walk.nodes, walk.trial, walk.mover, walk.mover.rng
    goal = aims.second if aims.is_breaking_ties else aims.first
    step, above_record, is_stale, may_be_record = 0, 0.0, True, True
    trial.counts[TIMINGS] = survey_due = record_due = 0
    while True:
        work = trial.counts[TIMINGS]
        is_ending = step == steps or (step > 0 and should_pause(meter))
        if is_ending or (may_be_record and work >= record_due):
            above_record, may_be_record = _keep_if_record(shop, walk, aims, goal), False
            record_due = work + int(_RECORD_PAUSE * shop.size) * (shop.size > _LARGE)
            if is_ending:
                return step
        if is_stale and work >= survey_due:
            _survey(shop, walk, aims)
            survey_due, is_stale = work + _SURVEY_PAUSE * shop.size, False
        step += 1
        count = plan_move(shop, nodes, mover, _draw_operation(walk), _draw_kind(mover))
        if count == 0:
            continue
        begin(shop, trial)
        for row in mover.plan[:count]:
            relocate(shop, nodes, trial, unsigned(row[0]), row[1], unsigned(row[2]))
        allowed = -temperature * math.log(1 - uniform(rng))
        rise = settle(shop, nodes, trial, allowed, aims.saturation)
        if rise > allowed or (
            aims.is_breaking_ties and value_of(shop, nodes, aims.first) > walk.state[VALUE]
        ):
            take_back(shop, nodes, trial)
            continue
        above_record, is_stale = above_record + rise, True
        may_be_record |= rise < 0 and (goal.kind != SUM or above_record < 0)


@inline
def _draw_operation(walk: Walk) -> int:
    rng, critical = walk.mover.rng, walk.state[CRITICAL]
    if critical > 0 and uniform(rng) >= _WILD:
        return signed(walk.critical[below(rng, critical)])  # type: ignore[no-any-return]
    return signed(walk.movable[below(rng, len(walk.movable))])  # type: ignore[no-any-return]


@inline
def _draw_kind(mover: Mover) -> int:
    draw, kind = uniform(mover.rng), 0
    for share in mover.shares:
        kind += draw >= share
    return kind


@inline
def _keep_if_record(shop: Shop, walk: Walk, aims: Aims, goal: Goal) -> float:
    """Returns by how much the goal's value is above its record.

    A largest lateness gets its energy from all jobs that stand in the way of a new record.
    """
    nodes, state = walk.nodes, walk.state
    score = (value_of(shop, nodes, aims.first), value_of(shop, nodes, aims.second))
    if score < (state[VALUE], state[TIE]):
        state[VALUE], state[TIE] = score
        copy(nodes, walk.best)
    record = state[TIE] if aims.is_breaking_ties else state[VALUE]
    aim(shop, nodes, goal, record - 1 if goal.kind == LARGEST else 0)
    return float(score[1 if aims.is_breaking_ties else 0] - record)


@inline
def _survey(shop: Shop, walk: Walk, aims: Aims) -> None:
    """Sort the nodes by their ends, and price them along the critical paths of the late jobs."""
    nodes, order, price = walk.nodes, walk.trial.by_position, walk.trial.price
    _sort_by_end(nodes, order)
    fill(price, 0.0)
    count = 0
    for place in range(shop.size - 1, -1, -1):
        number = order[unsigned(place)]
        node = nodes[number]
        node.position = place
        if node.weight and node.end > node.due:
            now = energy_at(node, node.end, aims.saturation)
            price[number] += aims.stretch * (energy_at(node, node.end + 1, aims.saturation) - now)
        if price[number] > 0:
            is_queued = nodes[node.prev].used + node.setup + node.duration == node.used
            price[node.prev if is_queued else _awaited(shop, nodes, node)] += price[number]
            walk.critical[count] = number
            count += is_movable(node) and (is_queued or node.stop_choice > node.first_choice + 1)
    walk.state[CRITICAL] = count


@inline
def _sort_by_end(nodes: Nodes, order: Indices) -> None:
    """By insertion, as little has changed since the last time."""
    for place in range(1, len(order)):
        number, at = order[place], place
        while at > 0 and nodes[order[unsigned(at - 1)]].end > nodes[number].end:
            order[unsigned(at)] = order[unsigned(at - 1)]
            at -= 1
        order[unsigned(at)] = number


@inline
def _awaited(shop: Shop, nodes: Nodes, node: Node) -> int:
    """The predecessor that makes it ready last; none if its release does."""
    cause, latest = signed(node.job_prev), nodes[node.job_prev].end + node.lag
    for link in shop.links[node.first_in : node.stop_in]:
        if nodes[link.node].end + link.lag > latest:
            cause, latest = link.node, nodes[link.node].end + link.lag
    return cause if latest >= node.release else len(nodes) - 1
