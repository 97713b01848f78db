"""The operators of Li and Lei (2019), §4.2 and §4.3, on the two-string encoding."""

from typing import NamedTuple

import numpy as np

from shopsched.engines.jobshop.shop import random_order
from shopsched.engines.pareto.plant import Plant
from shopsched.search.arrays import copy, fill, move_item, swap_items
from shopsched.search.jit import Flags, Indices, inline
from shopsched.search.rng import Rng, below, two_below, uniform


class Toolbox(NamedTuple):
    """The operators' settings (α, δ and the genes that `change` alters), and their room."""

    order_rate: float
    own_share: float
    changes: int
    is_placed: Flags
    next_of_job: Indices


def new_toolbox(plant: Plant, order_rate: float, own_share: float, changes: int) -> Toolbox:
    is_placed = np.zeros(plant.shop.operations, np.bool_)
    return Toolbox(order_rate, own_share, changes, is_placed, np.zeros(plant.shop.jobs, np.uint32))


@inline
def randomise(plant: Plant, tools: Toolbox, genes: Indices, rng: Rng) -> None:
    size, begin = plant.shop.operations, plant.options.begin
    random_order(plant.shop, genes[:size], tools.next_of_job, rng)
    for operation in range(size):
        count = begin[operation + 1] - begin[operation]
        genes[size + operation] = begin[operation] + below(rng, count)


@inline
def cross(tools: Toolbox, own: Indices, model: Indices, child: Indices, rng: Rng) -> None:
    """The child is `own` with one of its two strings crossed."""
    copy(own, child)
    if uniform(rng) < tools.order_rate:
        merge_orders(tools, own, model, child, rng)
    else:
        size = len(own) // 2
        one, other = size + below(rng, size), size + below(rng, size)
        for at in range(min(one, other), max(one, other) + 1):
            child[at] = model[at]


@inline
def merge_orders(tools: Toolbox, own: Indices, model: Indices, child: Indices, rng: Rng) -> None:
    """Each place takes the first operation not yet placed, of `own` with chance δ, else `model`."""
    is_placed = tools.is_placed
    fill(is_placed, False)
    in_own = in_model = 0
    for at in range(len(is_placed)):
        while is_placed[own[in_own]]:
            in_own += 1
        while is_placed[model[in_model]]:
            in_model += 1
        child[at] = own[in_own] if uniform(rng) < tools.own_share else model[in_model]
        is_placed[child[at]] = True


@inline
def insert(plant: Plant, genes: Indices, rng: Rng) -> None:
    """Move one gene elsewhere, then number each job's genes afresh."""
    order = genes[: plant.shop.operations]
    source, goal = two_below(rng, len(order))
    move_item(order, source, goal)
    moved = order[min(source, goal) : max(source, goal) + 1]
    job = plant.shop.job[order[goal]]
    operation = plant.shop.last_of_job[job]
    for gene in moved:
        operation = min(operation, gene) if plant.shop.job[gene] == job else operation
    for at in range(len(moved)):
        if plant.shop.job[moved[at]] == job:
            moved[at], operation = operation, plant.shop.job_next[operation]


@inline
def change(plant: Plant, tools: Toolbox, genes: Indices, rng: Rng) -> None:
    """Give from one up to `changes` of the operations that have a choice another machine."""
    candidates = plant.with_choice
    for drawn in range(min(1 + below(rng, tools.changes), len(candidates))):
        swap_items(candidates, drawn, drawn + below(rng, len(candidates) - drawn))
        operation = candidates[drawn]
        first, at = plant.options.begin[operation], plant.shop.operations + operation
        count = plant.options.begin[operation + 1] - first
        genes[at] = first + (genes[at] - first + 1 + below(rng, count - 1)) % count
