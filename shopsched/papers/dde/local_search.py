"""The adaptive local search on the best individual (§3.5)."""

import math
from typing import NamedTuple

import numpy as np

from shopsched.engines.jobshop.graph import (
    Graph,
    apply_move,
    link,
    makespan_of,
    new_graph,
    trace_critical_path,
    update_finishes,
    update_tails,
)
from shopsched.engines.jobshop.shop import Shop
from shopsched.papers.active_decoding import sort_by_start
from shopsched.papers.dde.evolution import Population, decode
from shopsched.papers.dde.theorem_moves import INSERT, SWAP, list_neighbours
from shopsched.papers.rearrangements import move_count, move_of, neighbour_makespan
from shopsched.search.arrays import copy, smallest_at
from shopsched.search.jit import NEVER, Counts, Indices, Reals, Times, inline, kernel
from shopsched.search.meter import Meter, is_stopped, spend_evaluation
from shopsched.search.rng import Rng, below, uniform


class LocalSearch(NamedTuple):
    """`rewards` holds η for each neighbourhood. DDE1 has no kicks and no temperature."""

    graph: Graph
    trial: Times
    neighbours: Counts
    string: Indices
    rewards: Reals
    kicks: int
    temperature: float


def new_local_search(shop: Shop, kicks: int, temperature: float) -> LocalSearch:
    return LocalSearch(
        graph=new_graph(shop),
        trial=np.zeros(shop.operations + 1, np.int32),
        neighbours=np.zeros((2 * shop.operations, 3), np.int64),
        string=np.zeros(shop.operations, np.uint32),
        rewards=np.full(2, 0.5),
        kicks=kicks,
        temperature=temperature,
    )


@kernel
def improve_best(
    shop: Shop, population: Population, search: LocalSearch, rng: Rng, meter: Meter
) -> None:
    best, string = smallest_at(population.makespans), search.string
    if not spend_evaluation(meter):
        return
    copy(population.strings[best], string)
    unkicked = decode(shop, population, string)
    sort_by_start(shop, population.decoder, population.order, unkicked, search.graph.order)
    start = kick(shop, search, unkicked, rng, meter)

    kind = (
        INSERT
        if uniform(rng) * (search.rewards[INSERT] + search.rewards[SWAP]) < search.rewards[INSERT]
        else SWAP
    )
    makespan = descend(shop, search, kind, start, rng, meter)
    search.rewards[kind] += (start - makespan) / shop.operations
    if makespan < start or search.kicks:
        for at in range(shop.operations):
            string[at] = shop.job[search.graph.order[at]]
        makespan = decode(shop, population, string)

    loss = makespan - population.makespans[best]
    if loss <= -search.temperature * math.log(1 - uniform(rng)):  # equation 21
        copy(string, population.strings[best])
        population.makespans[best] = makespan


@inline
def kick(shop: Shop, search: LocalSearch, makespan: int, rng: Rng, meter: Meter) -> int:
    """Make random swap or insertion moves (§1.2) on `search.graph.order`. Returns its makespan."""
    graph = search.graph
    link(shop, graph)
    update_finishes(shop, graph, 0)
    for _ in range(search.kicks):
        count = _survey(shop, search, below(rng, 2), makespan, rng)
        if count == 0 or is_stopped(meter):
            break
        row = search.neighbours[below(rng, count)]
        if neighbour_makespan(shop, graph, row, makespan, search.trial) < NEVER:
            _go_to(shop, graph, row)
            makespan = makespan_of(shop, graph)
    return makespan


@inline
def descend(
    shop: Shop, search: LocalSearch, kind: int, makespan: int, rng: Rng, meter: Meter
) -> int:
    """Go to the best neighbour while it is better, from the solution that `kick` has left."""
    graph = search.graph
    while True:
        best, chosen = makespan, 0
        for index in range(_survey(shop, search, kind, makespan, rng)):
            if spend_evaluation(meter):
                value = neighbour_makespan(
                    shop, graph, search.neighbours[index], makespan, search.trial
                )
                if value < best:
                    best, chosen = value, index
        if best == makespan:
            return makespan
        _go_to(shop, graph, search.neighbours[chosen])
        makespan = best


@inline
def _survey(shop: Shop, search: LocalSearch, kind: int, makespan: int, rng: Rng) -> int:
    """List the neighbours on one critical path, and return how many there are."""
    graph = search.graph
    update_tails(shop, graph, shop.operations - 1)
    copy(graph.finish, search.trial)
    path_begin = trace_critical_path(shop, graph, makespan, rng)
    return list_neighbours(shop, graph, path_begin, kind, search.neighbours)


@inline
def _go_to(shop: Shop, graph: Graph, row: Counts) -> None:
    for index in range(move_count(row)):
        apply_move(shop, graph, move_of(row, index))
    update_finishes(shop, graph, 0)
