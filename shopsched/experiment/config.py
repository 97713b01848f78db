"""Reads a config: YAML checked against a schema. Nothing in it is evaluated as code."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from shopsched.errors import InputError, quote, suggest
from shopsched.experiment.schema import SECTIONS, Settings
from shopsched.files import is_file, shipped_folder
from shopsched.formats.decoding.json_text import check_format_version
from shopsched.formats.decoding.yaml_text import Location, read_yaml
from shopsched.version import FORMAT_VERSION


@dataclass(frozen=True)
class Config:
    """Settings, and enough about their file to point at a line of it."""

    settings: Settings
    path: Path
    lines: Mapping[Location, int]

    @property
    def name(self) -> str:
        return self.settings.name or self.path.stem

    @property
    def folder(self) -> Path:
        """Where its paths start. A shipped config can only mean files where the user stands."""
        is_shipped = self.path.resolve().parent == shipped_folder("configs").resolve()
        return Path() if is_shipped else self.path.parent

    def where(self, location: Location) -> str:
        return _where(self.path, self.lines, location)

    def error(self, location: Location, cause: str) -> InputError:
        return InputError(f"{self.where(location)}: {cause}")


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
        raise InputError(f"{_where(path, lines, first['loc'])}: {_explain(first)}") from error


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
        section = Settings if len(keys) == 1 else SECTIONS[keys[-2]]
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


def _where(path: Path, lines: Mapping[Location, int], location: Location) -> str:
    while location and location not in lines:
        # A single entry may stand in place of a list of them.
        single = tuple(part for part in location if part != 0)
        if single in lines:
            location = single
            break
        location = location[:-1]
    return f"{path}, line {lines[location]}" if location else str(path)
