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
from shopsched.search.jit import Counts, Indices, Times
from shopsched.search.rng import Rng


class _Layout(NamedTuple):
    """The finishes of the operations laid out so far, and when each machine is then free.

    Laid out from the back of the mirrored shop, these are tails.
    """

    shop: Shop
    time: Times
    on_machine: Times

    def extend(self, order: Indices) -> None:
        lay_out(self.shop, order.copy(), self.time, self.on_machine)


class _Exit(NamedTuple):
    """The options of a window's operations, their machines, and the tails of those behind it."""

    choices: Counts
    machines: Indices
    tails: Times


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


def sweep(timing: Timing, into: Solution, options: Options, cuts: list[int]) -> Iterator[Window]:
    """The windows between these places of the order. Each must be `put_back` before the next.

    `into` starts as a copy of the timed solution. Sweeps of separate stretches can share it and
    run side by side: where they meet, both keep to the same times, so their gains add up.
    """
    shop, order = into
    job_times, machine_times = _handover(timing, cuts[0])
    heads = _Layout(shop, job_times[shop.job], machine_times)
    job_times, machine_times = (timing.makespan - each for each in _handover(timing, cuts[-1]))
    tails = _Layout(mirrored(shop), job_times[shop.job], machine_times)
    heads.time[-1] = tails.time[-1] = 0
    offsets = options.begin.astype(np.int64)
    stretches, exits = [order[begin:end] for begin, end in pairwise(cuts) if begin < end], []
    for stretch in reversed(stretches):
        choices = spread(offsets, np.sort(stretch).astype(np.int64))
        machines = np.unique(options.machine[choices])
        exits.append(_Exit(choices, machines, tails.on_machine[machines]))
        tails.extend(stretch[::-1])
    for stretch in stretches:
        yield _window(stretch, options, exits.pop(), heads, tails.time)
        heads.extend(stretch)


def _handover(timing: Timing, cut: int) -> tuple[Times, Times]:
    """When each job and each machine passes from the operations before the cut to those behind."""
    (shop, order), makespan, finish = timing
    before, behind = order[:cut], order[cut:]
    starts = finish[behind] - shop.duration[behind]
    moment = finish[behind[0]] - shop.duration[behind[0]] // 2 if len(behind) else makespan

    def times_of(owner: Indices, owners: int) -> Times:
        free, needed = np.zeros(owners, np.int32), np.full(owners, makespan, np.int32)
        np.maximum.at(free, owner[before], finish[before])
        np.minimum.at(needed, owner[behind], starts)
        return np.full(owners, moment if cut else 0, np.int32).clip(free, needed)

    return times_of(shop.job, shop.jobs + 1), times_of(shop.machine, shop.machines)


def _window(
    stretch: Indices, options: Options, exits: _Exit, heads: _Layout, tail: Times
) -> Window:
    choices, machines, machine_tails = exits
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
        tails=np.concatenate((tail[behind], machine_tails)),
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
