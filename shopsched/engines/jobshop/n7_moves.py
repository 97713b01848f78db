"""The N7 neighbourhood (Zhang, Li, Guan and Rao, 2007) on one critical path.

An operation of a block goes to either end of it, or an end of the block goes inside. A move is
ranked by the longest path through the operations that it shifts, with their job neighbours taken
to keep their finishes and tails (Balas and Vazacopoulos, 1998).
"""

from shopsched.engines.jobshop.graph import Graph, Move, block_end, could_lead
from shopsched.engines.jobshop.shop import Shop
from shopsched.engines.jobshop.tabu_memory import Memory, is_tabu
from shopsched.search.jit import inline, signed, unsigned
from shopsched.search.meter import UNLIMITED
from shopsched.search.rng import Rng, below

NO_MOVE = -1
# The rank of a tabu move, behind every other.
TABU = UNLIMITED // 2

# The best rank so far, how many moves share it, and the one drawn among them.
Choice = tuple[int, int, Move]
# The tabu memory, its clock, the makespan that lifts a tabu, and the source of tie-breaks.
Rules = tuple[Memory, int, int, Rng]


@inline
def may_close_cycle(shop: Shop, graph: Graph, move: Move) -> bool:
    """True for every move that closes a cycle, and for a few that do not.

    A cycle needs a path from the first operation's job successor to the last operation
    (forward), or from the first to the last one's job predecessor (backward).
    """
    begin, end, forward = move
    first, last = graph.path[unsigned(begin)], graph.path[unsigned(end)]
    source = shop.job_next[first] if forward else first
    goal = last if forward else shop.job_prev[last]
    return could_lead(shop, graph, source, goal)


@inline
def choose_move(shop: Shop, graph: Graph, path_begin: int, rules: Rules) -> tuple[int, Move]:
    """The best move that is not tabu or promises a record, else a random tabu one, and its rank.

    Ties are broken at random. Without any move, its first place is `NO_MOVE`.
    """
    choice = (UNLIMITED, 0, (NO_MOVE, 0, True))
    begin = path_begin
    while begin < shop.operations:
        end = block_end(shop, graph, begin)
        # Only a new first or last operation can shorten a block, and only if its job holds it up.
        at_front = begin > path_begin or _waits_for_job(shop, graph, graph.path[unsigned(begin)])
        if end > begin and at_front:
            choice = _scan(shop, graph, begin, end - begin, 1, rules, choice)
        at_back = end < shop.operations - 1 or _job_waits_for(
            shop, graph, graph.path[unsigned(end)]
        )
        if end > begin + at_front and at_back:
            choice = _scan(shop, graph, end, end - begin - at_front, -1, rules, choice)
        begin = end + 1
    return choice[0], choice[2]


@inline
def _waits_for_job(shop: Shop, graph: Graph, operation: int) -> bool:
    finish = graph.finish
    return bool(finish[shop.job_prev[operation]] > finish[graph.machine_prev[operation]])


@inline
def _job_waits_for(shop: Shop, graph: Graph, operation: int) -> bool:
    tail = graph.tail
    return bool(tail[shop.job_next[operation]] > tail[graph.machine_next[operation]])


@inline
def _scan(
    shop: Shop, graph: Graph, edge: int, reach: int, step: int, rules: Rules, choice: Choice
) -> Choice:
    """Weigh the moves between a block's `edge` and the `reach` places from it, each in O(1).

    The names are those of a scan from the front; from the back, the shop is mirrored.
    """
    is_front = step > 0
    finish, tail = (graph.finish, graph.tail) if is_front else (graph.tail, graph.finish)
    job_prev = shop.job_prev if is_front else shop.job_next
    job_next = shop.job_next if is_front else shop.job_prev
    machine_prev = graph.machine_prev if is_front else graph.machine_next
    machine_next = graph.machine_next if is_front else graph.machine_prev

    first = graph.path[unsigned(edge)]
    free, first_duration = signed(finish[machine_prev[first]]), signed(shop.duration[first])
    first_ready, first_rest = signed(finish[job_prev[first]]), signed(tail[job_next[first]])
    # The operations passed so far, with the first one taken out: their end and longest path.
    inner_end, inner_longest = free, 0
    # The same with the first one in, if they cannot start before s: they end at
    # max(s + work, end), and their longest path is max(s + through, longest).
    work, end = first_duration, first_ready + first_duration
    through, longest = work + first_rest, end + first_rest
    for distance in range(1, reach + 1):
        at = edge + step * distance
        operation = graph.path[unsigned(at)]
        ready, duration = finish[job_prev[operation]], shop.duration[operation]
        rest, behind = tail[job_next[operation]], tail[machine_next[operation]]
        low, high = (edge, at) if is_front else (at, edge)

        inner_end = max(inner_end, ready) + duration
        inner_longest = max(inner_longest, inner_end + rest)
        sunk = max(inner_end, first_ready) + first_duration
        rank = max(inner_longest, sunk + max(first_rest, behind))
        if rank <= choice[0]:
            choice = _weigh(shop, graph, (low, high, is_front), rank, rules, choice)

        jumped = max(free, ready) + duration
        rank = max(jumped + max(rest, through, work + behind), longest, end + behind)
        if (rank <= choice[0]) & (distance > 1):
            choice = _weigh(shop, graph, (low, high, not is_front), rank, rules, choice)
        work, end = work + duration, max(end, ready) + duration
        through, longest = max(through, work + rest), max(longest, end + rest)
    return choice


@inline
def _weigh(shop: Shop, graph: Graph, move: Move, rank: int, rules: Rules, choice: Choice) -> Choice:
    memory, now, record, rng = rules
    best_rank, ties, chosen = choice
    if rank >= record and is_tabu(shop, graph, memory, move, now):
        rank = TABU
    if rank > best_rank or may_close_cycle(shop, graph, move):
        return choice
    if rank < best_rank:
        return rank, 1, move
    return rank, ties + 1, move if below(rng, ties + 1) == 0 else chosen
