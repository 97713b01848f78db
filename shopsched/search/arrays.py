"""Small arrays for kernels, and the operations that numba offers only with allocation."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from shopsched.search.jit import inline, unsigned

# Two cache lines. Threads that wrote to one line would slow each other down.
PADDED_WORDS = 16


def new_state(dtype: DTypeLike = np.int64) -> NDArray[Any]:
    """Room for the few numbers that one thread keeps changing."""
    return np.zeros(PADDED_WORDS, dtype)


@inline
def copy(source: NDArray[Any], destination: NDArray[Any]) -> None:
    for at in range(len(source)):
        destination[at] = source[at]


@inline
def fill(array: NDArray[Any], value: float) -> None:
    for at in range(len(array)):
        array[at] = value


@inline
def move_item(items: NDArray[Any], source: int, goal: int) -> None:
    """Take out the item at `source` and put it back so that it ends up at `goal`."""
    item = items[source]
    for at in range(unsigned(source), unsigned(goal)):
        items[at] = items[at + unsigned(1)]
    for at in range(source, goal, -1):
        items[unsigned(at)] = items[unsigned(at - 1)]
    items[goal] = item


@inline
def swap_items(items: NDArray[Any], one: int, other: int) -> None:
    items[one], items[other] = items[other], items[one]


@inline
def smallest_at(values: NDArray[Any]) -> int:
    """The first index of the smallest value."""
    found = 0
    for at in range(len(values)):
        found = at if values[at] < values[found] else found
    return found


@inline
def largest_at(values: NDArray[Any]) -> int:
    """The first index of the largest value."""
    found = 0
    for at in range(len(values)):
        found = at if values[at] > values[found] else found
    return found


@inline
def share_by_lead(costs: NDArray[Any], shares: NDArray[Any]) -> None:
    """Shares that add up to 1, by each cost's lead over the worst. Equal costs share equally."""
    worst, total = costs[largest_at(costs)], 0.0
    for cost in costs:
        total += worst - cost
    for at in range(len(costs)):
        shares[at] = (worst - costs[at]) / total if total > 0 else 1 / len(costs)
