"""Chooses lanes that are as narrow as can be without overflow."""

from functools import cache

import numpy as np

from shopsched.engines.flowshop.costs import Terms, new_terms
from shopsched.engines.flowshop.line import releases_of, times_of
from shopsched.model.instance import Instance

# The largest value of a lane is kept free, to stand for "no schedule yet".
LONGEST_NARROW = 2**16 - 2
LONGEST_MEDIUM = 2**31 - 2

# The types of times and of costs. The model keeps every cost within the last.
Widths = tuple[type, type]
NARROW: Widths = np.uint16, np.int32
MEDIUM: Widths = np.int32, np.int64
WIDE: Widths = np.int64, np.int64


def makespan_ceiling(instance: Instance) -> int:
    """No order of any of the jobs takes longer.

    Each step of a critical path goes to a new job or to a new machine, so it costs at most that
    job's or that machine's longest time. Only a step to a new job can cost a changeover.
    """
    times = times_of(instance)
    work = int(min(times.max(axis=0).sum() + times.max(axis=1).sum(), times.sum()))
    changeover = int(instance.changeovers.duration.max()) if instance.changeovers else 0
    return int(releases_of(instance).max()) + work + instance.jobs * changeover


def fits_narrow_lanes(instance: Instance) -> bool:
    """Lanes hold positions as well as times."""
    return max(makespan_ceiling(instance), instance.jobs) <= LONGEST_NARROW


def widths_for(instance: Instance) -> Widths:
    latest = makespan_ceiling(instance)
    largest = max(_largest_number(terms, latest) for terms in new_terms(instance))
    if fits_narrow_lanes(instance) and largest <= LONGEST_MEDIUM:
        return NARROW
    return MEDIUM if latest <= LONGEST_MEDIUM else WIDE


def _largest_number(terms: Terms, latest: int) -> int:
    """That pricing can meet, if no job ends after `latest`."""
    cost = terms.of_ends(np.full(len(terms.due), latest))
    return max(cost, latest + int(abs(terms.due).max()), int(terms.weight.max()))


def with_same_lanes(instance: Instance) -> Instance | None:
    """A tiny shop that needs wide lanes, if the instance does."""
    return None if fits_narrow_lanes(instance) else _tiny_wide_shop()


@cache
def _tiny_wide_shop() -> Instance:
    times = np.array([[3, 2, 2], [2, 1, 4], [4, 3, 1], [1, 5, 2], [3, 3, 5]]) * LONGEST_NARROW
    return Instance.from_jobs(map(enumerate, times.tolist()))
