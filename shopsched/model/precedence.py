"""Which operations wait for which, as arcs between their numbers."""

from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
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
        pairs = np.vstack((pairs, _between_jobs(offsets, pairs, after_jobs)))
    return Arcs(*pairs[pairs[:, 1].argsort(kind="stable")].T)


def _as_pairs(pairs: list[tuple[int, int]]) -> Integers:
    return np.array(pairs, np.int64).reshape(-1, 2)


def _between_jobs(offsets: list[int], within: Integers, after_jobs: Predecessors) -> Integers:
    is_last, is_first = (np.bincount(side, minlength=offsets[-1]) == 0 for side in within.T)

    def marked(marks: np.ndarray, job: int) -> list[int]:
        return list(offsets[job] + np.flatnonzero(marks[offsets[job] : offsets[job + 1]]))

    pairs: list[tuple[int, int]] = []
    for job, earlier_jobs in enumerate(after_jobs):
        for earlier in earlier_jobs:
            lasts, firsts = marked(is_last, earlier), marked(is_first, job)
            if len(pairs) + len(lasts) * len(firsts) > MAX_ARCS:
                raise InputError(f"a shop can have at most {MAX_ARCS:,} precedences between jobs")
            pairs += [(last, first) for last in lasts for first in firsts]
    return _as_pairs(pairs)


def layers(arcs: Arcs, operations: int) -> Iterator[Integers]:
    """The operations without predecessors, then those that wait only for these, and so on."""
    order = arcs.earlier.argsort(kind="stable")
    successors, begin = arcs.later[order], arcs.earlier[order].searchsorted(range(operations + 1))
    waiting = np.bincount(arcs.later, minlength=operations)
    layer = np.flatnonzero(waiting == 0)
    while len(layer):
        yield layer
        reached = successors[spread(begin, layer)]
        np.subtract.at(waiting, reached, 1)
        layer = np.unique(reached[waiting[reached] == 0])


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
