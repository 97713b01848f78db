"""The run's best job order, between the costs of kernels and the scores of the run."""

from shopsched.engines.flowshop.costs import Cost, new_terms
from shopsched.engines.flowshop.line import schedule_from_order
from shopsched.model.instance import Instance
from shopsched.search.jit import Indices
from shopsched.search.run import Run, Score


class Incumbent:
    """Begins as `order`, which it offers to the run."""

    def __init__(self, instance: Instance, run: Run, order: Indices) -> None:
        self._instance, self._run, self._terms = instance, run, new_terms(instance)
        self._take(order, *self._measure(order))

    def offer(self, order: Indices) -> bool:
        """Whether it is the new best."""
        cost, makespan = self._measure(order)
        if is_better := cost < self.cost:
            self._take(order, cost, makespan)
        return is_better

    def _measure(self, order: Indices) -> tuple[Cost, int]:
        ends = schedule_from_order(self._instance, order).end.reshape(len(order), -1)[:, -1]
        value, tie = (terms.of_ends(ends) for terms in self._terms)
        return (value, tie), int(ends.max())

    def _take(self, order: Indices, cost: Cost, makespan: int) -> None:
        self.order, self.cost = order.copy(), cost
        value, tie = (part - terms.offset for part, terms in zip(cost, self._terms, strict=True))
        self._run.offer(Score(value, tie, makespan), schedule_from_order, self._instance, order)
