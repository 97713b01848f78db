"""One schedule from one rule, for `dispatch` on the shops that Giffler and Thompson cannot take."""

from shopsched.engines.realshop.dispatcher import dispatched
from shopsched.engines.realshop.problem import Problem
from shopsched.engines.realshop.rules import Rules
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm
from shopsched.search.parameters import Parameters
from shopsched.search.run import Run


def dispatch_by(rule: str, instance: Instance, run: Run) -> None:
    run.count_steps(1)
    least_horizon = 0
    while not run.trace:
        problem = Problem(instance, least_horizon)
        nodes = dispatched(problem.shop, problem.empty, Rules(problem).plain(rule))
        least_horizon = problem.offer(nodes, run).makespan


def _rehearse(instance: Instance, _params: Parameters, run: Run) -> None:
    dispatch_by("atc", instance, run)


KERNELS = Algorithm("dispatch", "", "", ("jsp", "fjsp"), Parameters, _rehearse)
