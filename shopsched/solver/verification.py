"""`verify`: the checker, for solutions in any of the forms that users hold them."""

import os
from pathlib import Path

from shopsched.catalog.loading import InstanceLike, as_problem, load
from shopsched.files import as_path_text
from shopsched.formats.solution import Solution, read_solution
from shopsched.model.checker import Verdict, check
from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule
from shopsched.solver.result import Result

SolutionLike = Result | Schedule | str | os.PathLike[str]


def verify(
    instance: InstanceLike, solution: SolutionLike, *, problem: str | None = None
) -> Verdict:
    """Check a result, a schedule or a solution file against an instance.

    A solution is judged as the problem that it says it solves, unless `problem` is given.
    """
    shop = load(instance, problem=problem)
    claims = claims_of(solution)
    return check(_as_claimed(shop, claims.problem), claims.schedule, claims.makespan)


def claims_of(solution: SolutionLike) -> Solution:
    if isinstance(solution, Result):
        return Solution(solution.schedule, solution.makespan, solution.problem)
    if isinstance(solution, Schedule):
        return Solution(solution)
    return read_solution(
        Path(as_path_text(solution, "a Result, a path or Schedule.from_records(...)"))
    )


def _as_claimed(instance: Instance, problem: str | None) -> Instance:
    if problem is None or instance.problem_is_fixed or instance.obstacle_to(problem):
        return instance
    return as_problem(instance, problem)
