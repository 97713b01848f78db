"""Finds the best new position for 32 jobs of one order at once, one a lane."""

from typing import NamedTuple

import numpy as np

from shopsched.engines.flowshop.batch import Batch, choose_job, clear_front, load_chosen_jobs
from shopsched.engines.flowshop.costs import VALUE, Cost
from shopsched.engines.flowshop.line import Line
from shopsched.engines.flowshop.moves import descend
from shopsched.search.arrays import move_item, smallest_at
from shopsched.search.jit import Indices, inline, signed, unsigned
from shopsched.search.lanes import (
    WIDTH,
    LaneRows,
    load,
    maximum,
    new_lanes,
    splat,
    splat_packed,
    store,
    where,
)
from shopsched.search.meter import Meter, is_stopped
from shopsched.search.rng import Rng, below, shuffle

# Rows of `Reinsertion.moves`.
SOURCE, GOAL, MAKESPAN = range(3)


class Reinsertion(NamedTuple):
    batch: Batch
    tails: LaneRows
    moves: LaneRows
    positions: Indices


def new_reinsertion(line: Line, batch: Batch) -> Reinsertion:
    dtype = batch.front.dtype
    tails = new_lanes((line.jobs + 1) * line.stages, dtype)
    return Reinsertion(batch, tails, new_lanes(3, dtype), np.zeros(line.jobs, np.uint32))


@descend.register(Reinsertion)
def _descend(work: Reinsertion, order: Indices, cost: Cost, rng: Rng, meter: Meter) -> Cost:
    moves, positions, makespan = work.moves, work.positions[: len(order)], cost[VALUE]
    for at in range(len(order)):
        positions[at] = at
    shuffle(rng, positions)
    fruitless = cursor = 0
    while fruitless < len(order) and not is_stopped(meter):
        for lane in range(WIDTH):
            moves[SOURCE, lane] = positions[cursor]
            cursor = cursor + 1 if cursor + 1 < len(order) else 0
        price_reinsertions(work, order, below(rng, len(order) + 1))
        lane = smallest_at(moves[MAKESPAN])
        fruitless = 0 if moves[MAKESPAN, lane] < makespan else fruitless + WIDTH
        if moves[MAKESPAN, lane] <= makespan:
            makespan = signed(moves[MAKESPAN, lane])
            move_item(order, signed(moves[SOURCE, lane]), signed(moves[GOAL, lane]))
    return makespan, 0


@inline
def price_reinsertions(work: Reinsertion, order: Indices, pivot: int) -> None:
    """For the position in each lane of `SOURCE`, fill `GOAL` and `MAKESPAN` with the best move.

    This is Taillard's method with the lane's job given no length where it stands. A job never
    stays in place: an order of one job gets a makespan of at least that of any schedule. Among
    equal positions, the last up to `pivot` wins, else the first after it.
    """
    batch, moves, stages = work.batch, work.moves, len(work.batch.front)
    for lane in range(WIDTH):
        choose_job(batch, lane, order[unsigned(moves[SOURCE, lane])])
    load_chosen_jobs(batch)
    _fill_tails(work, order)
    clear_front(batch)
    zero, source = splat(moves, 0), load(moves, SOURCE)
    best, goal = splat(moves, 2**31 - 1), source
    for gap in range(len(order) + 1):
        job, here = order[min(gap, len(order) - 1)], splat(moves, gap)
        is_present = source != here
        head = inserted = makespan = zero
        for stage in range(stages):
            free = load(batch.front, stage)
            inserted = maximum(inserted, free) + load(batch.times, stage)
            makespan = maximum(makespan, inserted + load(work.tails, gap * stages + stage))
            head = maximum(head, free)
            head = where(
                is_present, head + splat_packed(moves, batch.packed_times[job, stage]), head
            )
            store(batch.front, stage, head)
        position = where(source < here, splat(moves, gap - 1), here)
        is_better = ((makespan <= best) if gap <= pivot else (makespan < best)) & (
            position != source
        )
        best, goal = where(is_better, makespan, best), where(is_better, position, goal)
    store(moves, GOAL, goal)
    store(moves, MAKESPAN, best)


@inline
def _fill_tails(work: Reinsertion, order: Indices) -> None:
    tails, stages = work.tails, len(work.batch.front)
    zero, source = splat(tails, 0), load(work.moves, SOURCE)
    for stage in range(stages):
        store(tails, len(order) * stages + stage, zero)
    for at in range(len(order) - 1, -1, -1):
        times, is_present = work.batch.packed_times[order[unsigned(at)]], source != splat(tails, at)
        tail = zero
        for stage in range(stages - 1, -1, -1):
            tail = maximum(tail, load(tails, (at + 1) * stages + stage))
            tail = where(is_present, tail + splat_packed(tails, times[unsigned(stage)]), tail)
            store(tails, at * stages + stage, tail)
