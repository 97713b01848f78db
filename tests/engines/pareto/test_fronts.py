from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given, settings

from shopsched import solve, verify
from shopsched.model.fronts import is_needed, measure
from shopsched.model.schedule import Schedule
from tests.shops import flexible_shops, sample_shop, seeds


def true_front(shop):
    """By trying every assignment under every order of the jobs' steps."""
    jobs, points = shop.to_jobs(), set()
    for order in set(permutations(shop.operation_jobs().tolist())):
        for machines in product(*(choices for job in jobs for choices in job)):
            done, ready, free, rows = [0] * shop.jobs, [0] * shop.jobs, [0] * shop.machines, []
            for job in order:
                machine = machines[shop.job_offsets[job] + done[job]]
                start = max(ready[job], free[machine])
                ready[job] = free[machine] = start + jobs[job][done[job]][machine]
                rows.append((job, done[job], machine, start, ready[job]))
                done[job] += 1
            points.add(measure(shop, Schedule(*np.array(rows).T)).objectives)
    points = sorted(points)
    return [point for point, needed in zip(points, is_needed(points), strict=True) if needed]


@pytest.mark.parametrize("name", ["ica", "vns", "moga", "pareto-ts"])
@settings(max_examples=12)
@given(flexible_shops(2, 2), seeds)
def test_tiny_shops_get_their_true_front(name, shop, seed):
    result = solve(shop, name, problem="maofjsp", seed=seed, max_evaluations=4000, threads=1)
    assert [point.objectives for point in result.front] == true_front(result.instance)


def test_the_front_keeps_its_limit_and_beats_the_papers_algorithm():
    shop = sample_shop("maofjsp")
    ours = solve(shop, params={"archive": 10}, max_evaluations=50_000, threads=2)
    theirs = solve(shop, "ica", max_evaluations=50_000)
    assert (ours.algorithm, len(ours.front), verify(shop, ours).valid) == ("pareto-ts", 10, True)
    best = [np.min([p.objectives for p in result.front], axis=0) for result in (ours, theirs)]
    assert (best[0] <= best[1]).all()


def test_the_data_does_not_depend_on_the_runs_seed():
    one, other, redrawn = (
        solve(sample_shop("fjsp"), "vns", max_evaluations=1, **seeds).to_dict()
        for seeds in ({"seed": 1}, {"seed": 2}, {"data_seed": 2})
    )
    assert one["due_dates"] == other["due_dates"] != redrawn["due_dates"]
    assert (one["data_seed"], len(one["processing_power"]), one["idle_power"]) == (1, 8, [1] * 8)


def test_going_on_from_a_front_keeps_it_and_its_data():
    saved = solve(sample_shop("maofjsp"), data_seed=5, max_evaluations=5000, threads=1)
    resumed = solve(sample_shop("maofjsp"), initial=saved, iterations=1)
    assert resumed.instance.due_dates == saved.instance.due_dates
    assert [point.objectives for point in resumed.front] == [p.objectives for p in saved.front]
