"""Chooses a random direction for a walk, and the member of the front that it starts from."""

import math
from typing import NamedTuple

import numpy as np

from shopsched.engines.jobshop.shop import Options, Shop
from shopsched.engines.pareto.archive import SIZE, Archive
from shopsched.engines.pareto.plant import ENERGY, GOALS, MAKESPAN, TARDINESS, WORKLOAD, Plant
from shopsched.engines.pareto.pricing import (
    COST,
    ENERGY_PRICE,
    EXCESS_PRICE,
    LOAD_CAP,
    SQUARE_PRICE,
    Assignment,
    anneal,
)
from shopsched.search.arrays import fill, new_state
from shopsched.search.jit import NEVER, Indices, Reals, Times, inline
from shopsched.search.rng import Rng, below, uniform

# The share of walks that start from the best member for their weights, not from a random one.
_GREEDY_STARTS = 0.5
_ANNEALED_STARTS = 0.3
# Annealing does not watch the clock, so a shop of many choices gets fewer sweeps.
_MOST_SWEEPS, _MOST_DRAWS = 150, 3_000_000
_CAPPED_WALKS = 0.4
_MOST_MARKDOWN = 50


class Compass(NamedTuple):
    """`longest_lead` keeps every path within the kernels' 32 bits."""

    weights: Reals
    due: Reals
    total_idle_power: float
    mean_surplus: float
    mean_duration: float
    longest_lead: float


def new_compass(plant: Plant) -> Compass:
    durations = plant.options.duration
    return Compass(
        weights=new_state(np.float64),
        due=plant.due,
        total_idle_power=plant.total_idle_power,
        mean_surplus=float(np.abs(plant.surplus_power).mean()),
        mean_duration=max(float(durations.mean()), 1.0),
        longest_lead=float(NEVER - 1 - durations.sum(dtype=np.int64)),
    )


@inline
def aim(compass: Compass, front: Archive, prices: Reals, duration: Times, rng: Rng) -> int:
    """Set the prices and the durations of the jobs' added operations. Returns the member."""
    weights, values, size = compass.weights, front.values, front.state[SIZE]
    _draw_weights(weights, values, size, rng)
    is_greedy = uniform(rng) < _GREEDY_STARTS
    member = _best_member(weights, values, size) if is_greedy else below(rng, size)
    for_makespan = weights[MAKESPAN] + weights[ENERGY] * compass.total_idle_power
    for_tardiness = weights[TARDINESS] / (for_makespan + weights[TARDINESS])
    # A move's estimate flatters what it does for the longest path, so time is marked down.
    for_time = (for_makespan + weights[TARDINESS]) / _MOST_MARKDOWN ** (uniform(rng) ** 1.5)

    prices[ENERGY_PRICE], prices[COST] = weights[ENERGY] / for_time, 0.0
    depth = 0.5 + 2 * compass.mean_duration * uniform(rng) ** 2
    if uniform(rng) < _CAPPED_WALKS:
        # Loads are free up to a cap that the member keeps, and above it outweigh any saving.
        slack = values[MAKESPAN, member] - values[WORKLOAD, member]
        prices[LOAD_CAP] = values[WORKLOAD, member] + np.floor((slack + depth) * uniform(rng) ** 4)
        prices[EXCESS_PRICE] = prices[ENERGY_PRICE] * compass.mean_surplus * (1 + 3 * uniform(rng))
        prices[SQUARE_PRICE] = 0.0
    else:
        # At the heaviest load, one tick more costs the workload's weight.
        prices[LOAD_CAP], prices[EXCESS_PRICE] = values[WORKLOAD, member] - depth, 0.0
        prices[SQUARE_PRICE] = weights[WORKLOAD] / for_time / (2 * depth)

    # A job must end earlier by as much as it is due before the horizon. At makespan less
    # tardiness both objectives are critical, and a later horizon favours tardiness.
    makespan, tardiness = values[MAKESPAN, member], values[TARDINESS, member]
    leaning = 1 if tardiness > 0 and uniform(rng) < for_tardiness else -1
    horizon = makespan - tardiness + leaning * 0.5 * makespan * uniform(rng) ** 3
    first_added = len(duration) - 1 - len(compass.due)
    for job in range(len(compass.due)):
        lead = max(horizon - compass.due[job], 0.0)
        duration[first_added + job] = min(lead, compass.longest_lead)
    return member


@inline
def _draw_weights(weights: Reals, values: Reals, size: int, rng: Rng) -> None:
    """Often lopsided, and divided by each objective's range on the front."""
    for goal in range(GOALS):
        least, most = math.inf, 0.0
        for value in values[goal, :size]:
            least, most = min(least, value), max(most, value)
        share = math.log(1 - uniform(rng)) ** 2 + 1e-3
        weights[goal] = share / max(most - least, 0.02 * most, 1e-6 if goal == ENERGY else 1.0)


@inline
def _best_member(weights: Reals, values: Reals, size: int) -> int:
    best, least = 0, math.inf
    for member in range(size):
        score = 0.0
        for goal in range(GOALS):
            score += weights[goal] * values[goal, member]
        if score < least:
            best, least = member, score
    return best


@inline
def start_from(
    genes: Indices, shop: Shop, order: Indices, options: Options, assignment: Assignment, rng: Rng
) -> None:
    """Any order suits any assignment, so some walks begin with a cheaper one."""
    real = len(assignment.held)
    fill(assignment.load, 0)
    for operation in range(real):
        option = assignment.held[operation] = genes[real + operation]
        assignment.load[options.machine[option]] += options.duration[option]
    if uniform(rng) < _ANNEALED_STARTS:
        most = min(_MOST_SWEEPS, 1 + _MOST_DRAWS // (1 + len(assignment.open_options)))
        anneal(assignment, options, int(float(most) ** uniform(rng)), uniform(rng) ** 2, rng)
    for at in range(shop.operations):
        order[at] = genes[at] if at < real else at
    for operation in range(real):
        shop.machine[operation] = options.machine[assignment.held[operation]]
        shop.duration[operation] = options.duration[assignment.held[operation]]
