from dataclasses import replace
from unittest.mock import patch

import numpy as np
from hypothesis import given

from shopsched import Instance
from shopsched.model import paths
from shopsched.model.units import FINEST_SCALE
from tests.real_shops import real_shops


@given(real_shops(features=("releases", "lags", "shifts", "downtime")))
def test_chains_come_out_alike_side_by_side_and_as_a_graph(shop):
    graph, costs = replace(shop, after=(None,) * shop.jobs), np.arange(shop.jobs)
    with patch.object(paths, "_LEAST_BREADTH", 0):
        assert np.array_equal(paths.earliest_times(shop), paths.earliest_times(graph))
    assert np.array_equal(paths.tails(shop, costs), paths.tails(graph, costs))


def test_a_long_chain_of_jobs_that_are_listed_backwards():
    jobs = 5000
    after_jobs = [*([job] for job in range(1, jobs)), []]
    shop = Instance.from_jobs([[(0, 1), (1, 2)]] * jobs, after_jobs=after_jobs)
    assert paths.earliest_times(shop)[1][1] == 3 * jobs * FINEST_SCALE
    assert paths.tails(shop, np.zeros(jobs, np.int64))[-2] == (3 * jobs - 1) * FINEST_SCALE
