"""Starting points for local search."""

from collections.abc import Iterator
from itertools import cycle
from operator import itemgetter

import numpy as np

from shopsched.engines.jobshop.dispatch import priorities, work_remaining
from shopsched.engines.jobshop.floor import Rule, dispatched
from shopsched.engines.jobshop.shop import (
    Options,
    Shop,
    Solution,
    finishes,
    mirrored,
    solution_from_schedule,
)
from shopsched.search.jit import Reals
from shopsched.search.run import Run

# Above this spread of the machines' usual places in a route, the jobs share a direction. It is
# about 0.29 in a flow shop, and 0.29/√jobs with random routes.
_FLOW_LIKE = 0.15
# The ranges of what a tick of time behind an operation, and one of idling, weigh in its priority.
_RULE, _RULE_IF_CROWDED = ((0.25, 0.5), (2, 4)), ((3, 6), (0, 0))
# With so many jobs a machine, there is always work at hand, and waiting for other work is a loss.
_CROWDED = 8


def starting_points(
    shop: Shop, options: Options, run: Run, random: np.random.Generator
) -> Iterator[Solution]:
    """The run's initial schedule if it has one, then non-delay schedules under noisy priorities.

    The priority is the most work remaining. Where the jobs share a direction, those with their
    work late in the route also go first, as in Johnson's rule. Elsewhere the best of three plain
    rules leads, for shops so large that there is time for one walk only.
    """
    if run.initial is not None:
        yield solution_from_schedule(shop, run.initial)
    job, remaining = shop.job[:-1], work_remaining(shop)
    rank = None if options.is_flexible else _johnson_rank(shop, remaining)
    in_operations = remaining / (shop.duration[:-1].mean() or 1)
    # Noise of a few operations' worth gives variety; more would spoil shops with long jobs.
    noise = min(0.2, 4 * shop.jobs / shop.operations)
    if rank is None:
        rules = (priorities(shop, rule) for rule in ("mwkr", "mopnr", "fifo"))
        candidates = (dispatched(shop, options, Rule(each)) for each in rules)
        yield min(candidates, key=itemgetter(1))[0]
    while True:
        if rank is None:
            priority = -remaining * random.lognormal(0, noise, shop.jobs)[job]
        else:
            priority = (rank + random.normal(0, 0.1 * shop.jobs, shop.jobs))[job] - in_operations
        yield dispatched(shop, options, Rule(priority))[0]


def back_and_forth(
    start: Solution, options: Options, random: np.random.Generator
) -> Iterator[tuple[Solution, int]]:
    """Solutions and their makespans, each dispatched in the other direction of time than the last.

    An operation is urgent if it is short, and if the last passes left much time behind it. Unlike
    the work remaining, that time includes the queues ahead.
    """
    shop, order = start
    is_crowded = shop.jobs >= _CROWDED * shop.machines
    urgency, idling = _RULE_IF_CROWDED if is_crowded else _RULE
    remembered: dict[bool, Reals] = {}
    for is_backward in cycle((True, False)):
        behind = finishes(shop, order)[:-1].astype(np.float64)
        behind = remembered[is_backward] = (behind + remembered.get(is_backward, behind)) / 2
        priority = shop.duration[:-1] - random.uniform(*urgency) * behind
        rule = Rule(priority, idling=random.uniform(*idling))
        (shop, order), makespan = dispatched(mirrored(shop), options, rule)
        found = (
            Solution(mirrored(shop), order[::-1].copy()) if is_backward else Solution(shop, order)
        )
        yield found, makespan


def _johnson_rank(shop: Shop, remaining: Reals) -> Reals | None:
    job, machine, duration = shop.job[:-1], shop.machine[:-1], shop.duration[:-1]
    place = 1 - (remaining - duration / 2) / remaining[shop.first_of_job].clip(1)[job]
    usual_place = (np.bincount(machine, place) / np.bincount(machine).clip(1))[machine]
    if usual_place.std() < _FLOW_LIKE:
        return None
    lateness = np.bincount(job, duration * (usual_place - 0.5))
    return (-lateness).argsort(kind="stable").argsort().astype(np.float64)
