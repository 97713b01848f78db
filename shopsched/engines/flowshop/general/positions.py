"""Prices one job at 32 positions at once, one a lane, for any objective.

Taillard's acceleration does not carry over to sums, so each lane runs to the end of the order.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopsched.engines.flowshop.costs import TIE, VALUE, Cost, is_cheaper, with_job, with_jobs
from shopsched.engines.flowshop.general.shop import Goal, Shop, changeover_row
from shopsched.engines.flowshop.moves import best_position, cost_of, descend
from shopsched.search.arrays import move_item, new_state
from shopsched.search.jit import Counts, Indices, inline, signed, unsigned
from shopsched.search.lanes import (
    WIDTH,
    LaneRows,
    Lanes,
    load,
    maximum,
    new_lanes,
    splat,
    store,
    where,
    widened,
)
from shopsched.search.meter import UNLIMITED, Meter, is_stopped
from shopsched.search.rng import Rng, below, shuffle

# The jobs that lanes append in one step: the order's own at this position, the one being put in,
# and the one before the first. Then the lanes that take the first, those that take the second, and
# whether lanes still differ at all.
_Choice = tuple[int, int, int, Lanes, Lanes, bool]


class Prefix(NamedTuple):
    """The first `length[0]` jobs of the last order seen, and what holds after k of them.

    `heads[k]` is when they leave each stage, followed by their value and tie.
    """

    jobs: Indices
    length: Counts
    heads: Counts


class Positions(NamedTuple):
    """`best_position` tries at most `most_blocks` blocks of positions, spread over the order.

    It keeps to the last `reach` positions, and takes all before those to stay from call to call.
    """

    shop: Shop
    goal: Goal
    prefix: Prefix
    front: LaneRows
    costs: LaneRows
    lane_numbers: LaneRows
    queue: Indices
    most_blocks: int
    reach: int


def new_positions(shop: Shop, goal: Goal, most_blocks: int, reach: int) -> Positions:
    lane_numbers = new_lanes(1, shop.times.dtype)
    lane_numbers[0] = np.arange(WIDTH)
    heads = np.zeros((shop.jobs + 1, shop.stages + 2), np.int64)
    return Positions(
        shop=shop,
        goal=goal,
        prefix=Prefix(np.zeros(shop.jobs, np.uint32), new_state(), heads),
        front=new_lanes(shop.stages, shop.times.dtype),
        costs=new_lanes(2, goal.value.due.dtype),
        lane_numbers=lane_numbers,
        queue=np.zeros(shop.jobs, np.uint32),
        most_blocks=most_blocks,
        reach=reach,
    )


@cost_of.register(Positions)
def _cost_of(pricer: Positions, order: Indices) -> Cost:
    _follow(pricer.shop, pricer.goal, pricer.prefix, order, 0)
    costs = pricer.prefix.heads[len(order)][pricer.shop.stages :]
    return costs[VALUE], costs[TIE]


@best_position.register(Positions)
def _best_position(pricer: Positions, order: Indices, job: int) -> tuple[Cost, int]:
    best, position = (UNLIMITED, UNLIMITED), 0
    nearest = max(len(order) + 1 - pricer.reach, 0)
    blocks = (len(order) - nearest) // WIDTH + 1
    tried = min(blocks, pricer.most_blocks)
    for number in range(tried):
        first = nearest + number * (blocks - 1) // max(tried - 1, 1) * WIDTH
        price_positions(pricer, order, signed(job), first)
        cost, lane = _cheapest(pricer.costs, len(order) + 1 - first, signed(-1))
        if is_cheaper(cost, best):
            best, position = cost, first + lane
    return best, position


@descend.register(Positions)
def _descend(work: Positions, order: Indices, cost: Cost, rng: Rng, meter: Meter) -> Cost:
    """A job tries the 32 positions around its own, since far moves seldom gain."""
    last, queue = len(order) - 1, work.queue[: len(order)]
    for at in range(len(order)):
        queue[at] = at
    shuffle(rng, queue)
    fruitless = cursor = 0
    while last and fruitless <= last and not is_stopped(meter):
        source, cursor = signed(queue[cursor]), cursor + 1 if cursor < last else 0
        first = max(min(source - WIDTH // 4 - below(rng, WIDTH // 2), last + 1 - WIDTH), 0)
        move_item(order, source, last)
        price_positions(work, order[:last], signed(order[last]), first)
        moved, lane = _cheapest(work.costs, last + 1 - first, source - first)
        fruitless = 0 if is_cheaper(moved, cost) else fruitless + 1
        if not is_cheaper(cost, moved):
            cost, source = moved, first + lane
        move_item(order, last, source)
    return cost


@inline
def price_positions(work: Positions, order: Indices, job: int, first: int) -> None:
    """Fill `costs` for `job` put into `order`, which is not empty, at `first` plus the lane."""
    shop, goal, front = work.shop, work.goal, work.front
    _follow(shop, goal, work.prefix, order[:first], max(len(order) - work.reach, 0))
    heads, lane = work.prefix.heads[first], load(work.lane_numbers, 0)
    for stage in range(shop.stages):
        store(front, stage, splat(front, heads[stage]))
    value = splat(work.costs, heads[shop.stages + VALUE])
    tie = splat(work.costs, heads[shop.stages + TIE])
    earlier = shop.jobs
    previous = signed(order[first - 1]) if first else shop.jobs
    for at in range(first, len(order) + 1):
        own, step = signed(order[min(at, len(order) - 1)]), min(at - first, WIDTH + 1)
        here = splat(front, step)
        # A lane has yet to place the job, places it now, or runs a place behind the order.
        choice = (own, job, previous if at else job, lane > here, lane == here, step <= WIDTH)
        has_just_placed = lane + splat(front, 1) == here
        ends = widened(work.costs, _append(shop, front, choice, earlier, previous, has_just_placed))
        dues, weights = _by_lane(goal.value.due, choice), _by_lane(goal.value.weight, choice)
        value = with_jobs(goal.value, value, dues, weights, ends)
        dues, weights = _by_lane(goal.tie.due, choice), _by_lane(goal.tie.weight, choice)
        tie = with_jobs(goal.tie, tie, dues, weights, ends)
        earlier, previous = previous, own
    store(work.costs, VALUE, value)
    store(work.costs, TIE, tie)


@inline
def _append(
    shop: Shop, front: LaneRows, choice: _Choice, earlier: int, previous: int, follows_job: Lanes
) -> Lanes:
    """Each lane's job goes through the stages. Returns when it ends."""
    own, job, late, takes_own, takes_job, is_mixed = choice
    own_times, job_times, late_times = shop.times[own], shop.times[job], shop.times[late]
    finish, table = _by_lane(shop.release, choice), shop.changeovers
    if not (is_mixed or shop.has_changeovers):
        for stage in range(shop.stages):
            finish = maximum(finish, load(front, stage)) + splat(front, late_times[stage])
            store(front, stage, finish)
        return finish
    to_own = table[changeover_row(shop, previous, own) :]
    to_job = table[changeover_row(shop, previous, job) :]
    to_late = table[changeover_row(shop, earlier, late) :]
    from_job = table[changeover_row(shop, job, late) :]
    for stage in range(shop.stages):
        free = load(front, stage)
        if shop.has_changeovers:
            wait = where(follows_job, splat(front, from_job[stage]), splat(front, to_late[stage]))
            wait = where(takes_job, splat(front, to_job[stage]), wait)
            free += where(takes_own, splat(front, to_own[stage]), wait)
        time = where(takes_job, splat(front, job_times[stage]), splat(front, late_times[stage]))
        finish = maximum(finish, free) + where(takes_own, splat(front, own_times[stage]), time)
        store(front, stage, finish)
    return finish


