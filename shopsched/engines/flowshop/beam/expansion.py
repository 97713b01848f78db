"""Bounds and ranks the children of a block of nodes."""

from typing import NamedTuple

import numpy as np

from shopsched.engines.flowshop.beam.nodes import (
    Sides,
    free_row,
    idle_row,
    open_row,
)
from shopsched.engines.flowshop.beam.shortlist import COUNT, CUTOFF, Shortlist
from shopsched.engines.flowshop.beam.tree import encode_child, expand, job_bit, new_workspace
from shopsched.engines.flowshop.costs import Cost
from shopsched.search.jit import Indices, inline, signed, unsigned
from shopsched.search.lanes import (
    WIDTH,
    LaneRows,
    Lanes,
    bits,
    load,
    lowest_bit,
    maximum,
    new_lanes,
    rough_reciprocal,
    splat,
    splat_packed,
    store,
    to_floats,
    where,
)


class Workspace(NamedTuple):
    """`behind[side, stage]` is the work that follows a child's start: unplaced jobs, other side."""

    behind: LaneRows
    bounds: LaneRows
    live_jobs: Indices
    lane_numbers: LaneRows
    free: LaneRows
    busy: LaneRows
    guides: LaneRows
    guide_bits: LaneRows


@new_workspace.register(Sides)
def _new_workspace(sides: Sides, dtype: type) -> Workspace:
    lane_numbers, guides = new_lanes(1, dtype), new_lanes(1, np.float32)
    lane_numbers[0] = np.arange(WIDTH)
    return Workspace(
        behind=new_lanes(2 * sides.stages, dtype),
        bounds=new_lanes(2 * sides.jobs, dtype),
        live_jobs=np.zeros(sides.jobs, np.uint32),
        lane_numbers=lane_numbers,
        free=new_lanes(sides.stages, np.float32),
        busy=new_lanes(sides.stages, np.float32),
        guides=guides,
        guide_bits=guides.view(np.int32),
    )


@expand.register(Sides)
def _expand(
    sides: Sides,
    work: Workspace,
    block: LaneRows,
    nodes: tuple[int, int],
    search: tuple[int, Cost, float],
    shortlist: Shortlist,
) -> None:
    """Each node branches on one side.

    A child is ranked by its bound plus its weighted idleness, which counts for less as the schedule
    fills up.
    """
    depth, (incumbent, _), weight = search
    fading_weight = splat(work.free, weight * (1 - (depth + 1) / sides.jobs))
    live, is_back = _bound_children(sides, work, block, nodes[1], incumbent)
    if depth < 2:
        is_back = splat(block, depth) > splat(block, 0)
    other_idleness = _face_chosen_side(sides, work, block, is_back)
    limit, count = splat(block, incumbent), shortlist.state[COUNT]
    for index in range(live):
        bound = where(is_back, load(work.bounds, 2 * index + 1), load(work.bounds, 2 * index))
        if bits(bound < limit) == 0:
            continue
        job = signed(work.live_jobs[index])
        idleness = other_idleness + _idleness_with(sides, work, job, is_back)
        store(work.guides, 0, to_floats(bound) + fading_weight * idleness)
        survivors = bits((bound < limit) & _is_within_cutoff(work, shortlist))
        while survivors:
            lane = lowest_bit(survivors)
            survivors &= survivors - 1
            code = encode_child(sides.jobs, nodes[0] + lane, job, bits(is_back) >> lane & 1)
            shortlist.keys[unsigned(count)] = (
                signed(work.guide_bits[0, unsigned(lane)]) << 32 | code
            )
            count += 1
    shortlist.state[COUNT] = count


