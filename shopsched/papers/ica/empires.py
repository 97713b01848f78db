"""Who rules whom: the first empires (Algorithm 1) and their competition (§4.4)."""

from typing import NamedTuple

import numpy as np

from shopsched.engines.pareto.plant import GOALS
from shopsched.papers.ica.params import Params
from shopsched.papers.ica.ranking import Ranking, sort_into_ranks
from shopsched.search.jit import Counts, Flags, Reals, inline, kernel

_NEIGHBOURS = 3
_EPSILON = 1e-9


class Empires(NamedTuple):
    """`ruler[empire]` is a country, or −1 once it has fallen; `owner[country]` an empire."""

    ruler: Counts
    owner: Counts


def country_costs(ranking: Ranking, values: Reals) -> Reals:
    """Equation 6, with distances measured on objectives scaled to their ranges."""
    sort_into_ranks(ranking, values)
    values, rank = values[: len(ranking.rank)], ranking.rank
    isolation = np.zeros(len(values))
    _measure_isolation(values / np.ptp(values, axis=0).clip(_EPSILON), isolation)
    return np.asarray(rank + isolation / (_EPSILON + np.bincount(rank, isolation)[rank]))


@kernel
def _measure_isolation(points: Reals, isolation: Reals) -> None:
    """The mean distance to the three nearest others."""
    for one in range(len(points)):
        first = second = third = np.inf
        for other in range(len(points)):
            square = np.inf if other == one else _squared_distance(points[one], points[other])
            square, first = max(square, first), min(square, first)
            square, second = max(square, second), min(square, second)
            third = min(square, third)
        for square in (first, second, third):
            if square < np.inf:
                isolation[one] += np.sqrt(square) / min(_NEIGHBOURS, len(points) - 1)


@inline
def _squared_distance(one: Reals, other: Reals) -> float:
    square = 0.0
    for goal in range(GOALS):
        square += (one[goal] - other[goal]) ** 2
    return square


def found_empires(rank: Counts, cost: Reals, count: int, random: np.random.Generator) -> Empires:
    """The best countries rule. The others are dealt out in turn, best rank first."""
    shuffled = random.permutation(len(rank))
    ruler = shuffled[np.where(rank == 1, 0, cost)[shuffled].argsort(kind="stable")][:count]
    quota = colony_quotas(rank[ruler] == 1, len(rank), random)
    turns = [empire for lap in range(max(quota)) for empire in range(count) if lap < quota[empire]]
    colonies = np.setdiff1d(shuffled, ruler)
    owner = np.empty(len(rank), np.int64)
    owner[ruler], owner[colonies[rank[colonies].argsort(kind="stable")]] = np.arange(count), turns
    return Empires(ruler, owner)


def colony_quotas(is_best: Flags, countries: int, random: np.random.Generator) -> list[int]:
    """About equal, but never so many that a later empire is left without a colony."""
    even, left, quota = countries // len(is_best), countries - len(is_best), []
    for at, is_undominated in enumerate(is_best[:-1]):
        wanted = even + int(random.integers(2)) - (0 if is_undominated else 2)
        quota.append(max(1, min(wanted, left - (len(is_best) - 1 - at))))
        left -= quota[-1]
    return [*quota, left]


def empire_powers(total_cost: Reals, power_for_all: bool) -> Reals:
    """Equation 7, on the costs of equation 8 or on the usual ones."""
    lead = (2 if power_for_all else 1) * total_cost.max() - total_cost
    return np.asarray(lead / lead.sum() if lead.any() else np.full(len(lead), 1 / len(lead)))


def compete(empires: Empires, cost: Reals, params: Params, random: np.random.Generator) -> None:
    """The weakest empire's weakest colony goes to the one with the largest power less a draw."""
    ruler, owner = empires
    standing = np.flatnonzero(ruler >= 0)
    own_cost = cost[ruler[standing]]
    colonies = np.bincount(owner)[standing] - 1
    colonies_cost = np.bincount(owner, cost)[standing] - own_cost
    total_cost = own_cost + params.colony_weight * colonies_cost / colonies
    powers = empire_powers(total_cost, params.power_for_all)
    winner = standing[(powers - random.random(len(standing))).argmax()]
    loser = standing[total_cost.argmax()]
    is_colony = owner == loser
    is_colony[ruler[loser]] = False
    owner[np.where(is_colony, cost, -np.inf).argmax()] = winner
    if winner != loser and is_colony.sum() == 1:
        owner[ruler[loser]], ruler[loser] = winner, -1
