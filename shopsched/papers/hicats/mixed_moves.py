"""The mixed neighbourhood of §2.2."""

from shopsched.engines.jobshop.graph import Graph, block_end
from shopsched.engines.jobshop.shop import Shop
from shopsched.papers.rearrangements import BACKWARD, BOTH_ENDS, FORWARD
from shopsched.search.jit import Counts, inline
from shopsched.search.rng import Rng, below


@inline
def list_neighbours(shop: Shop, graph: Graph, path_begin: int, rows: Counts, rng: Rng) -> int:
    """Fill `rows` for every block of the path, and return how many there are."""
    count, begin = 0, path_begin
    while begin < shop.operations:
        end = block_end(shop, graph, begin)
        size = end - begin + 1
        block_rows = count
        for at in range(begin, end):
            # Small blocks get every move to either end, larger ones a random half.
            if size < 4 or below(rng, 2) == 0:
                count = _add(rows, block_rows, count, (begin, at + 1, BACKWARD))
            if size < 4 or below(rng, 2) == 0:
                count = _add(rows, block_rows, count, (at, end, FORWARD))
        if size >= 4:
            count = _add(
                rows, block_rows, count, (begin, begin + 1 + below(rng, size - 2), FORWARD)
            )
            count = _add(rows, block_rows, count, (begin + 1 + below(rng, size - 2), end, BACKWARD))
            count = _add(rows, block_rows, count, (begin, end, BOTH_ENDS))
        begin = end + 1
    return count


@inline
def _add(rows: Counts, block_rows: int, count: int, neighbour: tuple[int, int, int]) -> int:
    begin, end, kind = neighbour
    if end == begin + 1:  # a swap is the same move in both directions
        for row in range(block_rows, count):
            if rows[row, 0] == begin and rows[row, 1] == end:
                return count
    rows[count, 0], rows[count, 1], rows[count, 2] = begin, end, kind
    return count + 1
