"""Founding empires (§2.1) and their competition (§2.3)."""

from typing import NamedTuple

import numpy as np

from shopsched.search.arrays import largest_at, share_by_lead
from shopsched.search.jit import NEVER, Counts, Indices, Reals, inline, kernel
from shopsched.search.rng import Rng, shuffle, uniform

NOBODY = -1


class World(NamedTuple):
    """Countries are solutions. An imperialist is its own ruler; a fallen one has `NOBODY`."""

    order: Indices
    makespan: Counts
    ruler: Counts
    imperialists: Counts
    members: Indices
    cost: Reals
    power: Reals


def new_world(countries: int, empires: int, operations: int) -> World:
    return World(
        order=np.zeros((countries, operations), np.uint32),
        makespan=np.full(countries, NEVER, np.int64),
        ruler=np.full(countries, NOBODY, np.int64),
        imperialists=np.zeros(empires, np.int64),
        members=np.zeros(countries, np.uint32),
        cost=np.zeros(empires, np.float64),
        power=np.zeros(empires, np.float64),
    )


@inline
def list_colonies(world: World, ruler: int) -> int:
    """Write the ruler's colonies to the front of `world.members`, and return how many."""
    count = 0
    for country in range(len(world.ruler)):
        if world.ruler[country] == ruler and country != ruler:
            world.members[count] = country
            count += 1
    return count


@kernel
def found_empires(world: World, rng: Rng) -> None:
    """The best countries become imperialists, and get the others as colonies by their power.

    Each empire gets one colony first, and the rest go by largest remainder: equation 4 alone
    would leave the weakest without any, and need not add up.
    """
    empires = len(world.imperialists)
    for empire in range(empires):
        best = _extreme_colony(world, NOBODY, -1)
        world.imperialists[empire] = world.ruler[best] = best
        world.cost[empire] = world.makespan[best]
    share_by_lead(world.cost, world.power)  # equations 2 and 3
    colonies = world.members[: list_colonies(world, NOBODY)]
    shuffle(rng, colonies)
    owed = world.power
    for empire in range(empires):
        world.ruler[colonies[empire]] = world.imperialists[empire]
        owed[empire] *= len(colonies) - empires
    for colony in colonies[empires:]:
        empire = largest_at(owed)
        world.ruler[colony] = world.imperialists[empire]
        owed[empire] -= 1


@kernel
def compete(world: World, empires: int, colony_weight: float, rng: Rng) -> int:
    """The weakest empire stakes its worst colony. Returns how many empires are left."""
    cost, chance = world.cost[:empires], world.power[:empires]
    for empire in range(empires):
        cost[empire] = total_cost(world, world.imperialists[empire], colony_weight)
    share_by_lead(cost, chance)  # equations 7 and 8
    for empire in range(empires):
        chance[empire] -= uniform(rng)  # D = P − R
    weakest = largest_at(cost)
    loser, winner = world.imperialists[weakest], world.imperialists[largest_at(chance)]
    world.ruler[_extreme_colony(world, loser, 1)] = winner
    if list_colonies(world, loser) > 0:
        return empires
    world.ruler[loser] = NOBODY
    world.imperialists[weakest] = world.imperialists[empires - 1]
    return empires - 1


@inline
def total_cost(world: World, imperialist: int, colony_weight: float) -> float:
    """Equation 6."""
    colonies, total = world.members[: list_colonies(world, imperialist)], 0
    for colony in colonies:
        total += world.makespan[colony]
    return float(world.makespan[imperialist] + colony_weight * total / len(colonies))


@inline
def _extreme_colony(world: World, ruler: int, sign: int) -> int:
    """The worst for a sign of 1, the best for −1."""
    countries = world.members[: list_colonies(world, ruler)]
    found: int = countries[0]
    for country in countries:
        if sign * world.makespan[country] > sign * world.makespan[found]:
            found = country
    return found
