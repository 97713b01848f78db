"""Every objective in one form, so that one kernel prices them all.

A job that ends at C costs weight × min(max(C − due, 0), cap). An order costs the sum of its jobs'
costs, or the largest. No cost is negative and none falls as C rises, so the cost of an order's
first jobs is a lower bound on that of the whole.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from shopsched.model.instance import Instance
from shopsched.model.objectives import OBJECTIVES, Jobs
from shopsched.search.jit import Counts, inline
from shopsched.search.lanes import Lanes, maximum, splat, where

# Of the objective, and of the one that breaks its ties.
Cost = tuple[int, int]
VALUE, TIE = range(2)

_NO_CAP = 2**62


class Terms(NamedTuple):
    """One objective. `due` and `weight` are by job; a cost is `offset` above the true value."""

    due: NDArray[Any]
    weight: NDArray[Any]
    cap: int
    is_sum: bool
    offset: int

    def of_ends(self, ends: Counts) -> int:
        costs = self.weight * (ends - self.due).clip(0, self.cap)
        return int(costs.sum() if self.is_sum else costs.max())

    def as_type(self, dtype: Any) -> "Terms":
        due, weight = self.due.astype(dtype), self.weight.astype(dtype)
        return self._replace(due=due, weight=weight, cap=min(self.cap, np.iinfo(dtype).max))


def new_terms(instance: Instance, dtype: DTypeLike = np.int64) -> tuple[Terms, Terms]:
    """For `VALUE` and `TIE`. Without a second objective, every tie costs 0."""
    first, *others = (_terms_of(name, instance.job_terms()) for name in instance.objectives)
    second = others[0] if others else first._replace(weight=0 * first.weight)
    return first.as_type(dtype), second.as_type(dtype)


def _terms_of(name: str, jobs: Jobs) -> Terms:
    kind = OBJECTIVES[name]
    due = kind.counts_from(jobs)
    counts = np.isfinite(due)
    due = np.where(counts, due, 0).round().astype(np.int64)
    weight = (counts * (jobs.weight if kind.is_sum else 1)).astype(np.int64)
    # Lateness can be negative, so it is counted from due dates that have all passed.
    offset = 0 if kind.is_sum else max(int(due.max()), 0)
    return Terms(due - offset, weight, _NO_CAP if kind.is_time else 1, kind.is_sum, offset)


@inline
def with_job(terms: Terms, total: int, job: int, end: int) -> int:
    cost: int = terms.weight[job] * min(max(end - terms.due[job], 0), terms.cap)
    return total + cost if terms.is_sum else max(total, cost)


@inline
def with_jobs(terms: Terms, totals: Lanes, dues: Lanes, weights: Lanes, ends: Lanes) -> Lanes:
    """As `with_job`, in lanes."""
    late, cap = maximum(ends - dues, splat(terms.due, 0)), splat(terms.due, terms.cap)
    costs = weights * where(late < cap, late, cap)
    return totals + costs if terms.is_sum else maximum(totals, costs)


@inline
def is_cheaper(cost: Cost, other: Cost) -> bool:
    return cost[VALUE] < other[VALUE] or (cost[VALUE] == other[VALUE] and cost[TIE] < other[TIE])
