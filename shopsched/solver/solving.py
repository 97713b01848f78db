"""`solve`: choose, run, verify."""

import logging
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from shopsched.catalog.loading import InstanceLike, load
from shopsched.catalog.recipe import DEFAULT_DATA_SEED
from shopsched.engines.plugins.functions import Function, function_algorithm
from shopsched.errors import PluginError
from shopsched.model.instance import Instance
from shopsched.model.objectives import OBJECTIVES
from shopsched.model.ticks import in_ticks, to_score, to_value
from shopsched.search.budget import Budget
from shopsched.search.meter import UNLIMITED
from shopsched.search.run import Improvement, Run
from shopsched.search.supervisor import Progress, supervise
from shopsched.solver.judging import checked_front, checked_schedule, credible_lower_bound, culprit
from shopsched.solver.registry import AUTO
from shopsched.solver.replanning import Now, changes
from shopsched.solver.result import Interrupted, Result
from shopsched.solver.task import Target, Task, prepare
from shopsched.solver.verification import SolutionLike
from shopsched.solver.warm_up import warm_up

# The default algorithm's effort against a plug-in's claim of optimality.
_SECOND_OPINION = {"pfsp": Budget(5, 500), "jsp": Budget(5, 200_000), "fjsp": Budget(5, 200_000)}

_log = logging.getLogger(__name__)


def solve(
    instance: InstanceLike,
    algorithm: str | Function = AUTO,
    *,
    problem: str | None = None,
    objective: str | None = None,
    params: Mapping[str, Any] | None = None,
    seed: int = 1,
    threads: int | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    max_evaluations: int | None = None,
    target: Target = None,
    initial: SolutionLike | None = None,
    now: Now | None = None,
    data_seed: int = DEFAULT_DATA_SEED,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Search for a good schedule, and return it once the checker has passed it.

    `algorithm` is a name, or a function of your own.
    `objective` is a name such as "tardiness", and perhaps after a comma one that breaks ties.
    The first limit reached ends the search; with none, the algorithm's own budget applies.
    `target` is a value, "best-known" or "none"; by default the search stops at a lower bound.
    `initial` is a result, schedule or solution file to go on from. With `now`, a date or a time,
    it is an old plan: what it had started by then stays, and the rest is planned again.
    `data_seed` draws the due dates and power that a many-objective shop lacks.
    Ctrl-C raises `Interrupted`, which carries the best result so far.
    """
    task = prepare(
        load(instance, problem=problem, objective=objective),
        function_algorithm(algorithm) if callable(algorithm) else algorithm,
        params=params or {},
        budget=Budget(time_limit, iterations, max_evaluations),
        target=target,
        seed=seed,
        threads=threads,
        initial=initial,
        now=now,
        data_seed=data_seed,
    )
    result = execute(task, on_progress)
    for remark in result.remarks():
        _log.warning("%s", remark)
    if result.stop_reason == "interrupted":
        raise Interrupted(result)
    return result


def execute(
    task: Task,
    on_progress: Callable[[Progress], None] | None = None,
    around_search: Callable[[], AbstractContextManager[None]] = nullcontext,
) -> Result:
    """Carry out a prepared task. Ctrl-C during the search shows as the result's stop reason."""
    instance = task.instance
    compile_seconds = warm_up(task.algorithm, instance, task.params)
    try:
        with around_search():
            run = _search(task, on_progress)
    except PluginError as error:
        raise PluginError(f"{culprit(task)}: {error}") from error
    schedule = checked_schedule(task, run)
    front = checked_front(task, run) if instance.problem == "maofjsp" else None
    if task.algorithm.is_plugin:
        _doubt_bound(task, run)
    lower_bound = credible_lower_bound(task, run)
    is_optimal = to_value(instance, run.best_value) == lower_bound and not front
    return Result(
        instance=instance,
        algorithm=task.algorithm.name,
        params=task.params.to_dict(),
        seed=task.seed,
        threads=task.threads,
        status="optimal" if is_optimal else "feasible",
        stop_reason=run.stop_reason or "completed",
        makespan=schedule.makespan,
        lower_bound=lower_bound,
        seconds=round(run.seconds, 6),
        seconds_to_best=round(run.trace[-1].seconds, 6),
        compile_seconds=round(compile_seconds, 6),
        iterations=run.iterations,
        evaluations=run.evaluations,
        schedule=front[0].schedule if front else schedule,
        trace=tuple(_in_units(row, instance) for row in run.trace),
        front=front,
        data_seed=task.data_seed,
        changes=task.old_plan and changes(instance, task.old_plan, schedule),
    )


def _in_units(row: Improvement, instance: Instance) -> Improvement:
    makespan, value = instance.to_units(int(row.makespan)), to_value(instance, int(row.value))
    return row._replace(makespan=makespan).valued(value)


def _search(task: Task, on_progress: Callable[[Progress], None] | None) -> Run:
    instance, shown = task.instance, _as_algorithms_see(task.instance)
    target = None if task.target is None else to_score(instance, task.target)
    tie_target = UNLIMITED
    if task.tie_target is not None:
        tie_target = to_score(instance, task.tie_target, instance.objectives[-1])
    initial = [schedule.in_ticks(instance) for schedule in task.initial]

    def tell(progress: Progress) -> None:
        if on_progress:
            makespan = progress.makespan and instance.to_units(int(progress.makespan))
            value = progress.value and to_value(instance, int(progress.value))
            on_progress(progress._replace(makespan=makespan, value=value))

    run = Run(task.budget, target, task.seed, task.threads, initial, tie_target)
    supervise(
        lambda: task.algorithm.search(shown, task.params, run),
        run,
        tell,
        heeds_stop=not task.algorithm.is_plugin,
    )
    return run


def _as_algorithms_see(instance: Instance) -> Instance:
    """In ticks. A bound may stop a search but never steer it, so algorithms are told of none."""
    hidden: dict[str, Any] = dict.fromkeys(
        ("known_as", "lower_bound", "best_known", "job_names", "machine_names", "steps")
    )
    hidden |= {"name": "", "source": "", "roles": (), "ignored": ()}
    if instance.changeovers and not instance.families:
        # They would go with the jobs' names.
        names = iter(instance.operation_families())
        lengths = np.diff(instance.job_offsets).tolist()
        hidden["families"] = tuple(tuple(islice(names, length)) for length in lengths)
    return replace(in_ticks(instance), **hidden)


def _doubt_bound(task: Task, run: Run) -> None:
    """A plug-in's bound is never reported, and fails the run if a better schedule turns up."""
    instance, claimed, run.proven_bound = task.instance, run.proven_bound, None
    if claimed is None or (bound := to_value(instance, claimed)) <= (instance.lower_bound or 0):
        return
    known = bound if instance.best_known is None else instance.best_known
    best = min(to_value(instance, run.best_value), known)
    if best >= bound and instance.problem in _SECOND_OPINION:
        budget, goal = _SECOND_OPINION[instance.problem], to_value(instance, claimed - 1)
        rival = prepare(instance, AUTO, params={}, budget=budget, target=goal, seed=1, threads=1)
        best = execute(rival).value
    if best < bound:
        claim = f"no {OBJECTIVES[instance.objectives[0]].title} is below {bound}"
        raise PluginError(f"{culprit(task)} claims that {claim}, but {best} is possible")
