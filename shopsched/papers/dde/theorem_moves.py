"""The block neighbourhoods of §1.2, admitted by Theorems 1 to 3.

The theorems take a tail for L(x, e), and give a missing neighbour no duration. Theorem 3 does not
rule out every cycle, so whoever uses these moves must test for one.
"""

from shopsched.engines.jobshop.graph import Graph, block_end
from shopsched.engines.jobshop.shop import Shop
from shopsched.papers.rearrangements import BACKWARD, EXCHANGE, FORWARD
from shopsched.search.jit import Counts, inline

INSERT, SWAP = range(2)


@inline
def admits_swap(shop: Shop, graph: Graph, x: int, y: int) -> bool:
    """Theorem 1. Without a job predecessor of y, the path that inequality 2 excludes cannot be."""
    time, tail = shop.duration, graph.tail
    before_y, after_x = graph.machine_prev[y], graph.machine_next[x]
    into_y = min(
        time[before_y] + min(time[graph.machine_prev[before_y]], time[shop.job_prev[before_y]]),
        time[shop.job_prev[y]],
    )
    out_of_next = min(time[graph.machine_next[after_x]], time[shop.job_next[after_x]])
    first_holds = tail[shop.job_next[x]] < tail[y] + into_y + time[shop.job_next[x]]
    second_holds = tail[after_x] < tail[shop.job_prev[y]] + out_of_next + time[after_x]
    return bool(first_holds and (second_holds or shop.job_prev[y] == shop.operations))


@inline
def admits_insertion(shop: Shop, graph: Graph, x: int, y: int, forward: bool) -> bool:
    """Theorem 2 for x behind y, and Theorem 3 for y in front of x."""
    time = shop.duration
    between = graph.finish[y] - time[y] - graph.finish[x]
    into_y = time[shop.job_prev[y]]
    if forward:
        into_y = min(into_y, time[graph.machine_prev[y]])
    return bool(between < into_y + time[shop.job_next[x]])


@inline
def list_neighbours(shop: Shop, graph: Graph, path_begin: int, kind: int, rows: Counts) -> int:
    """Equation 15 or 16 for every block of the path. Returns how many rows it filled."""
    count, begin = 0, path_begin
    while begin < shop.operations:
        end = block_end(shop, graph, begin)
        for at in range(begin + 1, end + 1):
            count = _add(shop, graph, rows, count, (begin, at, FORWARD), kind)
        # Moving both ends of the block is one neighbour if they are swapped or adjacent.
        for at in range(begin + (kind == SWAP or end == begin + 1), end):
            count = _add(shop, graph, rows, count, (at, end, BACKWARD), kind)
        begin = end + 1
    return count


@inline
def _add(
    shop: Shop, graph: Graph, rows: Counts, count: int, move: tuple[int, int, int], kind: int
) -> int:
    begin, end, how = move
    x, y = graph.path[begin], graph.path[end]
    is_admitted = end == begin + 1
    if not is_admitted and kind == SWAP:
        is_admitted, how = admits_swap(shop, graph, x, y), EXCHANGE
    elif not is_admitted:
        is_admitted = admits_insertion(shop, graph, x, y, how == FORWARD)
    rows[count, 0], rows[count, 1], rows[count, 2] = begin, end, how
    return count + is_admitted
