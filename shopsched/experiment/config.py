"""The config language: YAML checked against a schema. Nothing in it is evaluated as code."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from shopsched.errors import InputError, quote, suggest
from shopsched.files import is_file, shipped_folder
from shopsched.formats.documents import check_format_version
from shopsched.formats.yaml_file import Location, read_yaml
from shopsched.model.instance import check_problem
from shopsched.solver.task import Target, parse_target
from shopsched.version import FORMAT_VERSION

MAX_RUNS = 1_000_000


def _as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


def _as_entry(value: object) -> object:
    return {"name": value} if isinstance(value, str) else value


def _without_exponent(value: object) -> object:
    is_scientific = isinstance(value, str) and re.fullmatch(r"[0-9.]+[eE]\+?[0-9]{1,2}", value)
    return float(str(value)) if is_scientific else value


_Count = Annotated[int, BeforeValidator(_without_exponent), Field(ge=1)]
_Seconds = Annotated[float, Field(gt=0, allow_inf_nan=False)]
_Text = Annotated[str, Field(min_length=1)]


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, str_strip_whitespace=True)


class Stop(_Section):
    time_limit: _Seconds | None = None
    time_limit_per_operation: _Seconds | None = None
    iterations: _Count | None = None
    max_evaluations: _Count | None = None
    target: Annotated[Target, BeforeValidator(parse_target)] = None


class AlgorithmEntry(_Section):
    name: _Text
    label: _Text | None = None
    params: dict[str, Any] = {}
    stop: Stop | None = None
    threads: _Count | None = None


class Settings(_Section):
    format_version: int = FORMAT_VERSION
    name: _Text | None = None
    instances: Annotated[list[_Text], BeforeValidator(_as_list), Field(min_length=1)]
    algorithms: Annotated[
        list[Annotated[AlgorithmEntry, BeforeValidator(_as_entry)]],
        BeforeValidator(_as_list),
        Field(min_length=1),
    ]
    problem: Annotated[_Text, AfterValidator(check_problem)] | None = None
    runs: Annotated[_Count, Field(le=MAX_RUNS)] = 1
    seed: Annotated[int, Field(ge=0)] = 1
    threads: _Count = 1
    stop: Stop = Stop()


@dataclass(frozen=True)
class Config:
    """Settings, and enough about their file to point at a line of it."""

    settings: Settings
    path: Path
    lines: Mapping[Location, int]

    @property
    def name(self) -> str:
        return self.settings.name or self.path.stem

    def error(self, location: Location, cause: object) -> InputError:
        return _located_error(self.path, self.lines, location, cause)


def read_config(reference: str) -> Config:
    """Read a config file, or a shipped config by its name."""
    path = _find(reference)
    document, lines = read_yaml(path)
    if not isinstance(document, dict):
        raise InputError(f"{path}: expected settings such as 'instances:' and 'algorithms:'")
    check_format_version(document.get("format_version", FORMAT_VERSION), path)
    try:
        return Config(Settings.model_validate(document), path, lines)
    except ValidationError as error:
        # A mistyped key also shows as a missing one; the typo is the better message.
        first = min(error.errors(), key=lambda item: item["type"] != "extra_forbidden")
        raise _located_error(path, lines, first["loc"], _explain(first)) from error


def _find(reference: str) -> Path:
    if is_file(path := Path(reference)):
        return path
    shipped = {config.stem: config for config in sorted(shipped_folder("configs").glob("*.yaml"))}
    if (name := reference.removesuffix(".yaml")) in shipped:
        return shipped[name]
    raise InputError(f"{reference}: no such file, nor a shipped config ({', '.join(shipped)})")


def _explain(problem: Mapping[str, Any]) -> str:
    keys = [part for part in problem["loc"] if isinstance(part, str)] or ["config"]
    if problem["type"] == "extra_forbidden":
        section = Settings if len(keys) == 1 else Stop if keys[-2] == "stop" else AlgorithmEntry
        return f"unknown key {quote(keys[-1])}.{suggest(keys[-1], section.model_fields)}"
    if problem["type"] == "value_error":
        return str(problem["ctx"]["error"])
    if problem["type"] == "missing":
        return f"the key {quote(keys[-1])} is missing"
    if problem["type"] in ("too_short", "string_too_short"):
        return f"{keys[-1]} is empty"
    demand = problem["msg"].removeprefix("Input ").partition(",")[0]
    if problem["type"] in ("model_type", "dict_type"):
        demand = "should hold 'key: value' pairs"
    return f"{keys[-1]} {demand}, not {quote(problem['input'])}"


def _located_error(
    path: Path, lines: Mapping[Location, int], location: Location, cause: object
) -> InputError:
    while location and location not in lines:
        location = location[:-1]
    return InputError(
        f"{path}, line {lines[location]}: {cause}" if location else f"{path}: {cause}"
    )
