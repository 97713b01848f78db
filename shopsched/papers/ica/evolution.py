"""Assimilation (Algorithm 2), revolution (Algorithm 3) and the change of rulers."""

from typing import NamedTuple

from shopsched.engines.pareto.archive import SIZE
from shopsched.engines.pareto.plant import dominates
from shopsched.papers.ica.empires import Empires
from shopsched.papers.ica.population import (
    CROSS,
    Population,
    accept_trial,
    search_nearby,
    trial_row,
    vary,
)
from shopsched.search.arrays import smallest_at
from shopsched.search.jit import Counts, Indices, Reals, inline, kernel
from shopsched.search.rng import below, uniform

_NO_CANDIDATE = 1e18


class Revolution(NamedTuple):
    rate: float
    steps: int
    best_first: bool
    many_rebels: bool


@kernel
def assimilate(population: Population, empires: Empires, imperialists_learn: bool) -> None:
    """An imperialist's rival is an archived solution with parts of the imperialist."""
    genes, trial = population.genes, trial_row(population)
    for ruler in empires.ruler:
        if not imperialists_learn or ruler < 0:
            continue
        slot = _other_archived(population, genes[ruler])
        if slot >= 0:
            vary(population, CROSS, population.archive.genes[slot], genes[ruler], trial)
            accept_trial(population, ruler)
    for empire in range(len(empires.ruler)):
        for country in range(len(empires.owner)):
            if _is_colony(empires, country, empire):
                vary(population, CROSS, genes[country], genes[empires.ruler[empire]], trial)
                accept_trial(population, country)


@inline
def _is_colony(empires: Empires, country: int, empire: int) -> bool:
    return bool(empires.owner[country] == empire and empires.ruler[empire] != country)


@inline
def _other_archived(population: Population, genes: Indices) -> int:
    """The slot of a random member of the archive that differs from `genes`, or −1."""
    archive = population.archive
    size = archive.state[SIZE]
    member = below(population.rng, size)
    for _ in range(min(size, 2)):
        slot = archive.slot[member]
        for at in range(len(genes)):
            if archive.genes[slot, at] != genes[at]:
                return int(slot)
        member = (member + 1 + below(population.rng, size - 1)) % size
    return -1


@kernel
def revolt(population: Population, empires: Empires, rules: Revolution, turn: Reals) -> None:
    """`turn` is room for the order in which an empire's colonies would revolt."""
    for empire in range(len(empires.ruler)):
        drawn = 0
        for country in range(len(turn)):
            turn[country] = _NO_CANDIDATE
            if _is_colony(empires, country, empire):
                drawn += uniform(population.rng) < rules.rate
                betters = _betters(population, empires, country) if rules.best_first else 0
                turn[country] = betters + uniform(population.rng)
        if drawn > 1:
            for _ in range(drawn if rules.many_rebels else 1):
                colony = smallest_at(turn)
                turn[colony] = _NO_CANDIDATE
                search_nearby(population, colony, rules.steps)


@inline
def _betters(population: Population, empires: Empires, colony: int) -> int:
    """How many colonies of its empire dominate it."""
    count = 0
    for other in range(len(empires.owner)):
        if _is_colony(empires, other, empires.owner[colony]):
            count += dominates(population.values[other], population.values[colony])
    return count


@kernel
def change_rulers(empires: Empires, values: Reals, order: Counts) -> None:
    """Each colony in turn takes over unless the ruler of the moment dominates it."""
    for empire in range(len(empires.ruler)):
        first_ruler = empires.ruler[empire]
        for country in order:
            if empires.owner[country] != empire or country == first_ruler:
                continue
            if not dominates(values[empires.ruler[empire]], values[country]):
                empires.ruler[empire] = country
