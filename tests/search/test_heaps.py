import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shopsched.search import heaps as module
from shopsched.search.jit import kernel

pytestmark = pytest.mark.kernels

push, remove, top_key = map(kernel, (module.push, module.remove, module.top_key))
# A heap, a key to push, and perhaps a place to remove afterwards.
changes = st.tuples(st.integers(0, 1), st.integers(0, 9), st.none() | st.integers(0, 40))


@given(st.lists(changes, max_size=40))
def test_entries_come_out_in_order_whichever_are_removed(changes):
    heaps, plain = module.new_heaps(np.array([40, 40, 0])), [{}, {}, {}]
    for item, (heap, key, place) in enumerate(changes):
        push(heaps, heap, float(key), item)
        plain[heap][item] = key
        if place is not None and place < len(plain[heap]):
            del plain[heap][remove(heaps, heap, place)]
    for heap, keys in enumerate(plain):
        drained = [(top_key(heaps, heap), remove(heaps, heap, 0)) for _ in keys]
        assert drained == sorted(zip(keys.values(), keys, strict=True))
        assert top_key(heaps, heap) == np.inf
