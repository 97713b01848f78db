"""All algorithms. Each is imported only when asked for."""

from importlib import import_module

from shopsched.errors import InputError, quote, suggest
from shopsched.search.algorithm import Algorithm

_LOCATIONS = {
    "hicats": "jobshop.hicats.algorithm:ALGORITHM",
    "tabu": "jobshop.tabu:ALGORITHM",
}

AUTO = "auto"
DEFAULTS = {"jsp": "tabu"}


def algorithm_names() -> list[str]:
    return list(_LOCATIONS)


def find_algorithm(name: str) -> Algorithm:
    if str(name).lower() not in _LOCATIONS:
        raise InputError(f"unknown algorithm {quote(name)}.{suggest(str(name), _LOCATIONS)}")
    module, attribute = _LOCATIONS[name.lower()].split(":")
    algorithm: Algorithm = getattr(import_module(f"shopsched.{module}"), attribute)
    return algorithm
