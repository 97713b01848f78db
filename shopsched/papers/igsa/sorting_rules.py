"""The classic sorting rules for flow shops. Ties keep the order of the instance."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from shopsched.engines.flowshop.line import schedule_from_order
from shopsched.model.instance import Instance
from shopsched.model.units import Integers
from shopsched.search.algorithm import Algorithm
from shopsched.search.budget import Budget
from shopsched.search.parameters import Parameters
from shopsched.search.run import Run


def johnson(first: Integers, second: Integers) -> Integers:
    """The optimal order for two machines (Johnson, 1954)."""
    is_late = first >= second
    return np.lexsort((np.where(is_late, -second, first), is_late))


def palmer(times: Integers) -> Iterator[Integers]:
    """Jobs whose times grow along the route go first."""
    stages = times.shape[1]
    yield np.argsort(-times @ (2 * np.arange(1, stages + 1) - stages - 1), kind="stable")


def gupta(times: Integers) -> Iterator[Integers]:
    """Johnson's rule on each job's shortest pair of consecutive times."""
    pairs = times[:, :-1] + times[:, 1:] if times.shape[1] > 1 else times
    shortest, is_late = pairs.min(axis=1), times[:, 0] >= times[:, -1]
    yield np.lexsort((np.where(is_late, -shortest, shortest), is_late))


def cds(times: Integers) -> Iterator[Integers]:
    """Johnson's rule on the first k against the last k stages, for each k."""
    from_start, from_end = times.cumsum(axis=1), times[:, ::-1].cumsum(axis=1)
    for k in range(max(1, times.shape[1] - 1)):
        yield johnson(from_start[:, k], from_end[:, k])


def rapid_access(times: Integers) -> Iterator[Integers]:
    """Johnson's rule on sums weighted towards the start and towards the end."""
    weights = np.arange(1, times.shape[1] + 1)
    yield johnson(times @ weights[::-1], times @ weights)


@dataclass(frozen=True)
class _BestOf:
    rule: Callable[[Integers], Iterator[Integers]]

    def __call__(self, instance: Instance, _params: Parameters, run: Run) -> None:
        for order in self.rule(instance.choice_durations.reshape(instance.jobs, -1)):
            if run.trace and not run.iterations_left():
                return
            run.count_steps(1)
            jobs = order.astype(np.uint32)
            run.offer(
                schedule_from_order(instance, jobs).makespan, schedule_from_order, instance, jobs
            )


def _heuristic(
    name: str, rule: Callable[[Integers], Iterator[Integers]], summary: str, citation: str
) -> Algorithm:
    return Algorithm(name, summary, citation, ("pfsp",), Parameters, _BestOf(rule), Budget())


PALMER = _heuristic(
    "palmer", palmer, "Slope index", "Palmer (1965), Operational Research Quarterly 16(1)"
)
GUPTA = _heuristic(
    "gupta", gupta, "Functional index", "Gupta (1971), Operational Research Quarterly 22(1)"
)
CDS = _heuristic(
    "cds",
    cds,
    "Best of several two-machine problems",
    "Campbell, Dudek and Smith (1970), Management Science 16(10)",
)
RA = _heuristic(
    "ra",
    rapid_access,
    "Rapid access: one weighted two-machine problem",
    "Dannenbring (1977), Management Science 23(11)",
)
