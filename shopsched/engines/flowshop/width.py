"""Chooses between 16-bit and 32-bit lanes."""

from shopsched.model.instance import Instance

# The largest 16-bit value is kept free, to stand for "no schedule yet".
LONGEST_NARROW = 2**16 - 2


def makespan_ceiling(instance: Instance) -> int:
    """No order of any of the jobs takes longer.

    Each step of a critical path goes to a new job or to a new machine, so it costs at most that
    job's or that machine's longest time.
    """
    times = instance.choice_durations.reshape(instance.jobs, -1)
    return int(min(times.max(axis=0).sum() + times.max(axis=1).sum(), times.sum()))


def fits_narrow_lanes(instance: Instance) -> bool:
    """Lanes hold positions as well as times."""
    return max(makespan_ceiling(instance), instance.jobs) <= LONGEST_NARROW


def scale_for_same_lanes(instance: Instance) -> int:
    """A factor on a tiny shop's times that gives it the lanes that `instance` gets."""
    return 1 if fits_narrow_lanes(instance) else LONGEST_NARROW + 1
