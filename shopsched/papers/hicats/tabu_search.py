"""The tabu search of §2.2, whose choice widens as it goes (equation 5)."""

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
from shopsched.engines.jobshop.tabu_memory import Memory, forbid_undoing, is_tabu, new_memory
from shopsched.papers.hicats.mixed_moves import list_neighbours
from shopsched.papers.hicats.params import Params
from shopsched.papers.rearrangements import move_count, move_of, neighbour_makespan
from shopsched.search.arrays import copy
from shopsched.search.jit import NEVER, Counts, Indices, Times, inline
from shopsched.search.meter import Meter, spend_evaluation
from shopsched.search.rng import Rng, below

_NONE = -1


class TabuSearch(NamedTuple):
    graph: Graph
    memory: Memory
    trial: Times
    neighbours: Counts
    makespans: Times
    clock: Counts
    steps: int
    tenure: int
    cycle: int


def new_tabu_search(shop: Shop, params: Params) -> TabuSearch:
    most_neighbours = 3 * shop.operations
    return TabuSearch(
        graph=new_graph(shop),
        memory=new_memory(shop),
        trial=np.zeros(shop.operations + 1, np.int32),
        neighbours=np.zeros((most_neighbours, 3), np.int64),
        makespans=np.zeros(most_neighbours, np.int32),
        clock=np.zeros(1, np.int64),
        steps=params.tabu_steps,
        tenure=params.tabu_tenure,
        cycle=params.cycle,
    )


@inline
def improve(shop: Shop, search: TabuSearch, order: Indices, rng: Rng, meter: Meter) -> None:
    """Replace `order` with the best solution that the search meets."""
    graph = search.graph
    copy(order, graph.order)
    link(shop, graph)
    search.clock[0] += search.tenure  # lets every entry of the last search expire
    record = NEVER
    for step in range(search.steps + 1):
        update_finishes(shop, graph, 0)
        makespan = makespan_of(shop, graph)
        if makespan < record:
            record = makespan
            copy(graph.order, order)
        if step == search.steps or record <= meter.target:
            break
        search.clock[0] += 1
        update_tails(shop, graph, shop.operations - 1)
        path_begin = trace_critical_path(shop, graph, makespan, rng)
        count = list_neighbours(shop, graph, path_begin, search.neighbours, rng)
        fallback = _evaluate(shop, search, count, makespan, record, rng, meter)
        chosen = pick_among_best(search.makespans[:count], step // search.cycle + 1, rng)
        if chosen == _NONE and fallback == _NONE:
            break
        _go_to(shop, search, search.neighbours[fallback if chosen == _NONE else chosen])


@inline
def _evaluate(
    shop: Shop, search: TabuSearch, count: int, makespan: int, record: int, rng: Rng, meter: Meter
) -> int:
    """Fill `makespans`, with `NEVER` for what is not allowed. Returns a random tabu neighbour."""
    graph = search.graph
    copy(graph.finish, search.trial)
    fallback, tabu_count = _NONE, 0
    for index in range(count):
        row, value = search.neighbours[index], NEVER
        if spend_evaluation(meter):
            value = neighbour_makespan(shop, graph, row, makespan, search.trial)
        if record <= value < NEVER and _is_tabu(shop, search, row):
            value = NEVER
            tabu_count += 1
            fallback = index if below(rng, tabu_count) == 0 else fallback
        search.makespans[index] = value
    return fallback


@inline
def _is_tabu(shop: Shop, search: TabuSearch, row: Counts) -> bool:
    found = False
    for index in range(move_count(row)):
        found |= is_tabu(shop, search.graph, search.memory, move_of(row, index), search.clock[0])
    return found


@inline
def pick_among_best(makespans: Times, choices: int, rng: Rng) -> int:
    """The index of one of the `choices` smallest values under `NEVER`. Spoils `makespans`."""
    allowed = 0
    for value in makespans:
        allowed += value < NEVER
    if allowed == 0:
        return _NONE
    best = 0
    for _ in range(below(rng, min(choices, allowed)) + 1):
        for index in range(len(makespans)):
            best = index if makespans[index] < makespans[best] else best
        makespans[best] = NEVER
    return best


@inline
def _go_to(shop: Shop, search: TabuSearch, row: Counts) -> None:
    for index in range(move_count(row)):
        move = move_of(row, index)
        forbid_undoing(shop, search.graph, search.memory, move, search.clock[0] + search.tenure + 1)
        apply_move(shop, search.graph, move)
