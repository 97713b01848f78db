"""The solutions found so far that no other dominates or equals."""

from typing import NamedTuple

import numpy as np

from shopsched.engines.pareto.plant import GOALS, MAKESPAN, Plant, new_genes, point_of, schedule_of
from shopsched.model.fronts import Point
from shopsched.model.instance import Instance
from shopsched.search.arrays import copy, fill, new_state, smallest_at, swap_items
from shopsched.search.jit import Counts, Indices, Reals, inline, kernel
from shopsched.search.run import Run

# Places in `Archive.state`: the number of members, and the one that last turned a solution away.
SIZE, DOORKEEPER = range(2)

# Thinning keeps the best member in each objective, so it needs room for more than those.
LEAST_LIMIT = 2 * GOALS
# On large shops the limit shrinks, so that all schedules together have about this many rows.
_MOST_OPERATIONS = 2_000_000


class Archive(NamedTuple):
    """`values[goal, member]`; a member's genes are in the row `slot[member]`.

    There is room beyond `limit`, so that thinning is done for many newcomers at a time.
    """

    values: Reals
    slot: Indices
    genes: Indices
    state: Counts
    limit: int
    scale: Reals
    loss: Reals
    stand_in: Indices


def new_archive(plant: Plant, limit: int) -> Archive:
    limit = max(LEAST_LIMIT, min(limit, _MOST_OPERATIONS // plant.shop.operations))
    room = limit + limit // 4
    return Archive(
        values=np.zeros((GOALS, room)),
        slot=np.arange(room, dtype=np.uint32),
        genes=new_genes(plant, room),
        state=new_state(),
        limit=limit,
        scale=np.zeros(GOALS),
        loss=np.zeros(room),
        stand_in=np.zeros(room, np.uint32),
    )


def member_values(archive: Archive) -> Reals:
    """A row a member."""
    return archive.values[:, : archive.state[SIZE]].T


def report(archive: Archive, instance: Instance, plant: Plant, run: Run) -> None:
    """Offer the run the shortest schedule, and the archive as it will be at the end."""

    def build_front() -> list[Point]:
        thin(archive)
        members = zip(archive.slot, member_values(archive), strict=False)
        return [point_of(instance, plant, archive.genes[slot], values) for slot, values in members]

    shortest = member_values(archive)[:, MAKESPAN].argmin()
    genes = archive.genes[archive.slot[shortest]]
    run.offer(int(archive.values[MAKESPAN, shortest]), schedule_of, instance, plant, genes)
    run.build_front = build_front


@inline
def find_cover(archive: Archive, values: Reals, guess: int) -> int:
    """A member that is no worse in any objective, or −1. The one guessed is tried first."""
    if 0 <= guess < archive.state[SIZE] and _covers(archive, guess, values):
        return guess
    for member in range(archive.state[SIZE]):
        if _covers(archive, member, values):
            return member
    return -1


@inline
def _covers(archive: Archive, member: int, values: Reals) -> bool:
    is_no_worse = True
    for goal in range(GOALS):
        is_no_worse &= archive.values[goal, member] <= values[goal]
    return is_no_worse


@kernel
def admit(archive: Archive, genes: Indices, values: Reals) -> None:
    """Take in a solution unless a member covers it, and drop the members that it dominates."""
    state = archive.state
    state[DOORKEEPER] = find_cover(archive, values, state[DOORKEEPER])
    if state[DOORKEEPER] >= 0:
        return
    for member in range(state[SIZE] - 1, -1, -1):
        is_dominated = True
        for goal in range(GOALS):
            is_dominated &= values[goal] <= archive.values[goal, member]
        if is_dominated:
            _drop(archive, member)
    for goal in range(GOALS):
        archive.values[goal, state[SIZE]] = values[goal]
    copy(genes, archive.genes[archive.slot[state[SIZE]]])
    state[SIZE] += 1
    if state[SIZE] == len(archive.slot):
        thin(archive)


@inline
def _drop(archive: Archive, member: int) -> None:
    archive.state[SIZE] -= 1
    last = archive.state[SIZE]
    for goal in range(GOALS):
        archive.values[goal, member] = archive.values[goal, last]
    swap_items(archive.slot, member, last)


@kernel
def thin(archive: Archive) -> None:
    """Down to the limit, each time dropping the member that another comes nearest to covering.

    Nearness is the additive ε of Zitzler et al. (2003), with each objective scaled to its range.
    """
    size, loss = archive.state[SIZE], archive.loss
    if size <= archive.limit:
        return
    # A negative loss marks a dropped member, and an endless one a member that stays.
    fill(loss, 0.0)
    for goal in range(GOALS):
        best, worst = smallest_at(archive.values[goal, :size]), 0.0
        for member in range(size):
            worst = max(worst, archive.values[goal, member])
        archive.scale[goal] = 1 / max(worst - archive.values[goal, best], 1e-9)
        loss[best] = np.inf
    dropped = -1
    for _ in range(size - archive.limit):
        cheapest = -1
        for member in range(size):
            if 0 <= loss[member] < np.inf:
                if dropped < 0 or archive.stand_in[member] == dropped:
                    _find_stand_in(archive, member)
                if cheapest < 0 or loss[member] < loss[cheapest]:
                    cheapest = member
        dropped, loss[cheapest] = cheapest, -1.0
    for member in range(size - 1, -1, -1):
        if loss[member] < 0:
            _drop(archive, member)


@inline
def _find_stand_in(archive: Archive, member: int) -> None:
    least = np.inf
    for other in range(archive.state[SIZE]):
        gap = 0.0
        for goal in range(GOALS):
            row = archive.values[goal]
            gap = max(gap, (row[other] - row[member]) * archive.scale[goal])
        if gap < least and other != member and archive.loss[other] >= 0:
            least, archive.stand_in[member] = gap, other
    archive.loss[member] = least
