"""Tries a move: relocates operations, times those that they affect, and can take it all back.

Nodes wait to be timed in the order of their `position`, which follows the ends as they lately
were. That order need not fit the arcs: a node is timed again whenever a predecessor changes. A
cycle shows in a relocated operation that keeps changing.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopsched.engines.realshop.goals import energy_at
from shopsched.engines.realshop.graph import Node, Nodes, Shop, put_after, take_off, timing
from shopsched.search.arrays import new_state
from shopsched.search.jit import Counts, Indices, Reals, inline, signed, unsigned
from shopsched.search.lanes import lowest_bit

MOST_RELOCATIONS = 64
# Places in `Trial.counts`. Waiting nodes are in the words of `waiting` from LOW to HIGH.
RELOCATED, RETIMED, LOW, HIGH, TIMINGS = range(5)

_MOST_PASSES = 4
# After so many changed nodes, and each time that doubles, a move may be given up by its outlook.
_FIRST_LOOK = 12


class Trial(NamedTuple):
    """`price` is the energy that a tick's delay of each node has lately cost.

    A row of `relocated` has an operation, its former choice and its former machine predecessor;
    one of `retimed` has a node with its former end and used time.
    """

    by_position: Indices
    waiting: NDArray[np.uint64]
    price: Reals
    relocated: Counts
    retimed: Counts
    passes: NDArray[np.int8]
    counts: Counts


def new_trial(shop: Shop, nodes: Nodes) -> Trial:
    return Trial(
        by_position=np.arange(shop.size, dtype=np.uint32),
        waiting=np.zeros(shop.size // 64 + 18, np.uint64),
        price=np.zeros(len(nodes)),
        relocated=np.zeros((MOST_RELOCATIONS, 3), np.int64),
        retimed=np.zeros((8 * shop.size + 64, 3), np.int64),
        passes=np.zeros(len(nodes) + 128, np.int8),
        counts=new_state(),
    )


def spare_position(shop: Shop) -> int:
    """For the nodes that are never timed: in a word of its own."""
    return (shop.size // 64 + 1) * 64


@inline
def begin(shop: Shop, trial: Trial) -> None:
    counts = trial.counts
    counts[RELOCATED] = counts[RETIMED] = counts[HIGH] = 0
    counts[LOW] = shop.size // 64 + 1


@inline
def relocate(
    shop: Shop, nodes: Nodes, trial: Trial, operation: int, choice: int, before: int
) -> None:
    """Put the operation after `before`, which is another node on the machine of the choice."""
    node, counts = nodes[operation], trial.counts
    row, old_next = trial.relocated[counts[RELOCATED]], node.next
    row[0], row[1], row[2] = operation, node.choice, node.prev
    counts[RELOCATED] += 1
    trial.passes[operation] = 1
    new_next = old_next if before == node.prev else nodes[before].next
    take_off(shop, nodes, operation)
    put_after(shop, nodes, operation, choice, before)
    for number in (signed(operation), signed(old_next), signed(new_next)):
        if number < shop.size:
            word = _enqueue(trial, nodes[number])
            counts[LOW], counts[HIGH] = min(counts[LOW], word), max(counts[HIGH], word)


@inline
def _enqueue(trial: Trial, node: Node) -> int:
    word = node.position >> unsigned(6)
    trial.waiting[word] |= np.uint64(1) << np.uint64(node.position & 63)
    return signed(word)  # type: ignore[no-any-return]


@inline
def settle(shop: Shop, nodes: Nodes, trial: Trial, allowed: float, saturation: float) -> float:
    """The rise in energy. It is infinite after a cycle, or once it looks sure to pass `allowed`."""
    waiting, counts, spare = trial.waiting, trial.counts, shop.size // 64 + 1
    word, high, retimed, look, rise = counts[LOW], counts[HIGH], 0, _FIRST_LOOK, 0.0
    while word <= high:
        bits = waiting[unsigned(word)]
        if bits == 0:
            word += 1
            continue
        waiting[unsigned(word)] = bits & (bits - np.uint64(1))
        number = trial.by_position[unsigned(64 * word + lowest_bit(bits))]
        node = nodes[number]
        end, used = timing(shop, nodes, node)
        if end == node.end and used == node.used and not trial.passes[number]:
            continue
        row = trial.retimed[unsigned(retimed)]
        row[0], row[1], row[2] = number, node.end, node.used
        retimed += 1
        if node.weight:
            rise += energy_at(node, end, saturation) - energy_at(node, node.end, saturation)
        node.end, node.used = end, used
        for later in (node.next, node.job_next):
            at = _enqueue(trial, nodes[later])
            word, high = min(word, at), max(high, at * (at < spare))
        for link in range(node.first_out, node.stop_out):
            at = _enqueue(trial, nodes[unsigned(shop.links[link].node)])
            word, high = min(word, at), max(high, at)
        is_lost = retimed == len(trial.retimed)
        if trial.passes[number]:
            trial.passes[number] += 1
            is_lost |= trial.passes[number] > _MOST_PASSES + counts[RELOCATED] // 2
        if retimed == look:
            look *= 2
            is_lost |= rise + _outlook(shop, nodes, trial, word, high) > allowed
        if is_lost:
            for at in range(word, high + 1):
                waiting[at] = 0
            rise = np.inf
            break
    counts[RETIMED] = retimed
    counts[TIMINGS] += retimed + 8
    for at in range(counts[RELOCATED]):
        trial.passes[trial.relocated[at, 0]] = 0
    return rise


@inline
def _outlook(shop: Shop, nodes: Nodes, trial: Trial, low: int, high: int) -> float:
    """What the changes to the waiting nodes would cost at their prices."""
    cost = 0.0
    for word in range(low, high + 1):
        bits = trial.waiting[word]
        while bits:
            number = trial.by_position[unsigned(64 * word + lowest_bit(bits))]
            bits &= bits - np.uint64(1)
            if trial.passes[number] == 1:
                return -np.inf
            if trial.price[number] > 0:
                cost += trial.price[number] * (
                    timing(shop, nodes, nodes[number])[1] - nodes[number].used
                )
    return cost


@inline
def take_back(shop: Shop, nodes: Nodes, trial: Trial) -> None:
    for at in range(trial.counts[RETIMED] - 1, -1, -1):
        row = trial.retimed[unsigned(at)]
        node = nodes[unsigned(row[0])]
        node.end, node.used = row[1], row[2]
    for at in range(trial.counts[RELOCATED] - 1, -1, -1):
        row = trial.relocated[unsigned(at)]
        take_off(shop, nodes, unsigned(row[0]))
        put_after(shop, nodes, unsigned(row[0]), row[1], unsigned(row[2]))
