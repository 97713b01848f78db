"""Critical operations change machine by k-insertion (Mastrolilli and Gambardella, 2000)."""

from typing import NamedTuple

import numpy as np

from shopsched.engines.jobshop.graph import Graph, could_lead, transfer
from shopsched.engines.jobshop.n7_moves import NO_MOVE, TABU
from shopsched.engines.jobshop.shop import Options, Shop
from shopsched.search.arrays import fill
from shopsched.search.jit import Counts, Indices, inline, signed, unsigned
from shopsched.search.meter import UNLIMITED
from shopsched.search.rng import Rng, below

# An operation, the option that it takes, and its neighbours before and after on that machine.
Transfer = tuple[int, int, int, int]

# Many transfers tie on their path, so those that save work are preferred. Where an operation's
# options differ little, the machines are evenly full and each tick of work counts for more.
_LEAST_THRIFT, _MOST_THRIFT = 0.3, 8.0
_THRIFT_BY_SPREAD = 0.16
# The most steps for which an operation must stay on its new machine.
_LONGEST_STAY = 4


class Transfers(NamedTuple):
    """`tabu_until` is by operation. `first` is at or near the front of each machine.

    `before` and `after` mark a gap on each machine, which moves on with the critical path.
    """

    options: Options
    thrift: float
    tabu_until: Counts
    first: Indices
    before: Indices
    after: Indices


def new_transfers(shop: Shop, options: Options) -> Transfers:
    first, before, after = np.zeros((3, shop.machines), np.uint32)
    tabu_until = np.zeros(shop.operations, np.int64)
    return Transfers(options, _thrift(options), tabu_until, first, before, after)


def _thrift(options: Options) -> float:
    widths = np.diff(options.begin)
    shortest = np.minimum.reduceat(options.duration, options.begin[:-1][widths > 0])
    surplus = options.duration.sum() - (shortest * widths[widths > 0].astype(np.int64)).sum()
    thrift = _THRIFT_BY_SPREAD * options.duration.sum() / max(surplus, 1)
    return float(np.clip(thrift, _LEAST_THRIFT, _MOST_THRIFT))


@inline
def path_left_by(graph: Graph, operation: int) -> int:
    """The longest path through the operation's machine neighbours once it is gone."""
    before, after = graph.machine_prev[operation], graph.machine_next[operation]
    return signed(graph.finish[before] + graph.tail[after])  # type: ignore[no-any-return]


@inline
def reset_transfers(shop: Shop, graph: Graph, transfers: Transfers) -> None:
    """For a graph that has just been linked."""
    fill(transfers.tabu_until, 0)
    for machine in range(shop.machines):
        transfers.first[machine] = graph.last_on_machine[machine]


@inline
def choose_transfer(
    shop: Shop, graph: Graph, transfers: Transfers, path_begin: int, now: int, rng: Rng
) -> tuple[int, Transfer]:
    """As `choose_move`. The rank is the longest path through the operation's new place or its old
    one, plus `thrift` times the work that the transfer adds.
    """
    options = transfers.options
    rewind(shop, graph, transfers)
    best_rank, ties, chosen = UNLIMITED, 0, (NO_MOVE, 0, 0, 0)
    for at in range(unsigned(path_begin), unsigned(shop.operations)):
        operation = graph.path[at]
        left = path_left_by(graph, operation)
        for option in range(options.begin[operation], options.begin[operation + unsigned(1)]):
            if options.machine[option] == shop.machine[operation]:
                continue
            length, before, after = best_gap(
                shop, graph, transfers, operation, options.machine[option]
            )
            duration = options.duration[option]
            added = duration - shop.duration[operation]
            rank = max(length + duration, left) + int(transfers.thrift * added)
            if transfers.tabu_until[operation] > now:
                rank = TABU
            if rank <= best_rank and length < UNLIMITED:
                best_rank, ties = rank, ties + 1 if rank == best_rank else 1
                if ties == 1 or below(rng, ties) == 0:
                    chosen = (signed(operation), signed(option), before, after)
    return best_rank, chosen


@inline
def rewind(shop: Shop, graph: Graph, transfers: Transfers) -> None:
    """Put each machine's mark at its front, for `best_gap` to move on."""
    for machine in range(shop.machines):
        first = transfers.first[machine]
        while first < shop.operations and graph.machine_prev[first] < shop.operations:
            first = graph.machine_prev[first]
        transfers.first[machine] = transfers.after[machine] = first
        transfers.before[machine] = graph.edge[machine]


@inline
def best_gap(
    shop: Shop, graph: Graph, transfers: Transfers, operation: int, machine: int
) -> tuple[int, int, int]:
    """The least head plus tail that the operation gets in a gap safe from cycles, and that gap.

    Only gaps from the last that delays its start to the first that spares its tail can be best.
    """
    job_prev, job_next = shop.job_prev[operation], shop.job_next[operation]
    ready, rest = graph.finish[job_prev], graph.tail[job_next]
    before, after = transfers.before[machine], transfers.after[machine]
    while after < shop.operations and graph.finish[after] < ready:
        before, after = after, graph.machine_next[after]
    transfers.before[machine], transfers.after[machine] = before, after
    best = (UNLIMITED, 0, 0)
    while True:
        length = max(graph.finish[before], ready) + max(graph.tail[after], rest)
        if length < best[0] and not (
            could_lead(shop, graph, job_next, before) | could_lead(shop, graph, after, job_prev)
        ):
            best = (signed(length), signed(before), signed(after))
        if after >= shop.operations or graph.tail[after] <= rest:
            return best
        before, after = after, graph.machine_next[after]


@inline
def apply_transfer(
    shop: Shop, graph: Graph, transfers: Transfers, chosen: Transfer, now: int, rng: Rng
) -> tuple[int, int]:
    """Changes `shop` too. The operation then stays on its new machine for a while."""
    operation, option, before, after = chosen
    if transfers.first[shop.machine[operation]] == operation:
        transfers.first[shop.machine[operation]] = graph.machine_next[operation]
    shop.machine[operation] = transfers.options.machine[option]
    shop.duration[operation] = transfers.options.duration[option]
    if before >= shop.operations:
        transfers.first[shop.machine[operation]] = operation
    transfers.tabu_until[operation] = now + 2 + below(rng, _LONGEST_STAY)
    return transfer(shop, graph, operation, before, after)
