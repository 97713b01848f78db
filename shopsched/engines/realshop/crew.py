"""A walk on every thread, cooled together through one round."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from shopsched.engines.realshop.annealing import TIE, VALUE, Aims, Walk, anneal
from shopsched.engines.realshop.goals import COUNT, LARGEST
from shopsched.engines.realshop.graph import Nodes
from shopsched.engines.realshop.moves import Mover, new_plan
from shopsched.engines.realshop.population import K
from shopsched.engines.realshop.problem import Problem
from shopsched.engines.realshop.trial import new_trial, spare_position
from shopsched.search.arrays import new_state
from shopsched.search.meter import UNLIMITED
from shopsched.search.rng import Rng
from shopsched.search.run import Run, Turn

_LONGEST_TURN, _TURNS_A_ROUND = 30_000, 10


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

    def anneal_from(self, starts: Sequence[Nodes], cooling: Round) -> list[Nodes]:
        """Each thread's best, valid until the next round. The run is offered every new best."""
        problem, run = self._problem, self._run
        for walk, start in zip(self._walks, starts, strict=True):
            _set_start(problem, walk, start)
        goal = problem.goals[cooling.is_breaking_ties]
        unit = (
            problem.pace
            * (float(goal.weight.mean()) or 1)
            * (K.get("lg", 0.1) if goal.kind == LARGEST else 1)
        )
        saturation = K.get("sat", 4) * problem.pace * (goal.kind == COUNT)
        aims = Aims(
            *problem.goals, cooling.is_breaking_ties, saturation, self._stretch, K.get("wild", 0.25)
        )
        steps, begun = max(int(min(cooling.steps / _TURNS_A_ROUND, _LONGEST_TURN)), 1), run.progress
        while True:
            share = (run.progress - begun) / max(cooling.until - begun, 1e-9)
            heat = unit * cooling.hot * (cooling.cold / cooling.hot) ** min(share, 1)
            works = (partial(anneal, problem.shop, w, aims, heat, run.meter) for w in self._walks)
            is_going = run.take_turns([Turn(work, steps) for work in works])
            for walk in self._walks:
                if (walk.state[VALUE], walk.state[TIE]) < run.best[:2]:
                    problem.offer(walk.best, run)
            is_settled = run.best_value == 0 and goal.kind != LARGEST and not aims.is_breaking_ties
            if not is_going or is_settled or run.progress >= cooling.until:
                return [walk.best for walk in self._walks]


def _new_walk(problem: Problem, rng: Rng) -> Walk:
    shop, nodes, instance = problem.shop, problem.empty.copy(), problem.instance
    is_flexible = len(instance.choice_machines) > instance.operations
    has_changeovers = bool(instance.changeovers)
    shares = np.array(
        K.get("sh") or (2, 2, 2 * is_flexible, 1 + is_flexible, 2 * has_changeovers, 2)
    )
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
