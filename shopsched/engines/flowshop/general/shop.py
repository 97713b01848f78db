"""A flow shop with releases, changeovers and any objective, as kernels see it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from shopsched.engines.flowshop.costs import Terms, new_terms
from shopsched.engines.flowshop.line import families_of, releases_of, route_of, times_of
from shopsched.errors import InputError
from shopsched.model.changeovers import NO_FAMILY
from shopsched.model.instance import Instance
from shopsched.search.jit import Counts, inline
from shopsched.search.lanes import COLUMNS

_MOST_CHANGEOVERS = 100_000_000
_CELLS_AT_ONCE = 200_000


class Shop(NamedTuple):
    """`times[job, stage]`. The job numbered `jobs` stands for none, before or after an order.

    Jobs of one `kind` have the same families. `changeovers` has a row for each pair of kinds, which
    is padded to `row_length` stages.
    """

    jobs: int
    stages: int
    times: NDArray[Any]
    release: NDArray[Any]
    has_changeovers: bool
    changeovers: NDArray[Any]
    kind: Counts
    kinds: int
    row_length: int

    def as_type(self, dtype: DTypeLike) -> "Shop":
        return self._replace(
            times=self.times.astype(dtype),
            release=self.release.astype(dtype),
            changeovers=self.changeovers.astype(dtype),
        )


class Goal(NamedTuple):
    value: Terms
    tie: Terms


def new_shop(instance: Instance, dtype: DTypeLike) -> Shop:
    times = times_of(instance)
    families, kind = _kinds_of(instance)
    table = _changeover_table(instance, families, dtype)
    return Shop(
        jobs=instance.jobs,
        stages=times.shape[1],
        times=times.astype(dtype),
        release=releases_of(instance).astype(dtype),
        has_changeovers=bool(instance.changeovers),
        changeovers=table.ravel(),
        kind=np.append(kind, len(families)).astype(np.int64),
        kinds=len(table),
        row_length=table.shape[2],
    )


def new_goal(instance: Instance, dtype: DTypeLike) -> Goal:
    return Goal(*new_terms(instance, dtype))


def _kinds_of(instance: Instance) -> tuple[Counts, Counts]:
    """The families of each kind of job, and each job's kind."""
    families = np.ascontiguousarray(families_of(instance))
    # Rows sort far quicker as bytes than as records with a field for each stage.
    rows = families.view(np.dtype((np.void, families[0].nbytes))).ravel()
    _, firsts, kind = np.unique(rows, return_index=True, return_inverse=True)
    return families[firsts], kind


def _changeover_table(instance: Instance, families: Counts, dtype: DTypeLike) -> NDArray[Any]:
    """By kind before, kind after and stage."""
    kinds, stages = families.shape
    if instance.changeovers and kinds * instance.operations > _MOST_CHANGEOVERS:
        raise InputError(
            f"the changeovers of {instance.jobs:,} jobs of {kinds:,} kinds on {stages:,} machines "
            "are too many for one job order; use fewer families, or solve it as a job shop"
        )
    table = np.zeros((kinds + 1, kinds + 1, stages + -stages % COLUMNS), dtype)
    if instance.changeovers:
        before, route = np.vstack((families, np.full(stages, NO_FAMILY))), route_of(instance)
        step = 1 + _CELLS_AT_ONCE // families.size
        for first in range(0, kinds + 1, step):
            keys = np.broadcast_arrays(route, before[first : first + step, None], families)
            durations = instance.changeovers.between(*(each.ravel() for each in keys))
            table[first : first + step, :kinds, :stages] = durations.reshape(-1, kinds, stages)
    return table


@inline
def changeover_row(shop: Shop, before: int, job: int) -> int:
    """Where in `changeovers` those between the two jobs begin."""
    row: int = shop.kind[before] * shop.kinds + shop.kind[job]
    return row * shop.row_length
