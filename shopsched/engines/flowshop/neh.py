"""`neh`: inserts the jobs one by one, longest first, each at its first best position."""

import numpy as np

from shopsched.engines.flowshop.line import (
    Line,
    Tables,
    best_insertion,
    makespan_of,
    new_line,
    new_tables,
    order_from_schedule,
    schedule_from_order,
)
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm
from shopsched.search.arrays import move_item
from shopsched.search.budget import Budget
from shopsched.search.jit import Indices, kernel
from shopsched.search.meter import Meter, is_stopped
from shopsched.search.parameters import Parameters
from shopsched.search.run import Run


def first_order(instance: Instance, line: Line, run: Run) -> Indices:
    """Offer the order of the run's initial schedule, or else NEH's, as its first step."""
    if run.initial is None:
        order = np.argsort(-line.times.sum(axis=1), kind="stable").astype(np.uint32)
        makespan = insert_in_turn(line, new_tables(line), order, run.meter)
    else:
        order = order_from_schedule(run.initial)
        makespan = int(schedule_from_order(instance, order).makespan)
    run.count_steps(1)
    run.offer(makespan, schedule_from_order, instance, order)
    return order


@kernel
def insert_in_turn(line: Line, tables: Tables, order: Indices, meter: Meter) -> int:
    """If the run is stopped, the remaining jobs stay at the end."""
    for placed in range(1, line.jobs):
        if is_stopped(meter):
            break
        move_item(order, placed, best_insertion(line, tables, order[:placed], order[placed])[1])
    return makespan_of(line, order, tables.front)


def search(instance: Instance, _params: Parameters, run: Run) -> None:
    first_order(instance, new_line(instance), run)


ALGORITHM = Algorithm(
    name="neh",
    summary="Best insertion, longest job first",
    citation="Nawaz, Enscore and Ham (1983), Omega 11(1)",
    problems=("pfsp",),
    parameters=Parameters,
    search=search,
    default_budget=Budget(),
)
