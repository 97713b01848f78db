"""Random numbers for kernels: SplitMix64 (Steele, Lea and Flood, 2014).

Every run owns its state, so that runs in one process cannot disturb each other.
"""

import hashlib

import numpy as np
from numpy.typing import NDArray

from shopsched.search.arrays import PADDED_WORDS, new_state
from shopsched.search.jit import Indices, inline

Rng = NDArray[np.uint64]

_STEP = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MULTIPLIER = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MULTIPLIER = np.uint64(0x94D049BB133111EB)


def new_rng(seed: int, stream: int = 0) -> Rng:
    """The streams of one seed are unrelated to each other."""
    state = new_state(np.uint64)[PADDED_WORDS // 2 :][:1]
    state[0] = int.from_bytes(hashlib.sha256(f"{seed} {stream}".encode()).digest()[:8])
    return state


@inline
def scramble(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_MULTIPLIER
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_MULTIPLIER
    return bits ^ (bits >> np.uint64(31))


@inline
def random_bits(rng: Rng) -> np.uint64:
    rng[0] += _STEP
    return scramble(rng[0])


@inline
def below(rng: Rng, limit: int) -> int:
    """A whole number from 0 to `limit` − 1, for a limit under 2³²."""
    scaled = (random_bits(rng) >> np.uint64(32)) * np.uint64(limit)
    return np.int64(scaled >> np.uint64(32))  # type: ignore[return-value]


@inline
def uniform(rng: Rng) -> float:
    """A number from 0 up to, but not including, 1."""
    return (random_bits(rng) >> np.uint64(11)) * 2.0**-53


@inline
def shuffle(rng: Rng, items: Indices) -> None:
    for last in range(len(items) - 1, 0, -1):
        other = below(rng, last + 1)
        items[last], items[other] = items[other], items[last]


@inline
def two_below(rng: Rng, limit: int) -> tuple[int, int]:
    """Two different whole numbers below `limit`; zeros if there are not two."""
    first = below(rng, limit)
    return first, (first + 1 + below(rng, limit - 1)) % limit
