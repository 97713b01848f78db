"""A Python function as an algorithm."""

import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from shopsched.engines.plugins.answers import FreeParameters, accept
from shopsched.errors import InputError, PluginError
from shopsched.model.instance import Instance, check_problem
from shopsched.search.algorithm import Algorithm
from shopsched.search.parameters import Parameters
from shopsched.search.run import Run

MAKESPAN_PROBLEMS = ("jsp", "pfsp", "fjsp")
MARK = "shopsched_problems"


@dataclass(frozen=True, kw_only=True)
class Request:
    """What a run asks of your algorithm. A limit that does not apply is None."""

    seed: int
    threads: int
    time_limit: float | None
    iterations: int | None
    max_evaluations: int | None
    params: dict[str, Any]


Function = Callable[[Instance, Request], object]
_F = TypeVar("_F", bound=Function)


def algorithm(*problems: str) -> Callable[[_F], _F]:
    """Declare a function `(instance, request)` as an algorithm for these problems."""
    if not problems or callable(problems[0]):
        raise InputError('name the problems that it solves, as in @shopsched.algorithm("jsp")')
    for problem in problems:
        check_problem(problem)

    def mark(function: _F) -> _F:
        setattr(function, MARK, problems)
        return function

    return mark


def request_of(params: Parameters, run: Run) -> Request:
    return Request(seed=run.seed, threads=run.threads, params=params.to_dict(), **vars(run.budget))


def function_algorithm(
    function: Function, name: str | None = None, revision: str = "", caller: Function | None = None
) -> Algorithm:
    """`caller` stands in for the function where that could not be sent to another process."""
    name = (name or getattr(function, "__name__", "plugin")).lower()
    summary = (function.__doc__ or "").strip().partition("\n")[0] or "A plug-in"
    problems = getattr(function, MARK, MAKESPAN_PROBLEMS)
    return plugin(name, summary, problems, _Search(caller or function), revision)


def plugin(
    name: str,
    summary: str,
    problems: tuple[str, ...],
    search: Callable[[Instance, Parameters, Run], None],
    revision: str,
) -> Algorithm:
    return Algorithm(
        name=name,
        summary=summary,
        citation="A plug-in",
        problems=problems,
        parameters=FreeParameters,
        search=search,
        uses_threads=True,
        revision=revision,
        is_plugin=True,
    )


def describe_failure(error: BaseException) -> str:
    """The error and the line that raised it, in place of a traceback."""
    frames = traceback.extract_tb(error.__traceback__)
    where = f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}" + where * (not isinstance(error, SyntaxError))


@dataclass(frozen=True, eq=False)
class _Search:
    function: Function

    def __call__(self, instance: Instance, params: Parameters, run: Run) -> None:
        try:
            answer = self.function(instance, request_of(params, run))
            answer = list(answer) if isinstance(answer, Iterator) else answer
        except (Exception, SystemExit) as error:
            raise PluginError(f"it raised {describe_failure(error)}") from error
        accept(answer, instance, run)
