"""The N7 neighbourhood (Zhang, Li, Guan and Rao, 2007) on one critical path.

An operation of a block goes to either end of it, or an end of the block goes inside.
"""

from shopsched.jobshop.graph import Graph, Move, block_end
from shopsched.jobshop.memory import Memory, is_tabu
from shopsched.jobshop.shop import Shop
from shopsched.search.jit import inline, unsigned
from shopsched.search.meter import UNLIMITED
from shopsched.search.rng import Rng, below

NO_MOVE = -1
# Added to the estimate of a tabu move, which ranks it behind every other.
_TABU = UNLIMITED // 2


@inline
def may_close_cycle(shop: Shop, graph: Graph, move: Move) -> bool:
    """True for every move that closes a cycle, and for a few that do not.

    A cycle needs a path from the first operation's job successor to the last operation
    (forward), or from the first to the last one's job predecessor (backward). Finishes, tails
    and positions all grow along a path, zero durations or not.
    """
    begin, end, forward = move
    first, last = graph.path[unsigned(begin)], graph.path[unsigned(end)]
    source = shop.job_next[first] if forward else first
    goal = last if forward else shop.job_prev[last]
    could_lead = (
        (graph.finish[source] <= graph.finish[goal] - shop.duration[goal])
        & (graph.tail[goal] <= graph.tail[source] - shop.duration[source])
        & (graph.position[source] < graph.position[goal])
        & (goal != shop.operations)
    )
    return bool(could_lead | (source == goal))


@inline
def estimate(shop: Shop, graph: Graph, move: Move) -> int:
    """The longest path through the moved operations, by Balas and Vazacopoulos (1998).

    Job neighbours are taken to keep their finishes and tails.
    """
    begin, end, forward = move
    first, last = graph.path[unsigned(begin)], graph.path[unsigned(end)]
    finish, longest = graph.finish[graph.machine_prev[first]] + 0, 0
    if not forward:
        finish, longest = _append(shop, graph, last, finish, longest)
    for at in range(begin + forward, end + forward):
        finish, longest = _append(shop, graph, graph.path[unsigned(at)], finish, longest)
    if forward:
        finish, longest = _append(shop, graph, first, finish, longest)
    return max(longest, finish + graph.tail[graph.machine_next[last]])


@inline
def _append(shop: Shop, graph: Graph, operation: int, free: int, longest: int) -> tuple[int, int]:
    finish = max(free, graph.finish[shop.job_prev[operation]]) + shop.duration[operation]
    return finish, max(longest, finish + graph.tail[shop.job_next[operation]])


@inline
def choose_move(
    shop: Shop, graph: Graph, memory: Memory, path_begin: int, now: int, record: int, rng: Rng
) -> Move:
    """The best move that is not tabu or promises to beat `record`, else a random tabu one.

    Ties are broken at random. Without any move, `begin` is `NO_MOVE`.
    """
    choice = (UNLIMITED, 0, (NO_MOVE, 0, True))
    begin = path_begin
    while begin < shop.operations:
        end = block_end(shop, graph, begin)
        # Only a new first or last operation can shorten a block, and not at the path's own ends.
        new_first, new_last = begin > path_begin, end < shop.operations - 1
        if end == begin + 1 and (new_first or new_last):
            choice = _weigh(shop, graph, memory, (begin, end, True), now, record, choice, rng)
        elif end > begin + 1 and (new_first or new_last):
            for forward in (True, False):
                for at in range(begin + 1, end + 1):
                    if (new_first or at == end) and (forward or at > begin + 1):
                        move = (begin, at, forward)
                        choice = _weigh(shop, graph, memory, move, now, record, choice, rng)
                for at in range(begin + 1, end):
                    if new_last and (forward or at < end - 1):
                        move = (at, end, forward)
                        choice = _weigh(shop, graph, memory, move, now, record, choice, rng)
        begin = end + 1
    return choice[2]


@inline
def _weigh(
    shop: Shop,
    graph: Graph,
    memory: Memory,
    move: Move,
    now: int,
    record: int,
    choice: tuple[int, int, Move],
    rng: Rng,
) -> tuple[int, int, Move]:
    """`choice` is the best rank so far, how many moves share it, and the one drawn among them."""
    best_rank, ties, chosen = choice
    rank = estimate(shop, graph, move)
    if rank > best_rank or may_close_cycle(shop, graph, move):
        return choice
    if rank >= record and is_tabu(shop, graph, memory, move, now):
        rank = _TABU
    if rank < best_rank:
        return rank, 1, move
    if rank == best_rank:
        return rank, ties + 1, move if below(rng, ties + 1) == 0 else chosen
    return choice
