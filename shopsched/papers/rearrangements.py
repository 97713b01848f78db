"""Rearrangements of a critical block, and their exact makespans.

A neighbour is a row `(begin, end, kind)`, with two places of one block in `graph.path`.
"""

from shopsched.engines.jobshop.graph import Graph, Move, relink
from shopsched.engines.jobshop.shop import Shop
from shopsched.search.jit import NEVER, Counts, Times, inline, signed, unsigned

# The first two are single moves. BOTH_ENDS swaps each end with its neighbour, in a stretch of four
# or more. EXCHANGE swaps the two ends, in a stretch of three or more.
FORWARD, BACKWARD, BOTH_ENDS, EXCHANGE = range(4)


@inline
def move_count(row: Counts) -> int:
    return 2 if row[2] >= BOTH_ENDS else 1


@inline
def move_of(row: Counts, index: int) -> Move:
    """A neighbour is one move away, or two."""
    begin, end, kind = row[0], row[1], row[2]
    if kind < BOTH_ENDS:
        return begin, end, kind == FORWARD
    if kind == EXCHANGE:
        return (begin, end, False) if index == 0 else (begin, end - 1, True)
    return (begin, begin + 1, True) if index == 0 else (end - 1, end, True)


@inline
def neighbour_makespan(shop: Shop, graph: Graph, row: Counts, makespan: int, trial: Times) -> int:
    """`NEVER` if the neighbour has a cycle. `trial` equals `graph.finish` before and after.

    Only positions between the two operations can change their order. A path that avoids this
    window is no longer than `makespan`, so the rest is needed only to measure an improvement.
    """
    low = signed(graph.position[graph.path[row[0]]])
    high = signed(graph.position[graph.path[row[1]]])
    _relink_for(graph, row, undo=False)
    longest = NEVER
    if _finish_window(shop, graph, low, high, trial):
        longest = _longest_through_window(shop, graph, low, high, trial)
    if longest < makespan:
        _finish_window(shop, graph, high + 1, shop.operations - 1, trial)
        high = shop.operations - 1
        for operation in shop.last_of_job:
            longest = max(longest, trial[operation])
    _relink_for(graph, row, undo=True)
    for at in range(unsigned(low), unsigned(high + 1)):
        trial[graph.order[at]] = graph.finish[graph.order[at]]
    return longest


@inline
def _relink_for(graph: Graph, row: Counts, undo: bool) -> None:
    for index in range(move_count(row)):
        begin, end, forward = move_of(row, move_count(row) - 1 - index if undo else index)
        if undo:
            moved, neighbour = (begin, begin + 1) if forward else (end, end - 1)
        else:
            moved, neighbour = (begin, end) if forward else (end, begin)
        operation, anchor = graph.path[moved], graph.path[neighbour]
        if forward != undo:
            relink(graph, operation, anchor, graph.machine_next[anchor])
        else:
            relink(graph, operation, graph.machine_prev[anchor], anchor)


@inline
def _finish_window(shop: Shop, graph: Graph, low: int, high: int, trial: Times) -> bool:
    """Sweep the window until each operation has had its turn. False if some never can."""
    waiting, count = graph.carried, high - low + 1
    for index in range(count):
        waiting[index] = graph.order[unsigned(low + index)]
        trial[waiting[index]] = NEVER
    while count > 0:
        left = 0
        for index in range(count):
            operation = waiting[index]
            start = max(trial[shop.job_prev[operation]], trial[graph.machine_prev[operation]])
            trial[operation] = min(start + shop.duration[operation], NEVER)
            waiting[unsigned(left)] = operation
            left += start == NEVER
        if left == count:
            return False
        count = left
    return True


@inline
def _longest_through_window(shop: Shop, graph: Graph, low: int, high: int, trial: Times) -> int:
    longest = 0
    for at in range(unsigned(low), unsigned(high + 1)):
        operation = graph.order[at]
        in_job, on_machine = shop.job_next[operation], graph.machine_next[operation]
        job_tail = graph.tail[in_job] * (graph.position[in_job] > high)
        machine_tail = graph.tail[on_machine] * (graph.position[on_machine] > high)
        longest = max(longest, trial[operation] + max(job_tail, machine_tail))
    return longest
