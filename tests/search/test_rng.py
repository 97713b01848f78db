from collections import Counter

import numpy as np
import pytest

from shopsched.search import rng
from shopsched.search.jit import kernel

pytestmark = pytest.mark.kernels

random_bits, below, uniform, shuffle = map(
    kernel, (rng.random_bits, rng.below, rng.uniform, rng.shuffle)
)


def test_the_reference_sequence_of_splitmix64():
    state = np.zeros(1, np.uint64)
    assert [random_bits(state), random_bits(state)] == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4]


def test_seeds_and_streams_differ():
    firsts = {random_bits(rng.new_rng(seed, stream)) for seed in range(30) for stream in range(30)}
    assert len(firsts) == 900


def test_draws_are_even():
    state = rng.new_rng(1)
    assert np.bincount([below(state, 3) for _ in range(9000)]) == pytest.approx(
        [3000] * 3, rel=0.06
    )
    quarters, _ = np.histogram([uniform(state) for _ in range(8000)], 4, (0, 1))
    assert quarters == pytest.approx([2000] * 4, rel=0.07)


def test_every_shuffle_is_equally_likely():
    state, outcomes = rng.new_rng(1), Counter()
    for _ in range(6000):
        items = np.arange(3, dtype=np.uint32)
        shuffle(state, items)
        outcomes[tuple(items)] += 1
    assert list(outcomes.values()) == pytest.approx([1000] * 6, rel=0.1)
