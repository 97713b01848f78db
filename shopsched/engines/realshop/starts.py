"""First schedules: the given one, the plain rules, and a rule tuned to the shop."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import chain

import numpy as np

from shopsched.engines.realshop.dispatcher import dispatched, dispatched_in_time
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
    by_rule = partial(dispatched_in_time, problem.shop, problem.empty, meter=run.meter)
    guessed = dispatched(problem.shop, problem.empty, rules.apparent_cost(_FIRST_GUESS))
    # An old plan comes first, so that it stands unless another is better.
    found = [] if run.initial is None else [problem.retimed(run.initial, guessed)]
    found += [guessed, problem.first_come]
    for nodes in found:
        problem.offer(nodes, run)
    plain = (by_rule(rules.plain(name)) for name in ("edd", "slack", "atc") if not run.is_over())
    tune = partial(_tuned, problem, rules, run, guessed, tries)
    for other in chain(plain, _on_threads(tune, run)):
        if other is not None:
            problem.offer(other, run)
            found.append(other)
    found.sort(key=lambda nodes: problem.score(nodes)[:2])
    return [found[min(at, len(found) - 1)] for at in range(run.threads)]


def _on_threads(work: Callable[[np.random.Generator], Nodes], run: Run) -> Iterator[Nodes]:
    if not run.is_over():
        with ThreadPoolExecutor(run.threads) as threads:
            found = list(threads.map(work, run.numpy_rng().spawn(run.threads)))
        yield from found


def _tuned(
    problem: Problem, rules: Rules, run: Run, best: Nodes, tries: int, random: np.random.Generator
) -> Nodes:
    """A random local search over the rule's settings, and later over a bonus for each job too."""
    instance, tuning, record = problem.instance, _FIRST_GUESS, problem.score(best)
    job, bonus = instance.operation_jobs()[instance.choice_operations()], np.zeros(instance.jobs)
    for number in range(tries):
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
        rule = rule._replace(urgency=rule.urgency + new_bonus[job])
        nodes = dispatched_in_time(problem.shop, problem.empty, rule, run.meter)
        if nodes is not None and (score := problem.score(nodes)) <= record:
            best, record, tuning, bonus = nodes, score, new_tuning, new_bonus
    return best
