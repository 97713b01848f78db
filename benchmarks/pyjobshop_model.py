"""A shop in PyJobShop, solved by CP-SAT, for comparison.

Work pauses in closed time, as it does here. PyJobShop's changeovers run on the clock, and so in
closed time too, which can only favour it. The checker says if a schedule has made use of that.
"""

from itertools import chain, permutations
from typing import Any

import numpy as np
import pyjobshop

from shopsched import Instance, Schedule
from shopsched.model.changeovers import Changeovers
from shopsched.model.open_time import Calendars
from shopsched.model.units import FINEST_SCALE

_WEIGHTS = {"makespan": "weight_makespan", "tardiness": "weight_total_tardiness"}


def solve(shop: Instance, horizon: int | None, seconds: float, workers: int) -> Schedule | None:
    """For whole times. Closed time is listed up to the `horizon`, by which all work must end."""
    result = _model(shop, horizon).solve(time_limit=seconds, display=False, num_workers=workers)
    if result.status not in (pyjobshop.SolveStatus.OPTIMAL, pyjobshop.SolveStatus.FEASIBLE):
        return None
    jobs = shop.operation_jobs()
    machine, start, end = np.array([(*t.resources, t.start, t.end) for t in result.best.tasks]).T
    return Schedule(jobs, np.arange(len(jobs)) - shop.job_offsets[jobs], machine, start, end)


def _model(shop: Instance, horizon: int | None) -> Any:
    model, terms = pyjobshop.Model(), shop.job_terms()
    machines = [model.add_machine(_breaks(shop, at, horizon)) for at in range(shop.machines)]
    jobs = [
        model.add_job(int(weight), int(release), due_date=int(due) if np.isfinite(due) else None)
        for release, due, weight in zip(*terms, strict=True)
    ]
    limits = {"latest_end": horizon, "allow_breaks": True} if horizon else {}
    tasks = [model.add_task(jobs[job], **limits) for job in shop.operation_jobs()]
    for task, choices in zip(tasks, chain(*shop.to_jobs()), strict=True):
        for machine, duration in choices.items():
            model.add_mode(task, machines[machine], duration)
    lags = shop.operation_lags()
    for earlier, later in zip(*shop.arcs(), strict=True):
        model.add_end_before_start(tasks[earlier], tasks[later], int(lags[earlier]))
    for at, resource in enumerate(machines if shop.changeovers else ()):
        for one, other, duration in _changeovers(shop, shop.changeovers, at):
            model.add_setup_time(resource, tasks[one], tasks[other], duration)
    model.set_objective(**{_WEIGHTS[shop.objective]: 1})
    return model


def _breaks(shop: Instance, machine: int, horizon: int | None) -> list[tuple[int, int]]:
    spans = Calendars(shop).of(machine).closed_spans(horizon * FINEST_SCALE) if horizon else ()
    return [(start // FINEST_SCALE, end // FINEST_SCALE) for start, end in spans]


def _changeovers(shop: Instance, table: Changeovers | None, machine: int) -> list[list[int]]:
    """Only those that take time, so that other machines need no sequence variables."""
    operations = shop.choice_operations()[shop.choice_machines == machine]
    if table is None or len(operations) < 2:
        return []
    pairs = np.array(list(permutations(operations, 2)))
    before, after = table.numbers_of(shop.operation_families())[pairs.T]
    times = table.between(np.full(len(pairs), machine), before, after).astype(np.int64)
    return list(np.column_stack((pairs, times))[times > 0].tolist())
