"""The beam's tree for any objective: orders grow from the front (Libralesso et al., 2022).

A node's rows hold when each stage is free, then the fields below, then the unplaced jobs as bits.
Its cost is exact and bounds its children. Its guide, which only ranks, is in floats.
"""

from typing import NamedTuple

import numpy as np

from shopsched.engines.flowshop.beam.shortlist import COUNT, CUTOFF, Shortlist
from shopsched.engines.flowshop.beam.tree import (
    JOBS_PER_WORD,
    decode_child,
    encode_child,
    expand,
    job_bit,
    new_workspace,
    write_child,
    write_root,
)
from shopsched.engines.flowshop.costs import TIE, VALUE, Cost, is_cheaper, with_job, with_jobs
from shopsched.engines.flowshop.general.guide import Floats, Guide, fill_outlook
from shopsched.engines.flowshop.general.shop import Goal, Shop, changeover_row
from shopsched.search.arrays import new_state
from shopsched.search.jit import Counts, inline, signed, unsigned
from shopsched.search.lanes import (
    COLUMNS,
    WIDTH,
    LaneRows,
    Lanes,
    bits,
    load,
    lowest_bit,
    maximum,
    new_lanes,
    splat,
    store,
    to_floats,
    transpose_rows,
    where,
)

# After `VALUE` and `TIE`. `_WASTE` holds the bits of a float: the weighted idle time so far.
_LAST_JOB, _WASTE, _OPEN = range(2, 5)


class Forward(NamedTuple):
    jobs: int
    stages: int
    block_rows: int
    shop: Shop
    goal: Goal
    guide: Guide


class Workspace(NamedTuple):
    """`rows` is where each lane's changeovers begin; `record` the best complete order's cost."""

    rows: Counts
    changeovers: LaneRows
    costs: LaneRows
    guides: LaneRows
    guide_bits: LaneRows
    record: Counts
    outlook: Floats


