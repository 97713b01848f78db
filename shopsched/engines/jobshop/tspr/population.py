"""Good solutions that keep their distance from each other."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from shopsched.engines.jobshop.shop import Shop, Solution
from shopsched.search.jit import Indices, Reals


class Population:
    """Distance sums how far each operation's place in its machine's sequence differs.

    An operation on another machine counts a quarter of a sequence more.
    """

    def __init__(self, shop: Shop, capacity: int) -> None:
        self.members: list[Solution] = []
        self.makespans: list[int] = []
        self.capacity = capacity
        self._places = np.zeros((capacity, shop.operations), np.int32)
        self._machines = np.zeros((capacity, shop.operations), np.min_scalar_type(shop.machines))
        self._transfer_distance = shop.operations / shop.machines / 4
        self._first_spread = 0.0

    @property
    def is_full(self) -> bool:
        return len(self.members) == self.capacity

    def admit(self, solution: Solution, makespan: int, spacing: float) -> None:
        """Replace the worst member, or the worst of those too near if it beats all of them.

        Too near is within `spacing` times the mean distance in the population when it filled up.
        """
        machines = solution.shop.machine[:-1].astype(self._machines.dtype)
        places = _places_in_sequence(machines, solution.order)
        if self.is_full:
            distances = self._distances(places, machines)
            if not self._first_spread:
                shifted = (np.roll(rows, 1, axis=0) for rows in (self._places, self._machines))
                self._first_spread = float(self._distances(*shifted).mean())
            near = np.flatnonzero(distances <= spacing * self._first_spread).tolist()
            slot = max(near or range(self.capacity), key=self.makespans.__getitem__)
            if makespan > min(self.makespans[rival] for rival in near or [slot]):
                return
        else:
            slot = len(self.members)
        self.members[slot : slot + 1], self.makespans[slot : slot + 1] = [solution], [makespan]
        self._places[slot], self._machines[slot] = places, machines

    def _distances(self, places: NDArray[Any], machines: NDArray[Any]) -> Reals:
        transfers = (self._machines != machines).sum(axis=1)
        return np.asarray(
            np.abs(self._places - places).sum(axis=1) + self._transfer_distance * transfers
        )


def _places_in_sequence(machines: NDArray[Any], order: Indices) -> NDArray[np.int32]:
    by_machine = order[machines[order].argsort(kind="stable")]
    lengths, places = np.bincount(machines), np.empty(len(order), np.int32)
    places[by_machine] = np.arange(len(order)) - (lengths.cumsum() - lengths).repeat(lengths)
    return places
