"""The disjunctive graph of one solution, kept up to date as operations move."""

from typing import NamedTuple

import numpy as np

from shopsched.engines.jobshop.shop import Shop
from shopsched.search.arrays import copy, fill
from shopsched.search.jit import Flags, Indices, Times, inline, signed, unsigned
from shopsched.search.rng import Rng, below

# Two places of one block in `Graph.path`, and a direction. Forward, the first of the two
# operations goes right behind the last; backward, the last goes right in front of the first.
Move = tuple[int, int, bool]


class Graph(NamedTuple):
    """`order` is topological and `position` is its inverse.

    `finish` is the longest path up to an operation's end, `tail` the longest from its start on.
    `edge` is the sentinel that stands at both ends of each machine's sequence.
    """

    order: Indices
    position: Indices
    machine_prev: Indices
    machine_next: Indices
    finish: Times
    tail: Times
    path: Indices
    carried: Indices
    is_carried: Flags
    last_on_machine: Indices
    edge: Indices


def new_graph(shop: Shop) -> Graph:
    slots = len(shop.duration)
    return Graph(
        order=np.arange(shop.operations, dtype=np.uint32),
        position=np.arange(slots, dtype=np.uint32),
        machine_prev=np.zeros(slots, np.uint32),
        machine_next=np.zeros(slots, np.uint32),
        finish=np.zeros(slots, np.int32),
        tail=np.zeros(slots, np.int32),
        path=np.zeros(shop.operations, np.uint32),
        carried=np.zeros(shop.operations, np.uint32),
        is_carried=np.zeros(slots, np.bool_),
        last_on_machine=np.zeros(shop.machines, np.uint32),
        edge=np.full(shop.machines, shop.operations, np.uint32),
    )


@inline
def link(shop: Shop, graph: Graph) -> None:
    """Derive positions and machine sequences from `graph.order`."""
    copy(graph.edge, graph.last_on_machine)
    for at in range(shop.operations):
        operation = graph.order[at]
        before = graph.last_on_machine[shop.machine[operation]]
        graph.last_on_machine[shop.machine[operation]] = operation
        graph.position[operation] = at
        graph.machine_prev[operation] = before
        graph.machine_next[before] = operation
    for machine in range(shop.machines):
        last, edge = graph.last_on_machine[machine], graph.edge[machine]
        graph.machine_next[last], graph.machine_prev[edge] = edge, last


@inline
def sort_by_finish(shop: Shop, graph: Graph) -> None:
    """Roughly, by counting. It overwrites `path`.

    Moves leave operations right behind those that they depend on, so that an update keeps waiting
    for its last result. In order of time, neighbours are independent, and the CPU overlaps them.
    """
    order, finish, places = graph.order, graph.finish, graph.path
    first = last = finish[order[0]]
    for operation in order:
        first, last = min(first, finish[operation]), max(last, finish[operation])
    scale = (shop.operations - 1) / (last - first + 1.0)
    fill(places, 0)
    for operation in order:
        places[unsigned((finish[operation] - first) * scale)] += unsigned(1)
    for bucket in range(1, shop.operations):
        places[bucket] += places[bucket - 1]
    copy(order, graph.carried)
    for at in range(shop.operations - 1, -1, -1):
        operation = graph.carried[at]
        bucket = unsigned((finish[operation] - first) * scale)
        places[bucket] -= unsigned(1)
        order[places[bucket]], graph.position[operation] = operation, places[bucket]


@inline
def update_finishes(shop: Shop, graph: Graph, first_position: int) -> None:
    finish = graph.finish
    for at in range(unsigned(first_position), unsigned(shop.operations)):
        operation = graph.order[at]
        start = max(finish[shop.job_prev[operation]], finish[graph.machine_prev[operation]])
        finish[operation] = start + shop.duration[operation]


@inline
def update_tails(shop: Shop, graph: Graph, last_position: int) -> None:
    tail = graph.tail
    for at in range(last_position, -1, -1):
        operation = graph.order[unsigned(at)]
        after = max(tail[shop.job_next[operation]], tail[graph.machine_next[operation]])
        tail[operation] = after + shop.duration[operation]


@inline
def makespan_of(shop: Shop, graph: Graph) -> int:
    makespan = 0
    for last in shop.last_of_job:
        makespan = max(makespan, graph.finish[last] + graph.tail[shop.job_next[last]])
    for edge in _own_edges(shop, graph):
        last = graph.machine_prev[edge]
        makespan = max(makespan, (graph.finish[last] + graph.tail[edge]) * (last != edge))
    return makespan


@inline
def _own_edges(shop: Shop, graph: Graph) -> range:
    """The machines' sentinels in a window, whose paths may end on a machine as well as in a job."""
    return range(unsigned(shop.operations + 1 + shop.jobs), unsigned(len(graph.tail)))


