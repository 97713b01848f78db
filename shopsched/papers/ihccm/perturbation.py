"""The four perturbations of §3.5."""

from shopsched.search.arrays import move_item, swap_items
from shopsched.search.jit import Indices, inline
from shopsched.search.rng import Rng, below, two_below

INSERT, REVERSE, SCRAMBLE, SWAP = range(4)


@inline
def change_two(order: Indices, kind: int, rng: Rng) -> tuple[int, int]:
    """Insert, reverse or swap at two random positions. Returns the span that may have changed."""
    one, other = two_below(rng, len(order))
    low, high = min(one, other), max(one, other)
    if kind == INSERT:
        move_item(order, one, other - (one < other))
    else:
        for step in range((high - low + 1) // 2 if kind == REVERSE else 1):
            swap_items(order, low + step, high - step)
    return low, high


@inline
def scramble(order: Indices, positions: Indices, most: int, rng: Rng) -> None:
    """Shuffle the genes at 2 to `most` of the positions, which are left in another order."""
    count = min(len(positions), 2 + below(rng, max(1, min(most, len(positions)) - 1)))
    for picked in range(count):
        swap_items(positions, picked, picked + below(rng, len(positions) - picked))
        swap_items(order, positions[picked], positions[below(rng, picked + 1)])


@inline
def perturb(order: Indices, kind: int, positions: Indices, most_scrambled: int, rng: Rng) -> None:
    if kind == SCRAMBLE:
        scramble(order, positions, most_scrambled, rng)
    else:
        change_two(order, kind, rng)
