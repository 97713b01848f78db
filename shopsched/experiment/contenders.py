"""The algorithms that a config lists, with each point of a grid under a label of its own."""

import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any, NamedTuple

from shopsched.engines.plugins.executables import executable_algorithm
from shopsched.engines.plugins.functions import Abilities
from shopsched.errors import InputError, located, quote
from shopsched.experiment.config import Config
from shopsched.experiment.schema import AlgorithmEntry
from shopsched.search.algorithm import Algorithm
from shopsched.solver.registry import AUTO, algorithm_names, find_algorithm

MAX_GRID_POINTS = 10_000


class Contender(NamedTuple):
    """`position` is its entry's place in the config, `stem` its label without the grid's part."""

    label: str
    stem: str
    algorithm: Algorithm | str
    params: dict[str, Any]
    entry: AlgorithmEntry
    position: int


def contenders_of(config: Config, plugins: Mapping[str, Algorithm]) -> list[Contender]:
    found: dict[str, Contender] = {}
    for at, entry in enumerate(config.settings.algorithms):
        stem = entry.label or entry.name.lower()
        with located(config.where(("algorithms", at))):
            algorithm = _algorithm(entry, config, plugins)
            for point in _grid_points(entry):
                settings = ", ".join(f"{name}={value}" for name, value in point.items())
                label = f"{stem}({settings})" if point else stem
                if label in found:
                    raise InputError(
                        f"two algorithms are labelled {quote(label)}; give one its own 'label'"
                    )
                found[label] = Contender(label, stem, algorithm, entry.params | point, entry, at)
    return list(found.values())


def _algorithm(
    entry: AlgorithmEntry, config: Config, plugins: Mapping[str, Algorithm]
) -> Algorithm | str:
    name = entry.name.lower()
    if entry.command is None:
        return AUTO if name == AUTO else find_algorithm(name, plugins)
    if name in (AUTO, *algorithm_names()):
        raise InputError(f"the name {quote(name)} is taken; give the command another")
    abilities = Abilities.declared(entry.problems, entry.features, entry.objectives)
    return executable_algorithm(name, entry.command, config.folder, entry.format, abilities)


def _grid_points(entry: AlgorithmEntry) -> Iterator[dict[str, str]]:
    if math.prod(map(len, entry.grid.values())) > MAX_GRID_POINTS:
        raise InputError(f"a grid can have at most {MAX_GRID_POINTS:,} points")
    return (dict(zip(entry.grid, values, strict=True)) for values in product(*entry.grid.values()))
