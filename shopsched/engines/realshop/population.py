"""Good schedules that keep their distance from each other, and new starts made from them."""

import numpy as np

from shopsched.engines.realshop.graph import Nodes
from shopsched.engines.realshop.problem import Problem
from shopsched.search.run import Score

# Their share of the offspring.
_MUTANTS = 0.45


class Population:
    def __init__(self, problem: Problem, capacity: int, random: np.random.Generator) -> None:
        self._problem, self._capacity, self._random = problem, capacity, random
        self._members: list[tuple[Score, Nodes]] = []
        self._first_spread = 0.0

    @property
    def best(self) -> Nodes:
        return self._members[0][1]

    def admit(self, nodes: Nodes, spacing: float) -> None:
        """If there is no room, the worst leaves, or the worse of two that are too alike.

        That is when their jobs' ends differ by less than `spacing` times as much as at first.
        """
        self._members.append((self._problem.score(nodes), nodes.copy()))
        self._members.sort(key=lambda member: member[0][:2])
        if len(self._members) <= self._capacity:
            return
        ends = np.array([member["end"][self._problem.shop.last] for _, member in self._members])
        better, worse = np.triu_indices(len(ends), 1)
        distances = np.abs(ends[better] - ends[worse]).mean(axis=1)
        self._first_spread = self._first_spread or float(distances.mean())
        is_crowded = distances.min() <= spacing * self._first_spread
        del self._members[worse[distances.argmin()] if is_crowded else -1]

    def offspring(self) -> Nodes:
        if len(self._members) == 1:
            return self.best
        drawn = self._random.permutation(len(self._members))
        one, other = (self._members[at][1] for at in drawn[:2])
        return self._mutant(one) if self._random.random() < _MUTANTS else self._child(one, other)

    def _child(self, one: Nodes, other: Nodes) -> Nodes:
        """Each job has its machines from either. Its times come with them, or lie in between."""
        problem, random, size = self._problem, self._random, self._problem.shop.size
        share = random.integers(2, size=len(problem.shop.last))[one["job"][:size]].astype(float)
        choices = np.where(share, other["choice"][:size], one["choice"][:size])
        if random.integers(2):
            share[:] = random.uniform(0.3, 0.7)
        times = share * problem.middles(other) + (1 - share) * problem.middles(one)
        return problem.built(times, choices)

    def _mutant(self, nodes: Nodes) -> Nodes:
        """One job moves to the time of another, which half the time takes its place."""
        problem, times = self._problem, self._problem.middles(nodes)
        jobs = self._random.integers(len(problem.shop.last), size=2)
        one, other = nodes["job"][: len(times)] == jobs[:, None]
        distance = times[other].mean() - times[one].mean()
        times[one] += distance
        times[other] -= distance * self._random.integers(2)
        return problem.built(times, nodes["choice"][: len(times)])
