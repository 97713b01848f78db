"""Starting points for local search."""

from collections.abc import Iterator
from itertools import chain, takewhile
from operator import itemgetter

import numpy as np

from shopsched.engines.jobshop.dispatch import priorities, work_remaining
from shopsched.engines.jobshop.passes import dispatched
from shopsched.engines.jobshop.shop import Options, Shop, Solution, solution_from_schedule
from shopsched.search.jit import Reals
from shopsched.search.run import Run

# Above this spread of the machines' usual places in a route, the jobs share a direction. It is
# about 0.29 in a flow shop, and 0.29/√jobs with random routes.
_FLOW_LIKE = 0.15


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
        rules = chain(["mwkr"], takewhile(lambda _: not run.is_over(), ("mopnr", "fifo")))
        candidates = (dispatched(shop, options, priorities(shop, rule)) for rule in rules)
        yield min(candidates, key=itemgetter(1))[0]
    while True:
        if rank is None:
            priority = -remaining * random.lognormal(0, noise, shop.jobs)[job]
        else:
            priority = (rank + random.normal(0, 0.1 * shop.jobs, shop.jobs))[job] - in_operations
        yield dispatched(shop, options, priority)[0]


def _johnson_rank(shop: Shop, remaining: Reals) -> Reals | None:
    job, machine, duration = shop.job[:-1], shop.machine[:-1], shop.duration[:-1]
    place = 1 - (remaining - duration / 2) / remaining[shop.first_of_job].clip(1)[job]
    usual_place = (np.bincount(machine, place) / np.bincount(machine).clip(1))[machine]
    if usual_place.std() < _FLOW_LIKE:
        return None
    lateness = np.bincount(job, duration * (usual_place - 0.5))
    return (-lateness).argsort(kind="stable").argsort().astype(np.float64)
