"""Good solutions that keep their distance from each other."""

import numpy as np

from shopsched.jobshop.shop import Shop
from shopsched.search.jit import Indices


class Population:
    """Distance is how far each operation's place in its machine's sequence differs, summed."""

    def __init__(self, shop: Shop, capacity: int) -> None:
        self.orders: list[Indices] = []
        self.makespans: list[int] = []
        self.capacity = capacity
        self._machine = shop.machine.astype(np.min_scalar_type(shop.machines))
        self._places = np.zeros((capacity, shop.operations), np.int32)
        self._first_spread = 0.0

    @property
    def is_full(self) -> bool:
        return len(self.orders) == self.capacity

    def admit(self, order: Indices, makespan: int, spacing: float) -> None:
        """Replace the worst member, or the worst of those too near if it beats all of them.

        Too near is within `spacing` times the mean distance in the population when it filled up.
        """
        places = np.empty(len(order), np.int32)
        places[order[self._machine[order].argsort(kind="stable")]] = np.arange(len(order))
        if self.is_full:
            distances = np.abs(self._places - places).sum(axis=1)
            self._first_spread = self._first_spread or self._spread()
            near = np.flatnonzero(distances <= spacing * self._first_spread).tolist()
            slot = max(near or range(self.capacity), key=self.makespans.__getitem__)
            if makespan > min(self.makespans[rival] for rival in near or [slot]):
                return
        else:
            slot = len(self.orders)
        self.orders[slot : slot + 1] = [order.copy()]
        self.makespans[slot : slot + 1] = [makespan]
        self._places[slot] = places

    def _spread(self) -> float:
        return float(np.abs(self._places - np.roll(self._places, 1, axis=0)).sum(axis=1).mean())
