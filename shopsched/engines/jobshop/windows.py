"""Stretches of a solution's order as shops of their own, whose tabu steps are cheap.

What lies before a window releases its jobs and machines, and what lies behind gives them tails.
So a window's makespan is the longest path of the whole shop that passes through it.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from shopsched.engines.jobshop.shop import (
    Options,
    Shop,
    Solution,
    centred_finishes,
    lay_out,
    mirrored,
)
from shopsched.engines.jobshop.tabu_walk import Walk, WalkRules, new_walk, set_start
from shopsched.model.precedence import spread
from shopsched.search.jit import Indices, Times
from shopsched.search.rng import Rng


class Front(NamedTuple):
    """The finishes of the operations laid out so far, and when each machine is then free.

    Laid out from the back of the mirrored shop, these are tails.
    """

    shop: Shop
    time: Times
    on_machine: Times

    def extend(self, order: Indices) -> None:
        lay_out(self.shop, order.copy(), self.time, self.on_machine)


class Window(NamedTuple):
    """`stretch` is a view of the whole shop's order; `operations` and `machines` give its numbers.

    The times are for the sentinels of the jobs, and then of the machines.
    """

    start: Solution
    options: Options
    stretch: Indices
    operations: Indices
    machines: Indices
    releases: Times
    tails: Times


class Timing(NamedTuple):
    """A solution whose order goes by time, with each operation in the middle of its slack."""

    solution: Solution
    makespan: int
    finish: Times


def timed(solution: Solution) -> Timing:
    shop, order = solution
    finish = centred_finishes(solution)
    by_time = order[(finish[order] - shop.duration[order] / 2).argsort(kind="stable")]
    return Timing(Solution(shop, by_time), int(finish[:-1].max()), finish)


def sweep(timing: Timing, options: Options, cuts: list[int]) -> Iterator[Window]:
    """The windows between these places of the order. Each must be `put_back` before the next.

    Whatever lies outside the cuts keeps its times, so sweeps of separate stretches can run side
    by side, and their gains add up.
    """
    shop, order = timing.solution
    options = options._replace(begin=options.begin.astype(np.int64))
    heads = _fixed_front(shop, timing.finish, order[: cuts[0]])
    rest = np.int32(timing.makespan) - timing.finish + shop.duration
    tails = _fixed_front(mirrored(shop), rest, order[cuts[-1] :])
    stretches, exits = [order[begin:end] for begin, end in pairwise(cuts) if begin < end], []
    for stretch in reversed(stretches):
        machines = np.unique(options.machine[spread(options.begin, stretch)])
        exits.append((machines, tails.on_machine[machines]))
        tails.extend(stretch[::-1])
    for stretch, (machines, machine_tails) in zip(stretches, reversed(exits), strict=True):
        yield _window(stretch, options, machines, heads, tails.time, machine_tails)
        heads.extend(stretch)


def _fixed_front(shop: Shop, times: Times, done: Indices) -> Front:
    front = Front(shop, np.zeros_like(times), np.zeros(shop.machines, np.int32))
    front.time[done] = times[done]
    np.maximum.at(front.on_machine, shop.machine[done], times[done])
    return front


def _window(
    stretch: Indices, options: Options, machines: Indices, heads: Front, tail: Times, exits: Times
) -> Window:
    whole, operations = heads.shop, np.sort(stretch)
    count, is_first = len(stretch), np.diff(whole.job[operations], prepend=-1) != 0
    first = np.flatnonzero(is_first)
    last, jobs = np.append(first[1:], count) - 1, len(first)
    sentinels = 1 + jobs + len(machines)

    def padded(values: np.ndarray, sentinel: int) -> Indices:
        return np.concatenate((values, np.full(sentinels, sentinel))).astype(np.uint32)

    job_prev, job_next = (padded(np.arange(count) + step, count) for step in (-1, 1))
    job_prev[first] = job_next[last] = count + 1 + np.arange(jobs)
    shop = Shop(
        operations=count,
        jobs=jobs,
        machines=len(machines),
        duration=padded(whole.duration[operations], 0).astype(np.int32),
        machine=padded(machines.searchsorted(whole.machine[operations]), len(machines)),
        job=padded(is_first.cumsum() - 1, jobs),
        job_prev=job_prev,
        job_next=job_next,
        first_of_job=first.astype(np.uint32),
        last_of_job=last.astype(np.uint32),
    )
    choices = spread(options.begin, operations)
    widths = options.begin[operations + 1] - options.begin[operations]
    own_options = Options(
        is_flexible=options.is_flexible,
        begin=np.append(0, widths.cumsum()).astype(np.uint32),
        machine=machines.searchsorted(options.machine[choices]).astype(np.uint32),
        duration=options.duration[choices],
    )
    before, behind = whole.job_prev[operations[first]], whole.job_next[operations[last]]
    return Window(
        start=Solution(shop, operations.searchsorted(stretch).astype(np.uint32)),
        options=own_options,
        stretch=stretch,
        operations=operations,
        machines=machines,
        releases=np.concatenate((heads.time[before], heads.on_machine[machines])),
        tails=np.concatenate((tail[behind], exits)),
    )


def walk_in(window: Window, rules: WalkRules, rng: Rng) -> Walk:
    shop = window.start.shop
    walk = new_walk(shop, window.options, rules, rng)
    walk.graph.finish[shop.operations + 1 :] = window.releases
    walk.graph.tail[shop.operations + 1 :] = window.tails
    walk.graph.edge[:] = shop.operations + 1 + shop.jobs + np.arange(shop.machines)
    set_start(walk, window.start)
    return walk


def put_back(window: Window, found: Solution, whole: Shop) -> None:
    count = len(window.operations)
    window.stretch[:] = window.operations[found.order]
    whole.machine[window.operations] = window.machines[found.shop.machine[:count]]
    whole.duration[window.operations] = found.shop.duration[:count]
