"""Finds functions in plug-in files and in installed packages."""

import hashlib
import inspect
import sys
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from shopsched.engines.plugins.functions import (
    MARK,
    Abilities,
    Request,
    describe_failure,
    function_algorithm,
)
from shopsched.errors import InputError
from shopsched.formats.decoding.text import read_text
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

ENTRY_POINT_GROUP = "shopsched.algorithms"


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def file_algorithms(path: Path) -> list[Algorithm]:
    source, place = read_text(path), str(path.absolute())
    try:
        module = _module(place, source)
    except (Exception, SystemExit) as error:
        raise InputError(f"{path}: cannot be loaded: {describe_failure(error)}") from error
    found = [
        function_algorithm(value, name, digest_of(source.encode()), _InFile(place, source, name))
        for name, value in vars(module).items()
        if callable(value) and isinstance(getattr(value, MARK, None), Abilities)
    ]
    if not found:
        raise InputError(f'{path}: has no function marked with @shopsched.algorithm("jsp", ...)')
    return found


def installed_names() -> list[str]:
    return list(_entry_points())


@cache
def installed_algorithm(name: str) -> Algorithm:
    point = _entry_points()[name]
    try:
        function = point.load()
    except Exception as error:
        raise InputError(f"{name}: cannot load {point.value}: {describe_failure(error)}") from error
    source = ""
    # A package under development changes without a new version.
    with suppress(OSError, TypeError):
        source = inspect.getsource(sys.modules[point.module])
    version = point.dist.version if point.dist else ""
    revision = digest_of(f"{point.value} {version} {source}".encode())
    return function_algorithm(function, name, revision, _Installed(name))


@cache
def _entry_points() -> dict[str, "EntryPoint"]:
    from importlib.metadata import entry_points

    return {point.name.lower(): point for point in entry_points(group=ENTRY_POINT_GROUP)}


@cache
def _module(place: str, source: str) -> ModuleType:
    """As for a script, the modules beside the file can be imported."""
    module = ModuleType(f"shopsched_plugin_{digest_of(source.encode())}")
    module.__file__ = place
    sys.modules[module.__name__] = module
    if (folder := str(Path(place).parent)) not in sys.path:
        sys.path.append(folder)
    exec(compile(source, place, "exec"), vars(module))
    return module


@dataclass(frozen=True)
class _InFile:
    """Carries the source along, so that a worker needs no access to the file."""

    place: str
    source: str
    name: str

    def __call__(self, instance: Instance, request: Request) -> object:
        return getattr(_module(self.place, self.source), self.name)(instance, request)


@dataclass(frozen=True)
class _Installed:
    name: str

    def __call__(self, instance: Instance, request: Request) -> object:
        return _entry_points()[self.name].load()(instance, request)
