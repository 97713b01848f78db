"""`verify`: the checker, for solutions in any of the forms that users hold them."""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from shopsched.catalog.loading import InstanceLike, as_problem, load
from shopsched.catalog.recipe import missing_data
from shopsched.errors import InputError, located
from shopsched.files import as_path_text
from shopsched.formats.solution_file import Solution, read_solution
from shopsched.model.checker import Verdict, Violation, check
from shopsched.model.details import OBJECTIVE_DATA, checked_details
from shopsched.model.fronts import front_violations
from shopsched.model.instance import Instance
from shopsched.model.objectives import MAKESPAN, OBJECTIVES, names_in
from shopsched.model.schedule import Schedule
from shopsched.solver.result import Result

SolutionLike = Result | Schedule | str | os.PathLike[str]


def verify(
    instance: InstanceLike,
    solution: SolutionLike,
    *,
    problem: str | None = None,
    objective: str | None = None,
) -> Verdict:
    """Check a result, a schedule or a solution file against an instance.

    A solution is judged as the problem that it says it solves and by its own objective, unless
    `problem` or `objective` is given. Each point of a front is checked,
    with the solution's due dates and power where the shop has none.
    """
    origin = str(solution) if isinstance(solution, str | os.PathLike) else "the solution"
    shop, claims = load(instance, problem=problem, objective=objective), claims_of(solution)
    if objective is None and claims.objective:
        with suppress(InputError):
            shop = load(shop, objective=claims.objective)
    return judge_as_claimed(shop, claims, origin)


def judge_as_claimed(instance: Instance, claims: Solution, origin: str) -> Verdict:
    with located(origin):
        return judge(_as_claimed(instance, claims.problem), claims.aligned_with(instance))


def judge(instance: Instance, claims: Solution) -> Verdict:
    verdict = check(instance, claims.schedule, claims.makespan)
    verdict = replace(verdict, violations=(*verdict.violations, *_wrong_value(verdict, claims)))
    if claims.front is None or not verdict.valid:
        return verdict
    stored = checked_details(claims.data or {}, instance.jobs, instance.machines)
    violations = [
        Violation("wrong_data", f"the solution's {name} are not the instance's")
        for name, values in stored.items()
        if getattr(instance, name) not in (None, values)
    ]
    instance = replace(instance, **stored | instance.details())
    if missing := missing_data(instance):
        raise InputError(f"a front needs {missing[0]} to be checked")
    return replace(verdict, violations=(*violations, *front_violations(instance, claims.front)))


def _wrong_value(verdict: Verdict, claims: Solution) -> Iterator[Violation]:
    kind = OBJECTIVES[objective := names_in(claims.objective or MAKESPAN)[0]]
    value = verdict.values.get(kind.field)
    is_checkable = verdict.valid and objective != MAKESPAN and None not in (value, claims.value)
    if is_checkable and value != claims.value:
        message = f"the {kind.title} is given as {claims.value}, but is {value}"
        yield Violation("wrong_value", message)


def claims_of(solution: SolutionLike) -> Solution:
    if isinstance(solution, Result):
        data = {name: getattr(solution.instance, name) for name in OBJECTIVE_DATA}
        return Solution(
            solution.schedule,
            solution.makespan,
            solution.problem,
            solution.front,
            data,
            solution.objective,
            solution.value,
        )
    if isinstance(solution, Schedule):
        return Solution(solution)
    return read_solution(
        Path(as_path_text(solution, "a Result, a path or Schedule.from_records(...)"))
    )


def _as_claimed(instance: Instance, problem: str | None) -> Instance:
    if problem is None or instance.problem_is_fixed or instance.obstacle_to(problem):
        return instance
    return as_problem(instance, problem)
