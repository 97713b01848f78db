"""Which operations wait for which, as arcs between their numbers."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import chain
from typing import NamedTuple

import numpy as np

from shopsched.errors import InputError, RuleError
from shopsched.model.units import Integers

MAX_ARCS = 10_000_000

Predecessors = Sequence[Sequence[int]]


class Arcs(NamedTuple):
    """Sorted by `later`."""

    earlier: Integers
    later: Integers

    def offsets(self, operations: int) -> Integers:
        """Where the arcs that lead to each operation begin."""
        return np.append(0, np.bincount(self.later, minlength=operations).cumsum())


def arcs_of(
    job_offsets: Integers,
    after: Sequence[Predecessors | None] | None,
    after_jobs: Predecessors | None,
) -> Arcs:
    """A job that follows another has its first operations wait for that one's last."""
    is_chained = np.ones(job_offsets[-1], np.bool_)
    is_chained[job_offsets[:-1]] = False
    offsets, listed = job_offsets.tolist(), []
    for job, lists in enumerate(after or ()):
        if lists is not None:
            first = offsets[job]
            is_chained[first : offsets[job + 1]] = False
            listed += [(first + a, first + b) for b, earlier in enumerate(lists) for a in earlier]
    later = np.flatnonzero(is_chained)
    pairs = np.vstack((np.column_stack((later - 1, later)), _as_pairs(listed)))
    if after_jobs:
        pairs = np.vstack((pairs, _between_jobs(job_offsets, pairs, after_jobs)))
    return Arcs(*pairs[pairs[:, 1].argsort(kind="stable")].T)


def _as_pairs(pairs: list[tuple[int, int]]) -> Integers:
    return np.array(pairs, np.int64).reshape(-1, 2)


def _between_jobs(job_offsets: Integers, within: Integers, after_jobs: Predecessors) -> Integers:
    lasts, firsts = (
        np.flatnonzero(np.bincount(side, minlength=job_offsets[-1]) == 0) for side in within.T
    )
    last_offsets, first_offsets = lasts.searchsorted(job_offsets), firsts.searchsorted(job_offsets)
    earlier = np.fromiter(chain.from_iterable(after_jobs), np.int64)
    later = np.repeat(np.arange(len(after_jobs)), list(map(len, after_jobs)))
    last_counts, first_counts = np.diff(last_offsets), np.diff(first_offsets)
    if last_counts[earlier] @ first_counts[later] > MAX_ARCS:
        raise InputError(f"a shop can have at most {MAX_ARCS:,} precedences between jobs")
    # An item for each last operation of the earlier job.
    later = later.repeat(last_counts[earlier])
    sources = lasts[spread(last_offsets, earlier)].repeat(first_counts[later])
    return np.column_stack((sources, firsts[spread(first_offsets, later)]))


def in_order(arcs: Arcs, operations: int) -> Sequence[int]:
    """The operations, each after its predecessors."""
    if (arcs.earlier < arcs.later).all():
        return range(operations)
    earlier, offsets = arcs.earlier.tolist(), arcs.offsets(operations).tolist()
    awaited_by = np.bincount(arcs.earlier, minlength=operations)
    backwards, waiting = np.flatnonzero(awaited_by == 0).tolist(), awaited_by.tolist()
    for operation in backwards:
        for other in earlier[offsets[operation] : offsets[operation + 1]]:
            waiting[other] -= 1
            if not waiting[other]:
                backwards.append(other)
    return list(reversed(backwards))


def spread(offsets: Integers, owners: Integers) -> Integers:
    """The numbers from `offsets[owner]` up to `offsets[owner + 1]`, for each owner in turn."""
    counts = offsets[owners + 1] - offsets[owners]
    firsts = np.repeat(offsets[owners] - counts.cumsum() + counts, counts)
    return np.asarray(firsts + np.arange(len(firsts)))


def refuse_cycle(
    detail: str, predecessors: Predecessors, names: Sequence[object], job: int | None = None
) -> None:
    """Blames `job`, or else the first item of the cycle."""
    try:
        TopologicalSorter({at: each for at, each in enumerate(predecessors) if each}).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        chain = " after ".join(str(names[at]) for at in cycle[:9]) + " ..." * (len(cycle) > 9)
        blamed = cycle[0] if job is None else job
        raise RuleError(detail, blamed, f"there is a cycle: {chain}") from error
