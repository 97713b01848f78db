"""The immune factor (§3.4.2): it sees every evaluated chromosome, and keeps the best."""

from typing import NamedTuple

import numpy as np

from shopsched.search.arrays import copy
from shopsched.search.jit import NEVER, Counts, Indices, inline
from shopsched.search.meter import Meter, is_spent, spend_evaluation


class Immune(NamedTuple):
    order: Indices
    makespan: Counts
    meter: Meter


def new_immune(jobs: int, meter: Meter) -> Immune:
    return Immune(np.zeros(jobs, np.uint32), np.array([NEVER], np.int64), meter)


@inline
def is_record(immune: Immune, makespan: int) -> bool:
    """Count one evaluation. If it is a new best, the caller must put it in `immune.order`."""
    if not spend_evaluation(immune.meter) or makespan >= immune.makespan[0]:
        return False
    immune.makespan[0] = makespan
    return True


@inline
def observe(immune: Immune, order: Indices, makespan: int) -> bool:
    """Count one evaluation, and tell whether it was a new best."""
    is_best = is_record(immune, makespan)
    if is_best:
        copy(order, immune.order)
    return is_best


@inline
def is_done(immune: Immune) -> bool:
    return bool(immune.makespan[0] <= immune.meter.target or is_spent(immune.meter))