@inline
def _bound_children(
    sides: Sides, work: Workspace, block: LaneRows, count: int, incumbent: int
) -> tuple[int, Lanes]:
    """Fill `live_jobs` and `bounds`. Returns how many jobs, and the lanes that branch backward.

    A node branches on the side with fewer children under the incumbent, then with less slack.
    """
    _fill_behind(sides, work, block)
    zero, limit, stages = splat(block, 0), splat(block, incumbent), sides.stages
    is_node = load(work.lane_numbers, 0) < splat(block, count)
    no_slack, one = splat(work.free, 0), splat(work.free, 1)
    extra_children = extra_slack = no_slack
    live = 0
    for job in range(sides.jobs):
        is_open = is_node & (
            (load(block, open_row(sides, job)) & splat(block, job_bit(job))) != zero
        )
        if bits(is_open) == 0:
            continue
        front = back = front_bound = back_bound = zero
        for stage in range(stages):
            front = maximum(front, load(block, stage))
            back = maximum(back, load(block, stages + stage))
            front_bound = maximum(front_bound, front + load(work.behind, stage))
            back_bound = maximum(back_bound, back + load(work.behind, stages + stage))
            front += splat_packed(block, sides.packed_times[0, job, stage])
            back += splat_packed(block, sides.packed_times[1, job, stage])
        front_bound = where(is_open & (front_bound < limit), front_bound, limit)
        back_bound = where(is_open & (back_bound < limit), back_bound, limit)
        store(work.bounds, 2 * live, front_bound)
        store(work.bounds, 2 * live + 1, back_bound)
        work.live_jobs[live] = job
        live += 1
        extra_children += where(front_bound < limit, one, no_slack) - where(
            back_bound < limit, one, no_slack
        )
        extra_slack += to_floats(back_bound) - to_floats(front_bound)
    return live, where(extra_children == no_slack, extra_slack, extra_children) > no_slack


@inline
def _fill_behind(sides: Sides, work: Workspace, block: LaneRows) -> None:
    """A stage's load, less what this side has done, plus what the other side has lost."""
    for side in range(2):
        for stage in range(sides.stages):
            done = load(block, free_row(sides, side) + stage) - load(
                block, idle_row(sides, side) + stage
            )
            lost = load(block, idle_row(sides, 1 - side) + sides.stages - 1 - stage)
            behind = splat(block, sides.load[side, stage]) - done + lost
            store(work.behind, side * sides.stages + stage, behind)


@inline
def _face_chosen_side(sides: Sides, work: Workspace, block: LaneRows, is_back: Lanes) -> Lanes:
    """Fill `free` and `busy` from each lane's side, and return its other side's idleness."""
    idleness = splat(work.free, 0)
    for stage in range(sides.stages):
        front_free = to_floats(load(block, free_row(sides, 0) + stage))
        back_free = to_floats(load(block, free_row(sides, 1) + stage))
        front_idle = to_floats(load(block, idle_row(sides, 0) + stage))
        back_idle = to_floats(load(block, idle_row(sides, 1) + stage))
        store(work.free, stage, where(is_back, back_free, front_free))
        store(work.busy, stage, where(is_back, back_free - back_idle, front_free - front_idle))
        free, idle = where(is_back, front_free, back_free), where(is_back, front_idle, back_idle)
        idleness += idle * rough_reciprocal(free)
    return idleness


@inline
def _idleness_with(sides: Sides, work: Workspace, job: int, is_back: Lanes) -> Lanes:
    """The share of its time that each stage has stood idle once `job` is added, summed."""
    finish = idleness = splat(work.free, 0)
    for stage in range(sides.stages):
        forward = splat(work.free, sides.real_times[0, unsigned(job), stage])
        backward = splat(work.free, sides.real_times[1, unsigned(job), stage])
        start = maximum(finish, load(work.free, stage))
        finish = start + where(is_back, backward, forward)
        idleness += (start - load(work.busy, stage)) * rough_reciprocal(finish)
    return idleness


@inline
def _is_within_cutoff(work: Workspace, shortlist: Shortlist) -> Lanes:
    """Floats that are not negative sort as their bits do."""
    return load(work.guide_bits, 0) < splat(work.guide_bits, shortlist.state[CUTOFF] >> 32)
