"""Two-point crossover, and ITPX, which tries many pairs of points for the best child (§3.4.1).

A child keeps one parent's genes from point to point, and takes the rest in the other's order.
"""

from typing import NamedTuple

import numpy as np

from shopsched.engines.flowshop.batch import Batch, append_where, clear_front
from shopsched.papers.ihccm.immunity import Immune, is_done, is_record
from shopsched.search.arrays import copy
from shopsched.search.jit import NEVER, Indices, inline, signed
from shopsched.search.lanes import WIDTH, LaneRows, bits, load, new_lanes, splat, where
from shopsched.search.rng import Rng, below, shuffle, two_below

_FEWEST_POINTS, _MOST_POINTS = 5, 10
_LOW, _HIGH = range(2)


class Crosser(NamedTuple):
    batch: Batch
    differing: Indices
    cuts: Indices
    cut_lanes: LaneRows
    place: Indices
    is_improved: bool


def new_crosser(jobs: int, batch: Batch, is_improved: bool) -> Crosser:
    return Crosser(
        batch=batch,
        differing=np.zeros(jobs, np.uint32),
        cuts=np.zeros((2 * (_MOST_POINTS + 1) * jobs, 2), np.uint32),
        cut_lanes=new_lanes(2, batch.front.dtype),
        place=np.zeros(jobs, np.uint32),
        is_improved=is_improved,
    )


@inline
def list_cuts(crosser: Crosser, one: Indices, other: Indices, rng: Rng) -> int:
    """Fill `crosser.cuts` with the pairs of points to try, and return how many."""
    if not crosser.is_improved:
        low, high = two_below(rng, len(one))
        return _add_cut(crosser.cuts, 0, min(low, high), max(low, high))
    points = 0
    for at in range(len(one)):
        crosser.differing[points] = at
        points += one[at] != other[at]
    if points == 0:
        return 0
    first, last = signed(crosser.differing[0]), signed(crosser.differing[points - 1])
    if points >= _FEWEST_POINTS:  # the sampling rule of §4
        shuffle(rng, crosser.differing[:points])
        points = _FEWEST_POINTS + below(rng, min(points, _MOST_POINTS) - _FEWEST_POINTS + 1)
    return cuts_from_points(crosser.differing[:points], first, last, len(one), crosser.cuts)


@inline
def cuts_from_points(points: Indices, first: int, last: int, jobs: int, cuts: Indices) -> int:
    """Steps 2 and 3, for parents that differ from `first` to `last`.

    Outside those the parents agree, so a cut from the chromosome's end starts at them instead.
    """
    count = 0
    for high in range(max(first, 1), last - 1):
        count = _add_cut(cuts, count, first, high)
    for low in range(min(last, jobs - 2), first + 1, -1):
        count = _add_cut(cuts, count, low, last)
    for index in range(len(points)):
        point = signed(points[index])
        for high in range(point + 1, last - 1 if point > 0 else 0):
            count = _add_cut(cuts, count, point, high)
        for low in range(point - 1, first + 1 if point < jobs - 1 else jobs, -1):
            count = _add_cut(cuts, count, low, point)
    return count


@inline
def _add_cut(cuts: Indices, count: int, low: int, high: int) -> int:
    cuts[count, _LOW], cuts[count, _HIGH] = low, high
    return count + 1


@inline
def best_child(
    crosser: Crosser, keeper: Indices, donor: Indices, cuts: int, child: Indices, immune: Immune
) -> int:
    """Write the best of the children of the first `cuts` cuts, and return its makespan."""
    for at in range(len(keeper)):
        crosser.place[keeper[at]] = at
    best, best_cut, is_new_record = NEVER, 0, False
    for first in range(0, cuts, WIDTH):
        count = min(WIDTH, cuts - first)
        _evaluate_cuts(crosser, keeper, donor, crosser.cuts[first : first + count])
        for lane in range(count):
            makespan = signed(crosser.batch.front[len(crosser.batch.front) - 1, lane])
            if best == NEVER or not is_done(immune):
                is_new_record |= is_record(immune, makespan)
                if makespan < best:
                    best, best_cut = makespan, first + lane
        if is_done(immune):
            break
    _write_child(crosser, keeper, donor, crosser.cuts[best_cut], child)
    if is_new_record:
        copy(child, immune.order)
        immune.makespan[0] = best
    return best


@inline
def _evaluate_cuts(crosser: Crosser, keeper: Indices, donor: Indices, cuts: Indices) -> None:
    """Three sweeps, each adding a job to the lanes that want it: before, in and after the cut."""
    batch, lanes = crosser.batch, crosser.cut_lanes
    for lane in range(WIDTH):
        cut = cuts[min(lane, len(cuts) - 1)]
        lanes[_LOW, lane], lanes[_HIGH, lane] = cut[_LOW], cut[_HIGH]
    low, high = load(lanes, _LOW), load(lanes, _HIGH)
    clear_front(batch)
    for sweep in range(3):
        donated = splat(lanes, 0)
        for at in range(len(keeper)):
            job = keeper[at] if sweep == 1 else donor[at]
            place = splat(lanes, crosser.place[job])
            is_donated = (place < low) | (place > high)
            if sweep == 1:
                is_wanted = (place >= low) & (place <= high)
            else:
                is_wanted = is_donated & ((donated < low) if sweep == 0 else (donated >= low))
            donated = where(is_donated, donated + splat(lanes, 1), donated)
            if bits(is_wanted):
                append_where(batch, job, is_wanted)


@inline
def _write_child(
    crosser: Crosser, keeper: Indices, donor: Indices, cut: Indices, child: Indices
) -> None:
    low, high = signed(cut[_LOW]), signed(cut[_HIGH])
    copy(keeper, child)
    at = 0
    for job in donor:
        if not low <= crosser.place[job] <= high:
            child[at if at < low else at + high - low + 1] = job
            at += 1
