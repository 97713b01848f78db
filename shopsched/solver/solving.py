"""`solve`: choose, run, verify."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from typing import Any

from shopsched.catalog.loading import InstanceLike, load
from shopsched.errors import CheckError
from shopsched.model.checker import check
from shopsched.model.schedule import Schedule
from shopsched.search.budget import Budget
from shopsched.search.run import Run
from shopsched.search.supervisor import Progress, supervise
from shopsched.solver.registry import AUTO
from shopsched.solver.result import Interrupted, Result
from shopsched.solver.task import Target, Task, prepare
from shopsched.solver.verification import SolutionLike
from shopsched.solver.warm_up import warm_up

_log = logging.getLogger(__name__)


def solve(
    instance: InstanceLike,
    algorithm: str = AUTO,
    *,
    problem: str | None = None,
    params: Mapping[str, Any] | None = None,
    seed: int = 1,
    threads: int | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    max_evaluations: int | None = None,
    target: Target = None,
    initial: SolutionLike | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Search for a short schedule, and return it once the checker has passed it.

    The first limit reached ends the search; with none, the algorithm's own budget applies.
    `target` is a makespan, "best-known" or "none"; by default the search stops at a lower bound.
    `initial` is a result, schedule or solution file to go on from.
    Ctrl-C raises `Interrupted`, which carries the best result so far.
    """
    task = prepare(
        load(instance, problem=problem),
        algorithm,
        params=params or {},
        budget=Budget(time_limit, iterations, max_evaluations),
        target=target,
        seed=seed,
        threads=threads,
        initial=initial,
    )
    result = execute(task, on_progress)
    if result.stop_reason == "interrupted":
        raise Interrupted(result)
    return result


def execute(task: Task, on_progress: Callable[[Progress], None] | None = None) -> Result:
    """Carry out a prepared task. Ctrl-C during the search shows as the result's stop reason."""
    compile_seconds = warm_up(task.algorithm, task.instance)
    # A bound may stop a search but never steer it, so algorithms are not told of any.
    anonymous = replace(task.instance, name="", known_as=None, lower_bound=None, best_known=None)
    run = Run(task.budget, task.target, task.seed, task.threads, task.initial)
    supervise(lambda: task.algorithm.search(anonymous, task.params, run), run, on_progress)
    schedule = _checked_schedule(task, run)
    lower_bound = _credible_lower_bound(task, run)
    return Result(
        instance=task.instance,
        algorithm=task.algorithm.name,
        params=asdict(task.params),
        seed=task.seed,
        threads=task.threads,
        status="optimal" if run.best_makespan == lower_bound else "feasible",
        stop_reason=run.stop_reason or "completed",
        makespan=run.best_makespan,
        lower_bound=lower_bound,
        seconds=round(run.seconds, 6),
        seconds_to_best=round(run.trace[-1].seconds, 6),
        compile_seconds=round(compile_seconds, 6),
        iterations=run.iterations,
        evaluations=run.evaluations,
        schedule=schedule,
        trace=tuple(run.trace),
    )


def _checked_schedule(task: Task, run: Run) -> Schedule:
    culprit = f"{task.algorithm.name} on {task.instance.name} with seed {task.seed}"
    schedule = run.best_schedule()
    if schedule is None:
        raise CheckError(f"{culprit} gave no schedule")
    if violations := check(task.instance, schedule, run.best_makespan).violations:
        raise CheckError(f"{culprit} gave an invalid schedule: {violations[0].message}")
    return schedule


def _credible_lower_bound(task: Task, run: Run) -> int | None:
    makespan, known = run.best_makespan, task.instance.best_known
    if (run.proven_bound or 0) > min(makespan, known or makespan):
        raise CheckError(
            f"{task.algorithm.name} claims a lower bound of {run.proven_bound} for "
            f"{task.instance.name}, which has a shorter schedule"
        )
    bound = task.instance.lower_bound
    if bound is None or bound <= makespan:
        return max((b for b in (bound, run.proven_bound) if b is not None), default=None)
    _log.warning(
        "A checked schedule of makespan %d contradicts the catalog's lower bound of %d for %s.",
        makespan,
        bound,
        task.instance.name,
    )
    return run.proven_bound
