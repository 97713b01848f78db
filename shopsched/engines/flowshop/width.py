"""Chooses lanes that are as narrow as can be without overflow."""

import numpy as np

from shopsched.engines.flowshop.costs import new_terms
from shopsched.engines.flowshop.line import releases_of, times_of
from shopsched.model.instance import Instance

# The largest value of a lane is kept free, to stand for "no schedule yet".
LONGEST_NARROW = 2**16 - 2
LONGEST_MEDIUM = 2**31 - 2

# The types of times and of costs. The model keeps every cost within the last.
Widths = tuple[type, type]
NARROW, MEDIUM, WIDE = (np.uint16, np.int32), (np.int32, np.int64), (np.int64, np.int64)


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
    largest = max(
        max(terms.of_ends(np.full(instance.jobs, latest)), latest + int(abs(terms.due).max()))
        for terms in new_terms(instance)
    )
    if fits_narrow_lanes(instance) and largest <= LONGEST_MEDIUM:
        return NARROW
    return MEDIUM if latest <= LONGEST_MEDIUM else WIDE


def scale_for_same_lanes(instance: Instance) -> int:
    """A factor on a tiny shop's times that gives it the lanes that `instance` gets."""
    return 1 if fits_narrow_lanes(instance) else LONGEST_NARROW + 1
