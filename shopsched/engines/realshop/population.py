"""Good schedules that keep their distance from each other, and new starts made from them."""

import numpy as np

from shopsched.engines.realshop.graph import Nodes
from shopsched.engines.realshop.problem import Problem
from shopsched.search.run import Score

K: dict[str, float] = {}


class Population:
    def __init__(self, problem: Problem, capacity: int, random: np.random.Generator) -> None:
        self._problem, self._capacity, self._random = problem, capacity, random
        self._members: list[tuple[Score, Nodes]] = []
        self._first_spread = 0.0

    @property
    def is_full(self) -> bool:
        return len(self._members) >= self._capacity

    @property
    def best(self) -> Nodes:
        return self._members[0][1]

    def admit(self, nodes: Nodes, spacing: float) -> None:
        """When it is over its capacity, the worse of the closest two leaves if they are nearer than
        `spacing` times the first members' usual distance, and otherwise the worst.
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
        """Each job takes its times and machines from one of two members, or times from between."""
        problem, random = self._problem, self._random
        if len(self._members) == 1:
            return self.best
        one, other = (self._members[at][1] for at in random.permutation(len(self._members))[:2])
        job, jobs = one["job"][: problem.shop.size], len(problem.shop.last)
        share = (random.random(jobs) < K.get("cross", 0.5))[job].astype(np.float64)
        choices = np.where(share, other["choice"][: len(job)], one["choice"][: len(job)])
        if random.random() < K.get("blend", 0.5):
            share[:] = random.uniform(0.3, 0.7)
        times = share * problem.middles(other) + (1 - share) * problem.middles(one)
        if random.random() < K.get("mut", 0.0):
            times = problem.middles(one)
            choices = one["choice"][: len(job)]
            a, b = random.integers(jobs, size=2)
            d = times[job == a].mean() - times[job == b].mean()
            times[job == a] -= d
            times[job == b] += d
        return problem.built(times, choices)
