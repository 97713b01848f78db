"""Finds the best new position for 32 jobs at once, for the makespan with changeovers.

Taillard's acceleration carries over (Ruiz and Stützle, 2008). Jobs keep their lanes, in fixed
groups of 32, so that their changeovers from or to any other job are one load.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopsched.engines.flowshop.costs import VALUE, Cost
from shopsched.engines.flowshop.general.shop import Shop, changeover_row
from shopsched.engines.flowshop.moves import descend
from shopsched.engines.flowshop.reinsertion import GOAL, MAKESPAN, SOURCE
from shopsched.search.arrays import fill, move_item, smallest_at
from shopsched.search.jit import Indices, inline, signed, unsigned
from shopsched.search.lanes import WIDTH, LaneRows, load, maximum, new_lanes, splat, store, where
from shopsched.search.meter import Meter, is_stopped
from shopsched.search.rng import Rng, below


class Groups(NamedTuple):
    """`jobs[group, lane]`. `times` has a row by group and stage; the others by kind first."""

    jobs: Indices
    times: LaneRows
    changeovers_to: LaneRows
    changeovers_from: LaneRows


class ChangeoverMoves(NamedTuple):
    """`unpriced` is the largest value of a lane, which no makespan or position reaches."""

    shop: Shop
    groups: Groups
    front: LaneRows
    tails: LaneRows
    moves: LaneRows
    position_of: Indices
    unpriced: int


def new_groups(shop: Shop) -> Groups:
    """The last group is filled up with the first jobs."""
    jobs = np.arange(shop.jobs + -shop.jobs % WIDTH).reshape(-1, WIDTH) % shop.jobs
    table = shop.changeovers.reshape(shop.kinds, shop.kinds, -1)[..., : shop.stages]
    kinds = shop.kind[jobs]
    by_lane = shop.times[jobs], table[:, kinds], table.swapaxes(0, 1)[:, kinds]
    return Groups(jobs.astype(np.uint32), *map(_as_rows, by_lane))


def _as_rows(by_lane_and_stage: NDArray[Any]) -> LaneRows:
    rows = new_lanes(by_lane_and_stage.size // WIDTH, by_lane_and_stage.dtype)
    rows[:] = by_lane_and_stage.swapaxes(-1, -2).reshape(-1, WIDTH)
    return rows


def new_changeover_moves(shop: Shop, groups: Groups) -> ChangeoverMoves:
    dtype = shop.times.dtype
    return ChangeoverMoves(
        shop=shop,
        groups=groups,
        front=new_lanes(shop.stages, dtype),
        tails=new_lanes((shop.jobs + 1) * shop.stages, dtype),
        moves=new_lanes(3, dtype),
        position_of=np.zeros(shop.jobs, np.uint32),
        unpriced=int(np.iinfo(dtype).max),
    )


@descend.register(ChangeoverMoves)
def _descend(work: ChangeoverMoves, order: Indices, cost: Cost, rng: Rng, meter: Meter) -> Cost:
    moves, groups, makespan = work.moves, len(work.groups.jobs), cost[VALUE]
    fruitless, group = 0, below(rng, groups)
    while fruitless < groups and not is_stopped(meter):
        price_group(work, order, group, below(rng, len(order) + 1))
        lane = smallest_at(moves[MAKESPAN])
        fruitless = 0 if moves[MAKESPAN, lane] < makespan else fruitless + 1
        if moves[MAKESPAN, lane] <= makespan:
            makespan = signed(moves[MAKESPAN, lane])
            move_item(order, signed(moves[SOURCE, lane]), signed(moves[GOAL, lane]))
        group = (group + 1) % groups
    return makespan, 0


@inline
def price_group(work: ChangeoverMoves, order: Indices, group: int, pivot: int) -> None:
    """Fill `moves` as `price_reinsertions` does. A job that `order` lacks stays `unpriced`."""
    shop, groups, front, moves = work.shop, work.groups, work.front, work.moves
    stages, table, times = shop.stages, shop.changeovers, groups.times[group * shop.stages :]
    _find_sources(work.position_of, order, groups.jobs[group], moves)
    _fill_tails(shop, work.tails, moves, order)
    zero, one, source = splat(moves, 0), splat(moves, 1), load(moves, SOURCE)
    for stage in range(stages):
        store(front, stage, zero)
    best, goal = splat(moves, work.unpriced), source
    earlier = previous = shop.jobs
    for gap in range(len(order) + 1):
        job, here = signed(order[gap]) if gap < len(order) else shop.jobs, splat(moves, gap)
        is_present, follows_own = source != here, source + one == here
        to_own = groups.changeovers_to[(shop.kind[previous] * len(groups.jobs) + group) * stages :]
        from_own = groups.changeovers_from[(shop.kind[job] * len(groups.jobs) + group) * stages :]
        usual = table[changeover_row(shop, previous, job) :]
        bridging = table[changeover_row(shop, earlier, job) :]
        job_times, tails = shop.times[min(job, shop.jobs - 1)], work.tails[gap * stages :]
        head = inserted = makespan = zero
        for stage in range(stages):
            free = load(front, stage)
            inserted = maximum(inserted, free + load(to_own, stage)) + load(times, stage)
            makespan = maximum(makespan, inserted + load(from_own, stage) + load(tails, stage))
            wait = where(follows_own, splat(moves, bridging[stage]), splat(moves, usual[stage]))
            head = maximum(head, free + wait) + splat(moves, job_times[stage])
            store(front, stage, where(is_present, head, free))
        position = where(source < here, here - one, here)
        is_move = (position != source) & (source < splat(moves, len(order)))
        is_better = is_move & ((makespan <= best) if gap <= pivot else (makespan < best))
        best, goal = where(is_better, makespan, best), where(is_better, position, goal)
        earlier, previous = previous, job
    store(moves, GOAL, goal)
    store(moves, MAKESPAN, best)


@inline
def _find_sources(position_of: Indices, order: Indices, jobs: Indices, moves: LaneRows) -> None:
    fill(position_of, len(order))
    for at in range(len(order)):
        position_of[order[at]] = at
    for lane in range(WIDTH):
        moves[SOURCE, lane] = position_of[jobs[lane]]


@inline
def _fill_tails(shop: Shop, tails: LaneRows, moves: LaneRows, order: Indices) -> None:
    """From each operation's start to the end of the order, without the lane's own job."""
    stages, zero, source = shop.stages, splat(tails, 0), load(moves, SOURCE)
    for stage in range(stages):
        store(tails, len(order) * stages + stage, zero)
    following = later = shop.jobs
    for at in range(len(order) - 1, -1, -1):
        job, row = signed(order[unsigned(at)]), tails[at * stages :]
        is_present, precedes_own = source != splat(tails, at), source == splat(tails, at + 1)
        usual = shop.changeovers[changeover_row(shop, job, following) :]
        bridging = shop.changeovers[changeover_row(shop, job, later) :]
        tail, times = zero, shop.times[job]
        for step in range(stages):
            stage = unsigned(stages - 1 - step)
            after = load(row, stages + stage)
            wait = where(precedes_own, splat(tails, bridging[stage]), splat(tails, usual[stage]))
            tail = maximum(tail, after + wait) + splat(tails, times[stage])
            store(row, stage, where(is_present, tail, after))
        following, later = job, following