def new_forward(shop: Shop, goal: Goal, guide: Guide) -> Forward:
    """The times and the costs must be of one type, which the nodes get too."""
    rows = shop.stages + _OPEN + -(-shop.jobs // JOBS_PER_WORD)
    return Forward(shop.jobs, shop.stages, rows, shop, goal, guide)


@new_workspace.register(Forward)
def _new_workspace(tree: Forward, dtype: type) -> Workspace:
    guides = new_lanes(1, np.float32)
    return Workspace(
        rows=np.zeros(WIDTH, np.int64),
        changeovers=new_lanes(tree.shop.row_length, dtype),
        costs=new_lanes(2, dtype),
        guides=guides,
        guide_bits=guides.view(np.int32),
        record=new_state(),
        outlook=np.zeros(tree.jobs, np.float32),
    )


@write_root.register(Forward)
def _write_root(tree: Forward, block: LaneRows) -> None:
    for row in range(tree.block_rows):
        block[row, 0] = 0
    block[tree.stages + _LAST_JOB, 0] = tree.jobs
    for job in range(tree.jobs):
        block[tree.stages + _OPEN + job // JOBS_PER_WORD, 0] |= job_bit(job)


@write_child.register(Forward)
def _write_child(tree: Forward, parents: LaneRows, code: int, block: LaneRows, lane: int) -> None:
    parent, job, _ = decode_child(tree.jobs, code)
    shop, source = tree.shop, parents[parent // WIDTH * tree.block_rows :]
    source_lane, lane, fields = unsigned(parent % WIDTH), unsigned(lane), block[tree.stages :]
    for row in range(tree.block_rows - tree.stages):
        fields[row, lane] = source[unsigned(tree.stages + row), source_lane]
    waits = shop.changeovers[changeover_row(shop, signed(fields[_LAST_JOB, lane]), job) :]
    weights, times = tree.guide.stage_weights, shop.times[job]
    finish, waste = signed(shop.release[job]), np.int32(fields[_WASTE, lane]).view(np.float32)
    for stage in range(tree.stages):
        free = source[stage, source_lane]
        start = max(finish, free + waits[stage])
        waste += weights[stage] * np.float32(start - free)
        block[stage, lane] = finish = start + times[stage]
    fields[VALUE, lane] = with_job(tree.goal.value, signed(fields[VALUE, lane]), job, finish)
    fields[TIE, lane] = with_job(tree.goal.tie, signed(fields[TIE, lane]), job, finish)
    fields[_LAST_JOB, lane], fields[_WASTE, lane] = job, np.float32(waste).view(np.int32)
    fields[_OPEN + job // JOBS_PER_WORD, lane] ^= job_bit(job)


@expand.register(Forward)
def _expand(
    tree: Forward,
    work: Workspace,
    block: LaneRows,
    nodes: tuple[int, int],
    search: tuple[int, Cost, float],
    shortlist: Shortlist,
) -> None:
    depth, incumbent, weight = search
    fields, guides, goal = block[tree.stages :], work.guides, tree.goal
    outlook, weights = work.outlook, tree.guide.stage_weights
    if nodes[0] == 0:
        fill_outlook(tree.guide, goal.value, depth, outlook)
    idle_weight = splat(guides, weight * tree.guide.idle_weights[depth])
    for lane in range(nodes[1]):
        work.guide_bits[0, lane] = fields[_WASTE, lane]
    past = idle_weight * load(guides, 0) + _outlook_of_unplaced(fields, outlook)
    for job in range(tree.jobs):
        survivors = bits(_is_open(fields, job)) & ((1 << nodes[1]) - 1)
        if survivors == 0:
            continue
        if tree.shop.has_changeovers:
            _load_changeovers(tree.shop, work, fields[_LAST_JOB][: nodes[1]], job)
        ends, waste = _append(tree.shop, block, work.changeovers, weights, job)
        due, job_weight = splat(block, goal.value.due[job]), splat(block, goal.value.weight[job])
        value = with_jobs(goal.value, load(fields, VALUE), due, job_weight, ends)
        guide = past - splat(guides, outlook[job]) + to_floats(value) + idle_weight * waste
        # Floats that are not negative sort as their bits do.
        store(guides, 0, maximum(guide, splat(guides, 0)))
        cutoff = splat(work.guide_bits, shortlist.state[CUTOFF] >> 32)
        survivors &= bits(load(work.guide_bits, 0) < cutoff)
        if survivors:
            due, job_weight = splat(block, goal.tie.due[job]), splat(block, goal.tie.weight[job])
            store(work.costs, VALUE, value)
            store(work.costs, TIE, with_jobs(goal.tie, load(fields, TIE), due, job_weight, ends))
            children = (tree.jobs, nodes[0], job, survivors)
            _enlist(work, children, incumbent, depth == tree.jobs - 1, shortlist)


@inline
def _is_open(fields: LaneRows, job: int) -> Lanes:
    word = load(fields, _OPEN + job // JOBS_PER_WORD)
    return (word & splat(fields, job_bit(job))) != splat(fields, 0)


@inline
def _outlook_of_unplaced(fields: LaneRows, outlook: Floats) -> Lanes:
    total = splat(outlook, 0)
    for job in range(len(outlook)):
        total = where(_is_open(fields, job), total + splat(outlook, outlook[job]), total)
    return total


@inline
def _load_changeovers(shop: Shop, work: Workspace, last_jobs: LaneRows, job: int) -> None:
    for lane in range(len(last_jobs)):
        work.rows[lane] = changeover_row(shop, signed(last_jobs[lane]), job)
    for column in range(0, shop.row_length, COLUMNS):
        transpose_rows(shop.changeovers, work.rows, column, work.changeovers)


@inline
def _append(
    shop: Shop, block: LaneRows, changeovers: LaneRows, weights: Floats, job: int
) -> tuple[Lanes, Lanes]:
    """When `job` would end after each node, and the weighted idle time that it would add."""
    finish, waste, times = splat(block, shop.release[job]), splat(weights, 0), shop.times[job]
    for stage in range(shop.stages):
        free = load(block, stage)
        start = maximum(finish, free + load(changeovers, stage) if shop.has_changeovers else free)
        waste += splat(weights, weights[stage]) * to_floats(start - free)
        finish = start + splat(block, times[stage])
    return finish, waste


@inline
def _enlist(
    work: Workspace,
    children: tuple[int, int, int, int],
    incumbent: Cost,
    is_complete: bool,
    shortlist: Shortlist,
) -> None:
    """Of complete orders only the cheapest is kept, as floats might not tell them apart."""
    jobs, first_node, job, lanes = children
    count = shortlist.state[COUNT]
    while lanes:
        lane = unsigned(lowest_bit(lanes))
        lanes &= lanes - 1
        cost = signed(work.costs[VALUE, lane]), signed(work.costs[TIE, lane])
        if not is_cheaper(cost, incumbent):
            continue
        if is_complete:
            if count and not is_cheaper(cost, (work.record[VALUE], work.record[TIE])):
                continue
            work.record[VALUE], work.record[TIE], count = cost[VALUE], cost[TIE], 0
        code = encode_child(jobs, first_node + lane, job, 0)
        shortlist.keys[unsigned(count)] = signed(work.guide_bits[0, lane]) << 32 | code
        count += 1
    shortlist.state[COUNT] = count
