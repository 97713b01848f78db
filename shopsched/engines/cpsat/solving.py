"""Runs CP-SAT under a run's limits."""

import math
import threading

from ortools.sat.python import cp_model

from shopsched.engines.cpsat.fallback import job_by_job
from shopsched.engines.cpsat.hours import hours_of
from shopsched.engines.cpsat.model import ShopModel
from shopsched.engines.cpsat.objectives import latest_completion
from shopsched.engines.scoring import score_of
from shopsched.errors import CheckError
from shopsched.model.instance import Instance
from shopsched.model.ticks import latest_end
from shopsched.search.run import Run

_POLL_SECONDS = 0.005
# CP-SAT gives its bound as a float.
_BOUND_NOISE = 1e-15


def solve_with_cpsat(instance: Instance, workers: int, run: Run) -> None:
    """The objective that breaks ties has its turn once the first is proven."""
    horizon = _horizon(instance, run)
    # CP-SAT may find nothing in time. This schedule is no hint to it, to stay a fair baseline.
    plain = job_by_job(instance, hours_of(instance, horizon))
    first = min(run.initial or plain, plain, key=lambda each: score_of(instance, each))
    run.count_steps(1)
    run.offer(score_of(instance, first), lambda: first)
    if instance.shifts:
        # Each shift before the horizon slows the search.
        horizon = int(min(horizon, latest_completion(instance, run.best_value)))
    shop = ShopModel(instance, hours_of(instance, horizon), horizon)
    if not all(run.iterations_left() for _ in shop.build()):
        return
    if run.initial:
        shop.hint(first)
    solver, (objective, *ties) = _new_solver(instance, workers, run), shop.objectives
    shop.model.minimize(objective)
    if _solve_until_over(solver, shop, instance, run) != cp_model.OPTIMAL:
        run.proven_bound = _bound_of(solver)
        return
    least = solver.value(objective)
    run.proven_bound = min(score_of(instance, shop.schedule(solver.value)).value, run.best_value)
    if ties and run.iterations_left():
        shop.hint(shop.schedule(solver.value))
        shop.model.add(objective <= least)
        shop.model.minimize(ties[0])
        _solve_until_over(_new_solver(instance, workers, run), shop, instance, run)


def _horizon(instance: Instance, run: Run) -> int:
    if not instance.features():
        enough = int(instance.choice_durations.sum())
    else:
        enough = math.ceil(latest_end(instance)) + 1
    return max(enough, int(run.initial.makespan) if run.initial else 0)


def _bound_of(solver: cp_model.CpSolver) -> int | None:
    """A search that is stopped early reports 0, though a lateness may be less."""
    bound = solver.best_objective_bound
    return math.ceil(bound - 1e-6 - abs(bound) * _BOUND_NOISE) if bound else None


def _new_solver(instance: Instance, workers: int, run: Run) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    # Several workers report their schedules in no fixed order, even when interleaved.
    solver.parameters.num_workers = 1 if run.is_repeatable else workers
    solver.parameters.random_seed = int(run.rng[0]) % 2**31
    solver.parameters.catch_sigint_signal = False
    if instance.shifts:
        # Probing walks through every shift up to the horizon, for seconds on the smallest shop.
        solver.parameters.cp_model_probing_level = 0
    return solver


def _solve_until_over(
    solver: cp_model.CpSolver, shop: ShopModel, instance: Instance, run: Run
) -> object:
    class Reporter(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            if run.iterations_left():
                schedule = shop.schedule(self.value)
                run.count_steps(1)
                run.offer(score_of(instance, schedule), lambda: schedule)
            if not run.iterations_left():
                self.stop_search()

    def watch() -> None:
        while not has_returned.wait(_POLL_SECONDS):
            if run.stop_reason:
                solver.stop_search()

    has_returned = threading.Event()
    threading.Thread(target=watch, daemon=True).start()
    try:
        status = solver.solve(shop.model, Reporter())
    finally:
        has_returned.set()
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise CheckError(f"CP-SAT answered {solver.status_name(status)}")
    return status
