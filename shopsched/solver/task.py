"""Settles everything about a run before it starts, so that bad input costs no search time."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib.util import find_spec
from typing import Any

from shopsched.catalog.loading import as_problem
from shopsched.catalog.recipe import DEFAULT_DATA_SEED, missing_data, with_objective_data
from shopsched.errors import InputError, located, missing_extra, quote
from shopsched.formats.decoding.numbers import as_number
from shopsched.formats.solution_file import Solution
from shopsched.model.bounds import lower_bound
from shopsched.model.checker import check
from shopsched.model.details import checked_details
from shopsched.model.instance import PROBLEMS, Instance
from shopsched.model.schedule import Schedule
from shopsched.model.ticks import with_common_ticks
from shopsched.model.units import LARGEST_VALUE, Time, exact, plain
from shopsched.search.algorithm import Algorithm
from shopsched.search.budget import Budget, SizedBudget, checked_count
from shopsched.search.parameters import Parameters
from shopsched.solver.cores import available_cores
from shopsched.solver.registry import AUTO, algorithm_names, default_for, find_algorithm
from shopsched.solver.replanning import Now, OldPlan, carried_over
from shopsched.solver.verification import SolutionLike, claims_of

MAX_THREADS = 1024

Target = float | str | None


@dataclass(frozen=True)
class Task:
    instance: Instance
    algorithm: Algorithm
    params: Parameters
    budget: Budget
    target: Time | None
    seed: int
    threads: int
    # A schedule to go on from, and then those of its front.
    initial: tuple[Schedule, ...] = ()
    # None unless due dates or power were drawn.
    data_seed: int | None = None
    # By default the run goes on at the target, until the objective that breaks ties is here.
    tie_target: Time | None = None
    # When planning again. Its schedule is `initial`, which may then be partial or out of date.
    old_plan: OldPlan | None = None


def prepare(
    instance: Instance,
    algorithm: str | Algorithm,
    *,
    params: Mapping[str, Any],
    budget: Budget,
    target: Target,
    seed: int,
    threads: int | None,
    initial: SolutionLike | None = None,
    now: Now | None = None,
    date_order: str | None = None,
    data_seed: int = DEFAULT_DATA_SEED,
) -> Task:
    old_plan = None
    if now is not None:
        if initial is None:
            raise InputError("--now needs the old plan as --initial; to plan afresh, use --start")
        old, origin = _read_initial(instance, initial)
        instance, old_plan = carried_over(instance, old, origin, now, date_order)
    chosen = _chosen(algorithm, instance)
    _check_installed(chosen)
    instance = _suited_to(chosen, instance)
    _check_honoured(chosen, instance)
    instance = with_common_ticks(instance)
    data_seed = checked_count(data_seed, "the data seed", at_least=0)
    starts: tuple[Schedule, ...] = ()
    if initial is not None:
        _check_takes_initial(chosen)
        if old_plan:
            starts = (old_plan.schedule,)
        else:
            instance, starts = _starting_points(instance, *_read_initial(instance, initial))
    if is_drawn := instance.problem == "maofjsp" and bool(missing_data(instance)):
        instance = with_objective_data(instance, data_seed)
    with located(chosen.name):
        parameters = chosen.parameters.from_mapping(params)
    threads = available_cores() if threads is None else threads
    threads = checked_count(threads, "threads", at_least=1, at_most=MAX_THREADS)
    usual, ties = chosen.default_budget, instance.objectives[1:]
    return Task(
        instance=instance,
        algorithm=chosen,
        params=parameters,
        budget=budget or (usual.rule(instance) if isinstance(usual, SizedBudget) else usual),
        target=_value_to_reach(parse_target(target), instance),
        seed=checked_count(seed, "seed", at_least=0),
        threads=threads if chosen.uses_threads else 1,
        initial=starts,
        data_seed=data_seed if is_drawn else None,
        tie_target=lower_bound(instance, ties[0]) if ties and target is None else None,
        old_plan=old_plan,
    )


def _check_installed(algorithm: Algorithm) -> None:
    if algorithm.needs and find_spec(algorithm.needs[0]) is None:
        module, extra = algorithm.needs
        raise missing_extra(algorithm.name, extra, module)


def _check_takes_initial(algorithm: Algorithm) -> None:
    if not algorithm.takes_initial:
        able = [name for name in algorithm_names() if find_algorithm(name).takes_initial]
        raise InputError(f"{algorithm.name} takes no initial schedule; {', '.join(able)} do")


def _read_initial(instance: Instance, initial: SolutionLike) -> tuple[Solution, str]:
    """With what to call it in a message."""
    claims = claims_of(initial)
    origin = str(initial) if isinstance(initial, str | os.PathLike) else "the initial schedule"
    with located(origin):
        return claims.aligned_with(instance), origin


def _starting_points(
    instance: Instance, claims: Solution, origin: str
) -> tuple[Instance, tuple[Schedule, ...]]:
    """A front brings along the due dates and power that the instance lacks."""
    front = claims.front if instance.problem == "maofjsp" and claims.front else ()
    schedules = (claims.schedule, *(point.schedule for point in front))
    for at, schedule in enumerate(schedules):
        if violations := check(instance, schedule, None if at else claims.makespan).violations:
            raise InputError(
                f"{origin}: is not valid for {instance.name} as {instance.problem}: "
                f"{violations[0].message}. If the shop has changed since, add --now"
            )
    if front:
        stored = checked_details(claims.data or {}, instance.jobs, instance.machines)
        instance = replace(instance, **stored | instance.details())
    return instance, schedules


def _check_honoured(algorithm: Algorithm, instance: Instance) -> None:
    if lack := algorithm.lack_for(instance):
        others = map(find_algorithm, algorithm_names())
        able = [
            other.name
            for other in others
            if instance.problem in other.problems and not other.lack_for(instance)
        ]
        way_out = f"use {' or '.join(able)}" if able else f"no algorithm for {instance.problem} can"
        raise InputError(
            f"{algorithm.name} cannot take {instance.name}: it cannot honour {lack}; {way_out}"
        )


def _chosen(algorithm: str | Algorithm, instance: Instance) -> Algorithm:
    if isinstance(algorithm, Algorithm):
        return algorithm
    return find_algorithm(default_for(instance) if str(algorithm).lower() == AUTO else algorithm)


def _suited_to(algorithm: Algorithm, instance: Instance) -> Instance:
    """The instance as a problem that the algorithm solves."""
    if instance.problem in algorithm.problems:
        return instance
    obstacle: str | None = f"it was asked for as {instance.problem}"
    if not instance.problem_is_fixed:
        for problem in algorithm.problems:
            if (obstacle := instance.obstacle_to(problem)) is None:
                return as_problem(instance, problem)
    solves = " and ".join(f"the {PROBLEMS[problem]} ({problem})" for problem in algorithm.problems)
    raise InputError(
        f"{algorithm.name} solves {solves}, and cannot take {instance.name}: {obstacle}"
    )


def parse_target(target: object) -> Target:
    """A value of the objective, "best-known", "none", or None for the default."""
    word = target.strip().lower().replace("_", "-") if isinstance(target, str) else None
    if target is None or word in ("none", "best-known"):
        return word
    number = exact(target) if word is None else None if "," in word else as_number(word)
    if number is None or not -LARGEST_VALUE <= number <= LARGEST_VALUE:
        raise InputError(f"target must be a number, best-known or none, not {quote(target)}")
    return plain(number)


def _value_to_reach(target: Target, instance: Instance) -> Time | None:
    if target is None:
        # The least makespan is only one end of a front.
        return None if instance.problem == "maofjsp" else instance.lower_bound
    if not isinstance(target, str):
        if target < 0 and (objective := instance.objectives[0]) != "max-lateness":
            raise InputError(f"the target is {target}, but the {objective} is never below 0")
        return target
    if target == "best-known" and instance.best_known is None:
        raise InputError(
            f"the target is best-known, but {instance.name} has no best known "
            f"{instance.objectives[0]} as {instance.problem}"
        )
    return None if target == "none" else instance.best_known
