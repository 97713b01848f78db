"""A Python function as an algorithm."""

import traceback
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, Self, TypeVar

from shopsched.engines.plugins.answers import FreeParameters, accept
from shopsched.errors import InputError, PluginError, check_choice
from shopsched.model.instance import FEATURES, Instance, check_problem
from shopsched.model.objectives import MAKESPAN, OBJECTIVES
from shopsched.search.algorithm import Algorithm
from shopsched.search.parameters import Parameters
from shopsched.search.run import Run

MARK = "shopsched_abilities"


class Abilities(NamedTuple):
    """What a plug-in declares. It is given no shop that asks for more."""

    problems: tuple[str, ...] = ("jsp", "pfsp", "fjsp")
    features: tuple[str, ...] = ()
    objectives: tuple[str, ...] = (MAKESPAN,)

    @classmethod
    def declared(
        cls,
        problems: Iterable[str] | None,
        features: Iterable[str] | None,
        objectives: Iterable[str] | None,
    ) -> Self:
        """None leaves the default."""
        usual = cls()
        named = _names_among(tuple(OBJECTIVES), objectives or (), "objective")
        return cls(
            tuple(map(check_problem, problems or usual.problems)),
            _names_among(FEATURES, features or usual.features, "feature"),
            # Every schedule has a makespan, and that breaks the ties of the other objectives.
            tuple(dict.fromkeys((MAKESPAN, *named))),
        )


def _names_among(known: tuple[str, ...], given: Iterable[str], what: str) -> tuple[str, ...]:
    words = [given] if isinstance(given, str) else list(given)
    return known if words == ["all"] else tuple(check_choice(word, known, what) for word in words)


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


def algorithm(
    *problems: str, features: Iterable[str] = (), objectives: Iterable[str] = ()
) -> Callable[[_F], _F]:
    """Declare a function `(instance, request)` as an algorithm for these problems.

    `features` and `objectives` list what it honours beyond a benchmark's makespan, or are "all".
    """
    if not problems or callable(problems[0]):
        raise InputError('name the problems that it solves, as in @shopsched.algorithm("jsp")')
    abilities = Abilities.declared(problems, features, objectives)

    def mark(function: _F) -> _F:
        setattr(function, MARK, abilities)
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
    abilities = getattr(function, MARK, Abilities())
    return plugin(name, summary, abilities, _Search(caller or function), revision)


def plugin(
    name: str,
    summary: str,
    abilities: Abilities,
    search: Callable[[Instance, Parameters, Run], None],
    revision: str,
) -> Algorithm:
    return Algorithm(
        name=name,
        summary=summary,
        citation="A plug-in",
        problems=abilities.problems,
        features=abilities.features,
        objectives=abilities.objectives,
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
