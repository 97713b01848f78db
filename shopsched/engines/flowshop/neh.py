"""`neh`: inserts the jobs one by one, each at its first best position."""

from typing import Any

import numpy as np

from shopsched.engines.flowshop.incumbent import Incumbent
from shopsched.engines.flowshop.kit import ABILITIES, Kit, kit_for
from shopsched.engines.flowshop.line import order_from_schedule, times_of
from shopsched.engines.flowshop.moves import best_position
from shopsched.model.instance import Instance
from shopsched.model.objectives import MAKESPAN, OBJECTIVES
from shopsched.search.algorithm import Algorithm
from shopsched.search.arrays import move_item
from shopsched.search.budget import Budget
from shopsched.search.jit import Indices, kernel
from shopsched.search.meter import Meter, is_stopped
from shopsched.search.parameters import Parameters
from shopsched.search.run import Run


def first_incumbent(kit: Kit, run: Run) -> Incumbent:
    """The order of the run's initial schedule, or else NEH's, as the run's first step."""
    if run.initial is None:
        order = _priority_order(kit.instance)
        insert_in_turn(kit.new_pricer(), order, run.meter)
    else:
        order = order_from_schedule(run.initial)
    run.count_steps(1)
    return Incumbent(kit.instance, run, order)


def _priority_order(instance: Instance) -> Indices:
    """Longest first for the makespan, earliest due date first, or least time per weight first."""
    objective, jobs = instance.objectives[0], instance.job_terms()
    work = times_of(instance).sum(axis=1)
    if objective == MAKESPAN:
        keys = -work
    elif OBJECTIVES[objective].needs_due_dates:
        keys = jobs.due
    else:
        keys = np.divide(work, jobs.weight, out=np.full(len(work), np.inf), where=jobs.weight > 0)
    return np.argsort(keys, kind="stable").astype(np.uint32)


@kernel
def insert_in_turn(pricer: Any, order: Indices, meter: Meter) -> None:
    """If the run is stopped, the remaining jobs stay at the end."""
    for placed in range(1, len(order)):
        if is_stopped(meter):
            break
        move_item(order, placed, best_position(pricer, order[:placed], order[placed])[1])


def search(instance: Instance, _params: Parameters, run: Run) -> None:
    first_incumbent(kit_for(instance), run)


ALGORITHM = Algorithm(
    name="neh",
    summary="Best insertion, one job at a time",
    citation="Nawaz, Enscore and Ham (1983), Omega 11(1)",
    parameters=Parameters,
    search=search,
    default_budget=Budget(),
    **ABILITIES,
)
