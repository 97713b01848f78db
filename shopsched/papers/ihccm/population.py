"""The population: its start (§3.1), selection (§3.3) and annihilation (§3.4.3)."""

from typing import NamedTuple

import numpy as np

from shopsched.engines.flowshop.batch import Batch, evaluate_orders
from shopsched.papers.ihccm.immunity import Immune, observe
from shopsched.search.jit import Counts, Indices, inline, kernel
from shopsched.search.rng import Rng, below, shuffle, uniform

_ANNIHILATED_AT_EACH_END = 0.4


class Population(NamedTuple):
    orders: Indices
    makespans: Counts


def new_population(size: int, jobs: int) -> Population:
    orders = np.tile(np.arange(jobs, dtype=np.uint32), (size, 1))
    return Population(orders, np.zeros(size, np.int64))


def opposite(orders: Indices) -> Indices:
    """Equation 18."""
    return np.asarray(orders.shape[-1] - 1 - orders, np.uint32)


def fittest(population: Population, count: int) -> Population:
    chosen = population.makespans.argsort(kind="stable")[:count]
    return Population(population.orders[chosen], population.makespans[chosen])


def first_population(size: int, batch: Batch, immune: Immune, rng: Rng) -> Population:
    """The better half of random chromosomes and their opposites."""
    both = new_population(2 * size, len(immune.order))
    shuffle_each(both.orders[:size], rng)
    both.orders[size:] = opposite(both.orders[:size])
    evaluate(both, batch, immune)
    return fittest(both, size)


def annihilate(population: Population, batch: Batch, immune: Immune, rng: Rng) -> None:
    """Opposites, shuffled, replace the first 40%, and random chromosomes the last 40%."""
    size = len(population.orders)
    count = round(_ANNIHILATED_AT_EACH_END * size)
    population.orders[:count] = opposite(population.orders[:count])
    for part in (slice(count), slice(size - count, size)):
        shuffle_each(population.orders[part], rng)
        evaluate(Population(population.orders[part], population.makespans[part]), batch, immune)


@kernel
def shuffle_each(orders: Indices, rng: Rng) -> None:
    for row in range(len(orders)):
        shuffle(rng, orders[row])


@kernel
def evaluate(population: Population, batch: Batch, immune: Immune) -> None:
    evaluate_orders(batch, population.orders, population.makespans)
    for row in range(len(population.orders)):
        observe(immune, population.orders[row], population.makespans[row])


@inline
def select(makespans: Counts, entrants: int, threshold: float, rng: Rng) -> int:
    """A tournament's best with probability `threshold`, else its worst."""
    sign = 1 if uniform(rng) < threshold else -1
    winner = below(rng, len(makespans))
    for _ in range(entrants - 1):
        rival = below(rng, len(makespans))
        if sign * makespans[rival] < sign * makespans[winner]:
            winner = rival
    return winner
