"""First schedules: the given one, the plain rules, and a rule tuned to the shop."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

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
_SETTINGS_FIRST = 150


def offer_initial(instance: Instance, run: Run) -> None:
    """As it stands, if it still holds, so that only a better schedule replaces it."""
    if (initial := run.initial) is not None and check(instance, initial):
        run.offer(score_of(instance, initial), lambda: initial)


def first_schedules(problem: Problem, run: Run, tries: int) -> list[Nodes]:
    """One for each thread, best first. Each thread has so many `tries` to tune a rule."""
    rules = Rules(problem)

    def consider(nodes: Nodes) -> None:
        problem.offer(nodes, run)
        found.append(nodes)

    guessed = dispatched(problem.shop, problem.empty, rules.apparent_cost(_FIRST_GUESS))
    # An old plan comes first, so that it stands unless another is better.
    found = [] if run.initial is None else [problem.retimed(run.initial, guessed)]
    found += [guessed, problem.first_come]
    for nodes in found:
        problem.offer(nodes, run)
    for name in ("edd", "slack", "atc"):
        if not run.is_over():
            consider(dispatched(problem.shop, problem.empty, rules.plain(name)))
    with ThreadPoolExecutor(run.threads) as threads:
        tune = partial(_tuned, problem, rules, run, guessed, tries)
        for nodes in threads.map(tune, run.numpy_rng().spawn(run.threads)):
            consider(nodes)
    found.sort(key=lambda nodes: problem.score(nodes)[:2])
    return [found[min(at, len(found) - 1)] for at in range(run.threads)]


def _tuned(
    problem: Problem, rules: Rules, run: Run, best: Nodes, tries: int, random: np.random.Generator
) -> Nodes:
    """A random local search over the rule's settings, and later over a bonus for each job too."""
    instance, tuning, record = problem.instance, _FIRST_GUESS, problem.score(best)
    job, bonus = instance.operation_jobs()[instance.choice_operations()], np.zeros(instance.jobs)
    for number in range(0 if run.is_over() else tries):
        if run.stop_reason:
            break
        new_tuning, new_bonus = tuning, bonus
        if number < _SETTINGS_FIRST or number % 4 == 0:
            factors = random.lognormal(0, 0.6, len(tuning)) ** (random.random(len(tuning)) < 0.4)
            new_tuning = Tuning(*(np.array(tuning) * factors).clip(0.02, 50))
        else:
            new_bonus = bonus + random.normal(size=len(bonus)) * (
                random.random(len(bonus)) < 3 / len(bonus)
            )
        rule = rules.apparent_cost(new_tuning)
        nodes = dispatched(
            problem.shop, problem.empty, rule._replace(urgency=rule.urgency + new_bonus[job])
        )
        if (score := problem.score(nodes)) <= record:
            best, record, tuning, bonus = nodes, score, new_tuning, new_bonus
    return best