@inline
def _by_lane(values: NDArray[Any], choice: _Choice) -> Lanes:
    own, job, late, takes_own, takes_job, is_mixed = choice
    lanes = splat(values, values[unsigned(late)])
    if is_mixed:
        lanes = where(takes_job, splat(values, values[unsigned(job)]), lanes)
        lanes = where(takes_own, splat(values, values[unsigned(own)]), lanes)
    return lanes


@inline
def _follow(shop: Shop, goal: Goal, prefix: Prefix, order: Indices, settled: int) -> None:
    """Make `prefix` begin with `order`, working from where they differ, not before `settled`."""
    same, stages = min(settled, prefix.length[0]), shop.stages
    while same < min(len(order), prefix.length[0]) and prefix.jobs[same] == order[same]:
        same += 1
    for at in range(same, len(order)):
        job, before, after = signed(order[at]), prefix.heads[at], prefix.heads[at + 1]
        row = changeover_row(shop, signed(order[at - 1]) if at else shop.jobs, job)
        finish, times, waits = signed(shop.release[job]), shop.times[job], shop.changeovers[row:]
        for stage in range(stages):
            after[stage] = finish = max(finish, before[stage] + waits[stage]) + times[stage]
        after[stages + VALUE] = with_job(goal.value, before[stages + VALUE], job, finish)
        after[stages + TIE] = with_job(goal.tie, before[stages + TIE], job, finish)
        prefix.jobs[at], prefix.length[0] = job, at + 1


@inline
def _cheapest(costs: LaneRows, count: int, skipped: int) -> tuple[Cost, int]:
    """Among the first `count` lanes but one."""
    best, best_lane = (UNLIMITED, UNLIMITED), 0
    for lane in range(min(count, WIDTH)):
        cost = signed(costs[VALUE, lane]), signed(costs[TIE, lane])
        if lane != skipped and is_cheaper(cost, best):
            best, best_lane = cost, lane
    return best, best_lane
