"""First schedules: the given one, the plain rules, and a rule tuned to the shop."""

import numpy as np

from shopsched.engines.realshop.dispatcher import dispatched
from shopsched.engines.realshop.graph import Nodes
from shopsched.engines.realshop.problem import Problem
from shopsched.engines.realshop.rules import Rules, Tuning
from shopsched.engines.scoring import score_of
from shopsched.model.checker import check
from shopsched.model.instance import Instance
from shopsched.search.run import Run

_FIRST_GUESS = Tuning(0.7, 0.4, 3.0, 1.0, 1.5, 1.0, 0.3, 1.2)


def offer_initial(instance: Instance, run: Run) -> None:
    """As it stands, if it still holds, so that only a better schedule replaces it."""
    if (initial := run.initial) is not None and check(instance, initial):
        run.offer(score_of(instance, initial), lambda: initial)


def first_schedules(
    problem: Problem, run: Run, tries: int, random: np.random.Generator
) -> list[Nodes]:
    """Best first. The rule's settings go through so many `tries` of a random local search."""
    rules = Rules(problem)
    found = [dispatched(problem.shop, problem.empty, rules.apparent_cost(_FIRST_GUESS))]
    if run.initial is not None:
        found.insert(0, problem.retimed(run.initial, found[0]))
    found.append(problem.first_come)
    scores = [problem.offer(nodes, run) for nodes in found]
    tuning, record = _FIRST_GUESS, scores[-2]
    for name in ["edd", "slack", "atc", *[None] * tries]:
        if run.is_over():
            break
        factors = random.lognormal(0, 0.6, len(tuning)) ** (random.random(len(tuning)) < 0.4)
        trial = Tuning(*(np.array(tuning) * factors).clip(0.02, 50))
        rule = rules.plain(name) if name else rules.apparent_cost(trial)
        score = problem.offer(nodes := dispatched(problem.shop, problem.empty, rule), run)
        if name is None and score <= record:
            tuning, record = trial, score
        if score < min(scores):
            found, scores = [nodes, *found[:2]], [score, *scores[:2]]
    return [found[at] for at in sorted(range(len(found)), key=lambda at: scores[at][:2])]
