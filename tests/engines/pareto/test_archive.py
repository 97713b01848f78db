"""The decoder, the operators, the archive and the ranking against plain twins."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shopsched import Instance
from shopsched.catalog.recipe import with_objective_data
from shopsched.engines.pareto.archive import admit, member_values, new_archive, thin
from shopsched.engines.pareto.plant import new_plant

pytestmark = pytest.mark.kernels


vectors = st.lists(st.tuples(*[st.integers(0, 6)] * 4), min_size=1, max_size=60)


PLANT = new_plant(with_objective_data(Instance.from_jobs([[(0, 1)]]), 1))


def dominates(one, other):
    return one != other and all(a <= b for a, b in zip(one, other, strict=True))


def archived(limit, points):
    archive = new_archive(PLANT, limit)
    for number, point in enumerate(points):
        admit(archive, np.array([number, 0], np.uint32), np.array(point, np.float64))
    thin(archive)
    members = list(map(tuple, member_values(archive).tolist()))
    assert [points[archive.genes[slot, 0]] for slot in archive.slot[: len(members)]] == members
    return members


@given(vectors)
def test_the_archive_is_the_non_dominated_set(points):
    best = {point for point in points if not any(dominates(other, point) for other in points)}
    assert sorted(archived(100, points)) == sorted(best)


@given(st.lists(st.tuples(*[st.integers(0, 20)] * 3), min_size=30, max_size=80))
def test_a_full_archive_keeps_its_limit_and_each_objectives_best(triples):
    points = [(*triple, 60 - sum(triple) + at % 3) for at, triple in enumerate(triples)]
    members = archived(8, points)
    assert len(set(members)) == len(members) <= 8
    assert not any(dominates(one, other) for one in members for other in members)
    assert np.min(members, axis=0).tolist() == np.min(points, axis=0).tolist()


def test_thinning_drops_the_point_that_is_nearly_covered():
    spread = [(10 * k, 70 - 10 * k, 0, 0) for k in range(8)]
    assert sorted(archived(8, [*spread, (29, 45, 0, 0)])) == spread
