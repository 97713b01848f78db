"""The keys of a config, and the values that each allows."""

import re
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from shopsched.catalog.recipe import DEFAULT_DATA_SEED
from shopsched.errors import check_choice
from shopsched.formats.options import FORMATS, request_of
from shopsched.formats.readings import Request
from shopsched.formats.writers.shops import WRITERS
from shopsched.model.instance import check_problem
from shopsched.model.objectives import checked_objective
from shopsched.model.ticks import LARGEST_SCORE
from shopsched.model.units import plain
from shopsched.solver.task import Target, parse_target
from shopsched.version import FORMAT_VERSION

MAX_RUNS = 1_000_000


def _as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


def _as_assignments(value: object) -> object:
    if isinstance(value, dict):
        return [f"{heading}={role}" for heading, role in value.items()]
    return _as_list(value)


def _as_entry(value: object) -> object:
    return {"name": value} if isinstance(value, str) else value


def _without_exponent(value: object) -> object:
    is_scientific = isinstance(value, str) and re.fullmatch(r"[0-9.]+[eE]\+?[0-9]{1,2}", value)
    return float(str(value)) if is_scientific else value


def _not_a_line(command: object) -> object:
    if isinstance(command, str):
        raise ValueError("command must be a list of arguments, as no shell is there to split it")
    return command


_ONE_OR_MORE = (BeforeValidator(_as_list), Field(min_length=1))

_Count = Annotated[int, BeforeValidator(_without_exponent), Field(ge=1)]
_Runs = Annotated[_Count, Field(le=MAX_RUNS)]
_Number = Annotated[float, Field(allow_inf_nan=False)]
_Seconds = Annotated[_Number, Field(gt=0)]
_Text = Annotated[str, Field(min_length=1)]
_Problem = Annotated[_Text, AfterValidator(lambda name: check_problem(name.lower()))]
_Objective = Annotated[str, BeforeValidator(checked_objective)]
_Value = Annotated[_Number, Field(ge=-LARGEST_SCORE, le=LARGEST_SCORE), AfterValidator(plain)]


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, str_strip_whitespace=True)


class Stop(_Section):
    time_limit: _Seconds | None = None
    time_limit_per_operation: _Seconds | None = None
    iterations: _Count | None = None
    max_evaluations: _Count | None = None
    target: Annotated[Target, BeforeValidator(parse_target)] = None


class Overrides(_Section):
    """What an algorithm or an instance may set for itself."""

    stop: Stop | None = None
    runs: _Runs | None = None
    threads: _Count | None = None
    timeout: _Seconds | None = None


class AlgorithmEntry(Overrides):
    name: _Text
    label: _Text | None = None
    params: dict[str, Any] = {}
    grid: dict[str, Annotated[list[_Text], *_ONE_OR_MORE]] = {}
    command: Annotated[list[str], BeforeValidator(_not_a_line), Field(min_length=1)] | None = None
    format: (
        Annotated[_Text, AfterValidator(lambda name: check_choice(name, WRITERS, "format"))] | None
    ) = None
    problems: Annotated[list[_Problem], *_ONE_OR_MORE] | None = None
    features: Annotated[list[_Text], BeforeValidator(_as_list)] | None = None
    objectives: Annotated[list[_Text], *_ONE_OR_MORE] | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.command is None and (self.format or self.problems):
            raise ValueError("format and problems describe a command, and there is none")
        if self.command is None and (self.features or self.objectives):
            raise ValueError("features and objectives describe a command, and there is none")
        if both := self.grid.keys() & self.params.keys():
            raise ValueError(f"{min(both)} is in both params and grid")
        return self


class InstanceEntry(Overrides):
    name: _Text
    format: (
        Annotated[_Text, AfterValidator(lambda name: check_choice(name, FORMATS, "format"))] | None
    ) = None
    problem: _Problem | None = None
    objective: _Objective | None = None
    best_known: _Value | None = None
    algorithms: Annotated[list[_Text], *_ONE_OR_MORE] | None = None
    params: dict[str, dict[str, Any]] = {}
    column: Annotated[list[_Text], BeforeValidator(_as_assignments)] = []
    strict: bool = False
    unit: _Text | None = None
    start: _Text | None = None
    encoding: _Text | None = None
    date_order: _Text | None = None

    def request(self) -> Request:
        keys = {"format", "column", "strict", "unit", "start", "encoding", "date_order"}
        return request_of(**self.model_dump(include=keys))


class Gate(_Section):
    algorithm: _Text = "*"
    instance: _Text = "*"
    objective: _Objective | None = None
    average: bool = False
    max_bre: _Number | None = None
    max_are: _Number | None = None
    max_wre: _Number | None = None
    max_value: _Number | None = None
    max_makespan: _Number | None = None
    max_seconds: _Number | None = None

    @property
    def limits(self) -> dict[str, float]:
        return {key: limit for key, limit in self if key.startswith("max_") and limit is not None}

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if not self.limits:
            raise ValueError("a gate needs a limit, such as max_are")
        return self


class Settings(_Section):
    format_version: int = FORMAT_VERSION
    name: _Text | None = None
    instances: Annotated[list[Annotated[InstanceEntry, BeforeValidator(_as_entry)]], *_ONE_OR_MORE]
    algorithms: Annotated[
        list[Annotated[AlgorithmEntry, BeforeValidator(_as_entry)]], *_ONE_OR_MORE
    ]
    problem: _Problem | None = None
    objective: _Objective | None = None
    runs: _Runs = 1
    seed: Annotated[int, Field(ge=0)] = 1
    data_seed: Annotated[int, Field(ge=0)] = DEFAULT_DATA_SEED
    threads: _Count = 1
    stop: Stop = Stop()
    timeout: _Seconds | None = None
    gates: Annotated[list[Gate], BeforeValidator(_as_list)] = []


SECTIONS: dict[str, type[BaseModel]] = {
    "instances": InstanceEntry,
    "algorithms": AlgorithmEntry,
    "stop": Stop,
    "gates": Gate,
}
