"""`neh`: inserts the jobs one by one, each at its first best position."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from shopsched.engines.flowshop.costs import Cost
from shopsched.engines.flowshop.incumbent import Incumbent
from shopsched.engines.flowshop.kit import ABILITIES, Kit, kit_for
from shopsched.engines.flowshop.line import order_from_schedule
from shopsched.engines.flowshop.moves import best_position, cost_of
from shopsched.engines.flowshop.rules import priority_order, quick_orders
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm
from shopsched.search.arrays import move_item
from shopsched.search.budget import Budget
from shopsched.search.jit import Indices, kernel
from shopsched.search.lanes import WIDTH
from shopsched.search.meter import Meter, is_stopped
from shopsched.search.parameters import Parameters
from shopsched.search.run import Run

# In steps of pricing, of which a core takes some hundred million a second. Beyond the first, a
# rule goes ahead of NEH. Beyond the second, a plain shop has better uses for the time.
_QUICK_STEPS, _MOST_PLAIN_STEPS = 2 * 10**8, 10**10


def first_incumbent(kit: Kit, run: Run, *, insists: bool = False) -> Incumbent:
    """The order of the run's initial schedule, or else NEH's, as the run's first step.

    A rule stands in where NEH is cut short. Unless the caller `insists`, one also goes first where
    NEH is slow, and a cubic NEH then moves each job only some way ahead of its place by that rule.
    """
    orders = _first_orders(kit, run, insists)
    order = next(orders)
    run.count_steps(1)
    incumbent = Incumbent(kit.instance, run, order)
    for order in orders:
        incumbent.offer(order)
    return incumbent


def _first_orders(kit: Kit, run: Run, insists: bool) -> Iterator[Indices]:
    if run.initial is not None:
        yield order_from_schedule(run.initial)
        return
    instance, cost = kit.instance, partial(_cost, kit.new_pricer())
    # Without Taillard's acceleration, each block of positions runs to the end of the order.
    blocks = 1 if instance.is_classic else instance.jobs / WIDTH / 6
    steps = 0 if insists else instance.jobs * instance.operations * blocks
    if steps <= _QUICK_STEPS:
        order = priority_order(instance)
        is_whole = insert_in_turn(kit.new_builder(instance.jobs), order, run.meter)
        yield min([order, *(() if is_whole else quick_orders(instance))], key=cost)
        return
    yield (order := min(quick_orders(instance), key=cost))
    if run.is_over() or (instance.is_classic and steps > _MOST_PLAIN_STEPS):
        return
    order = priority_order(instance) if instance.is_classic else order.copy()
    reach = math.isqrt(2 * WIDTH * _QUICK_STEPS // instance.operations)
    insert_in_turn(kit.new_builder(reach), order, run.meter)
    yield order


@kernel
def insert_in_turn(pricer: Any, order: Indices, meter: Meter) -> bool:
    """Whether it came to the end. If the run is stopped, the remaining jobs stay where they are."""
    for placed in range(1, len(order)):
        if is_stopped(meter):
            return False
        move_item(order, placed, best_position(pricer, order[:placed], order[placed])[1])
    return True


@kernel
def _cost(pricer: Any, order: Indices) -> Cost:
    return cost_of(pricer, order)


def search(instance: Instance, _params: Parameters, run: Run) -> None:
    first_incumbent(kit_for(instance), run, insists=True)


ALGORITHM = Algorithm(
    name="neh",
    summary="Best insertion, one job at a time",
    citation="Nawaz, Enscore and Ham (1983), Omega 11(1)",
    parameters=Parameters,
    search=search,
    default_budget=Budget(),
    **ABILITIES,
)
