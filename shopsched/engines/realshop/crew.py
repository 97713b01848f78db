"""A walk on every thread, cooled together through one round."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from shopsched.engines.realshop.annealing import TIE, VALUE, Aims, Walk, anneal
from shopsched.engines.realshop.goals import COUNT, LARGEST
from shopsched.engines.realshop.graph import Nodes
from shopsched.engines.realshop.moves import (
    ADVANCE,
    DEFER,
    EXCHANGE,
    JOIN,
    SHIFT_JOB,
    TRANSFER,
    Mover,
    new_plan,
)
from shopsched.engines.realshop.problem import Problem
from shopsched.engines.realshop.trial import new_trial, spare_position
from shopsched.search.arrays import new_state
from shopsched.search.meter import UNLIMITED
from shopsched.search.rng import Rng
from shopsched.search.run import Run, Turn

_SHORTEST_TURN, _LONGEST_TURN, _TURNS_A_ROUND = 200, 30_000, 6
# In usual operations: the unit of temperature for a largest lateness, and what a late job costs.
_UNIT_OF_LARGEST, _SATURATION = 0.17, 4.0


class Round(NamedTuple):
    """It lasts `until` that share of the budget is spent, which is about so many `steps` a thread.

    Temperatures are in the cost of delaying a usual job by one operation.
    """

    until: float
    steps: float
    hot: float
    cold: float
    is_breaking_ties: bool = False


class Crew:
    def __init__(self, problem: Problem, run: Run) -> None:
        self._problem, self._run = problem, run
        self._walks = [_new_walk(problem, run.thread_rng(k)) for k in range(run.threads)]
        work = float(problem.instance.shortest_durations().mean())
        self._stretch = problem.pace / work if work else 1.0

    @property
    def is_settled(self) -> bool:
        """Whether only ties are left to break."""
        return self._run.best_value <= self._problem.least_value

    def anneal_from(self, starts: Sequence[Nodes], cooling: Round) -> list[Nodes]:
        """Each thread's best, valid until the next round. The run is offered every new best."""
        problem, run = self._problem, self._run
        for walk, start in zip(self._walks, starts, strict=True):
            _set_start(problem, walk, start)
        goal = problem.goals[cooling.is_breaking_ties]
        unit = problem.pace * (
            _UNIT_OF_LARGEST if goal.kind == LARGEST else goal.weight.mean() or 1
        )
        aims = Aims(
            first=problem.goals[0],
            second=problem.goals[1],
            is_breaking_ties=cooling.is_breaking_ties,
            saturation=_SATURATION * problem.pace * (goal.kind == COUNT),
            stretch=self._stretch,
        )
        steps = int(np.clip(cooling.steps / _TURNS_A_ROUND, _SHORTEST_TURN, _LONGEST_TURN))
        begun = run.progress
        while True:
            share = (run.progress - begun) / max(cooling.until - begun, 1e-9)
            heat = unit * cooling.hot * (cooling.cold / cooling.hot) ** min(share, 1)
            works = (partial(anneal, problem.shop, w, aims, heat, run.meter) for w in self._walks)
            is_going = run.take_turns([Turn(work, steps) for work in works])
            for walk in self._walks:
                if (walk.state[VALUE], walk.state[TIE]) < run.best[:2]:
                    problem.offer(walk.best, run)
            is_done = self.is_settled and not cooling.is_breaking_ties
            if not is_going or is_done or run.progress >= cooling.until:
                return [walk.best for walk in self._walks]


def _new_walk(problem: Problem, rng: Rng) -> Walk:
    shop, nodes, instance = problem.shop, problem.empty.copy(), problem.instance
    is_flexible = len(instance.choice_machines) > instance.operations
    has_changeovers = bool(instance.changeovers)
    chances = {ADVANCE: 2, DEFER: 2, TRANSFER: 2 * is_flexible, EXCHANGE: 1 + is_flexible}
    chances |= {JOIN: 2 * has_changeovers, SHIFT_JOB: 3}
    shares = np.array([chances[kind] for kind in sorted(chances)])
    trial, batch = new_trial(shop, nodes), 0.2 * has_changeovers
    mover = Mover(
        new_plan(), shares.cumsum()[:-1] / shares.sum(), trial.by_position, problem.pace, batch, rng
    )
    movable = np.flatnonzero(nodes["first_choice"] < nodes["stop_choice"]).astype(np.uint32)
    return Walk(
        nodes, nodes.copy(), trial, mover, movable, np.zeros(shop.size + 1, np.uint32), new_state()
    )


def _set_start(problem: Problem, walk: Walk, start: Nodes) -> None:
    walk.nodes[:] = walk.best[:] = start
    walk.nodes["position"] = spare_position(problem.shop)
    walk.trial.by_position[:] = start["end"][: problem.shop.size].argsort(kind="stable")
    walk.state[[VALUE, TIE]] = UNLIMITED
