"""The pool of excellent genes (§3.4.2)."""

import numpy as np

from shopsched.papers.ihccm.immunity import Immune
from shopsched.papers.ihccm.population import Population, fittest

_KEPT_IN_ANNIHILATION = 0.2


class GenePool:
    """Distinct good chromosomes. Those as good as the immune factor's shadow are *marked*."""

    def __init__(self, capacity: int, population: Population, immune: Immune) -> None:
        self._capacity, self._immune = capacity, immune
        self._members: dict[bytes, int] = {}
        self._fill(population, capacity // 2)

    def update(self, population: Population) -> None:
        """Admit whatever beats the worst member, which makes room if there is none."""
        candidates = zip(population.orders, population.makespans.tolist(), strict=True)
        worst = max(self._members, key=self._members.__getitem__)
        for order, makespan in (*candidates, (self._immune.order, int(self._immune.makespan[0]))):
            if makespan < self._members[worst] and order.tobytes() not in self._members:
                if len(self._members) == self._capacity:
                    del self._members[worst]
                self._members[order.tobytes()] = makespan
                worst = max(self._members, key=self._members.__getitem__)

    def renew(self, population: Population) -> None:
        """After an annihilation: keep some marked members, and fill up from the population."""
        shadow = min(self._members.values())
        marked = [(genes, shadow) for genes, value in self._members.items() if value == shadow]
        self._members = dict(marked[: max(1, int(_KEPT_IN_ANNIHILATION * self._capacity))])
        self._fill(population, self._capacity)

    def members(self) -> Population:
        """Best first, so the marked ones lead."""
        orders = np.array([np.frombuffer(genes, np.uint32) for genes in self._members])
        makespans = np.array(list(self._members.values()), np.int64)
        return fittest(Population(orders, makespans), self._capacity)

    def _fill(self, population: Population, size: int) -> None:
        for order, makespan in zip(*fittest(population, len(population.orders)), strict=True):
            if len(self._members) < size:
                self._members[order.tobytes()] = int(makespan)
