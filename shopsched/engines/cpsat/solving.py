"""Runs CP-SAT under a run's limits."""

import math
import threading

import numpy as np
from ortools.sat.python import cp_model

from shopsched.engines.cpsat.model import ShopModel
from shopsched.errors import CheckError
from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule
from shopsched.search.run import Run

_POLL_SECONDS = 0.005


def solve_with_cpsat(instance: Instance, workers: int, run: Run) -> None:
    # CP-SAT may find nothing in time. It is not told of this schedule, to stay a fair baseline.
    plain = _job_by_job(instance)
    first = run.initial if run.initial and run.initial.makespan <= plain.makespan else plain
    run.count_steps(1)
    run.offer(first.makespan, lambda: first)
    shop = ShopModel(instance, int(instance.choice_durations.sum()))
    if not all(run.iterations_left() for _ in shop.build()):
        return
    if run.initial:
        shop.hint(first)
    solver = _new_solver(workers, run)
    status = _solve_until_over(solver, shop, run)
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise CheckError(f"CP-SAT answered {solver.status_name(status)}")
    run.proven_bound = max(0, math.ceil(solver.best_objective_bound - 1e-6))


def _new_solver(workers: int, run: Run) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    # Several workers report their schedules in no fixed order, even when interleaved.
    solver.parameters.num_workers = 1 if run.is_repeatable else workers
    solver.parameters.random_seed = int(run.rng[0]) % 2**31
    solver.parameters.catch_sigint_signal = False
    return solver


def _solve_until_over(solver: cp_model.CpSolver, shop: ShopModel, run: Run) -> object:
    class Reporter(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            if run.iterations_left():
                schedule = shop.schedule(self.value)
                run.count_steps(1)
                run.offer(schedule.makespan, lambda: schedule)
            if not run.iterations_left():
                self.stop_search()

    def watch() -> None:
        while not has_returned.wait(_POLL_SECONDS):
            if run.stop_reason:
                solver.stop_search()

    has_returned = threading.Event()
    threading.Thread(target=watch, daemon=True).start()
    try:
        return solver.solve(shop.model, Reporter())
    finally:
        has_returned.set()


def _job_by_job(instance: Instance) -> Schedule:
    """Each operation on its first machine, behind all that is there."""
    firsts = instance.choice_offsets[:-1]
    machines, durations = instance.choice_machines[firsts], instance.choice_durations[firsts]
    job_free, machine_free, starts = [0] * instance.jobs, [0] * instance.machines, []
    for job, machine, duration in np.column_stack(
        (instance.operation_jobs(), machines, durations)
    ).tolist():
        starts.append(max(job_free[job], machine_free[machine]))
        job_free[job] = machine_free[machine] = starts[-1] + duration
    return Schedule.from_starts(instance, np.array(starts, np.int64))