@inline
def trace_critical_path(shop: Shop, graph: Graph, makespan: int, rng: Rng) -> int:
    """Write a random critical path to the end of `graph.path`, and return where it begins."""
    finish = graph.finish
    operation, candidates = unsigned(0), 0
    for last in shop.last_of_job:
        if finish[last] + graph.tail[shop.job_next[last]] == makespan:
            candidates += 1
            if candidates == 1 or below(rng, candidates) == 0:
                operation = last
    for edge in _own_edges(shop, graph):
        last = graph.machine_prev[edge]
        if finish[last] + graph.tail[edge] == makespan and last != edge:
            candidates += 1
            if candidates == 1 or below(rng, candidates) == 0:
                operation = last
    at = shop.operations
    while True:
        at -= 1
        graph.path[unsigned(at)] = operation
        start = finish[operation] - shop.duration[operation]
        if start == 0:
            return at
        in_job, on_machine = shop.job_prev[operation], graph.machine_prev[operation]
        operation = on_machine if finish[on_machine] == start else in_job
        # A job arc that stays on the machine could skip operations, and blocks must have no holes.
        is_tie = finish[in_job] == finish[on_machine]
        if is_tie and shop.machine[in_job] != shop.machine[on_machine] and below(rng, 2) == 0:
            operation = in_job
        if operation >= shop.operations:
            return at


@inline
def block_end(shop: Shop, graph: Graph, begin: int) -> int:
    """The last place in `graph.path` of the run of one machine's operations from `begin`."""
    machine = shop.machine[graph.path[unsigned(begin)]]
    end = begin
    while end + 1 < shop.operations and shop.machine[graph.path[unsigned(end + 1)]] == machine:
        end += 1
    return end


@inline
def could_lead(shop: Shop, graph: Graph, source: int, goal: int) -> bool:
    """True wherever a path leads from `source` to `goal`, and for a few other pairs.

    Finishes, tails and positions are all in order along a path, zero durations or not.
    """
    is_in_order = (
        (graph.finish[source] <= graph.finish[goal] - shop.duration[goal])
        & (graph.tail[goal] <= graph.tail[source] - shop.duration[source])
        & (graph.position[source] < graph.position[goal])
    )
    return bool((is_in_order | (source == goal)) & (goal < shop.operations))


@inline
def relink(graph: Graph, operation: int, before: int, after: int) -> None:
    """Put `operation` between the machine neighbours `before` and `after`."""
    old_before, old_after = graph.machine_prev[operation], graph.machine_next[operation]
    graph.machine_next[old_before], graph.machine_prev[old_after] = old_after, old_before
    graph.machine_prev[operation], graph.machine_next[operation] = before, after
    graph.machine_next[before] = graph.machine_prev[after] = operation


@inline
def apply_move(shop: Shop, graph: Graph, move: Move) -> tuple[int, int]:
    """Make a move that closes no cycle. Finishes and tails are left for the caller to update.

    The order changes only between the two positions returned: the moved operation carries along
    whatever depends on it there (forward), or whatever it depends on (backward).
    """
    begin, end, forward = move
    first, last = graph.path[unsigned(begin)], graph.path[unsigned(end)]
    low, high = signed(graph.position[first]), signed(graph.position[last])
    if forward:
        relink(graph, first, last, graph.machine_next[last])
        _carry(graph, shop.job_prev, graph.machine_prev, low, high, 1)
    else:
        relink(graph, last, graph.machine_prev[first], first)
        _carry(graph, shop.job_next, graph.machine_next, high, low, -1)
    return low, high


@inline
def transfer(shop: Shop, graph: Graph, operation: int, before: int, after: int) -> tuple[int, int]:
    """As `apply_move`, to between two neighbours on another machine."""
    relink(graph, operation, before, after)
    low = high = signed(graph.position[operation])
    if before < shop.operations and graph.position[before] > high:
        high = signed(graph.position[before])
        _carry(graph, shop.job_prev, graph.machine_prev, low, high, 1)
    elif graph.position[after] < low:
        low = signed(graph.position[after])
        _carry(graph, shop.job_next, graph.machine_next, high, low, -1)
    return low, high


@inline
def _carry(
    graph: Graph, job_link: Indices, machine_link: Indices, source: int, goal: int, step: int
) -> None:
    order, position, is_carried = graph.order, graph.position, graph.is_carried
    moved = order[unsigned(source)]
    is_carried[moved], graph.carried[0] = True, moved
    count, free, at = 1, source, source
    while at != goal:
        at += step
        operation = order[unsigned(at)]
        # Writing to both lists and advancing one avoids a branch that cannot be predicted.
        follows = is_carried[job_link[operation]] | is_carried[machine_link[operation]]
        is_carried[operation] = follows
        graph.carried[unsigned(count)] = order[unsigned(free)] = operation
        position[operation] = free
        count += follows
        free += 0 if follows else step
    for index in range(count):
        operation = graph.carried[index]
        is_carried[operation] = False
        order[unsigned(free)], position[operation] = operation, free
        free += step
