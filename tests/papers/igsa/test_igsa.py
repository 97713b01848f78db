import numpy as np
import pytest
from hypothesis import given

from shopsched import solve
from shopsched.engines.flowshop.line import new_line, new_tables
from shopsched.papers.igsa import algorithm as igsa
from shopsched.search import rng as rngs
from shopsched.search.arrays import move_item, swap_items
from shopsched.search.jit import kernel
from tests.runs import new_meter
from tests.shops import flow_makespan, flow_shops, seeds

pytestmark = pytest.mark.kernels

rank_keys, uniform, two_below = map(kernel, (igsa.rank_keys, rngs.uniform, rngs.two_below))
TABLE_1 = np.array([1.25, 0.85, 0.63, 1.45, 0.23, 1.32])


def ranks(keys):
    order = np.zeros(len(keys), np.uint32)
    rank_keys(np.array(keys), order)
    return order


def test_table_1():
    assert (ranks(TABLE_1) + 1).tolist() == [3, 4, 5, 1, 6, 2]


def test_equal_keys_still_give_a_permutation():
    assert ranks([1.0, 2.0, 1.0, 2.0]).tolist() == [2, 0, 3, 1]


@pytest.mark.parametrize(
    ("change", "order", "keys"),
    [
        (swap_items, [3, 1, 5, 4, 6, 2], [1.25, 1.45, 0.63, 0.85, 0.23, 1.32]),
        (move_item, [3, 5, 1, 4, 6, 2], [1.25, 0.63, 1.45, 0.85, 0.23, 1.32]),
    ],
)
def test_tables_2_and_3_moves_are_written_back_to_the_keys(change, order, keys):
    best = igsa.Best(ranks(TABLE_1), np.zeros(1, np.int64), np.sort(TABLE_1)[::-1])
    change(best.order, 1, 3)
    igsa.write_back(swarm := igsa.new_swarm(1, 6), best)
    assert ((best.order + 1).tolist(), swarm.keys[0].tolist()) == (order, keys)


def test_forces_follow_section_2():
    swarm, rng, twin = igsa.new_swarm(3, 2), rngs.new_rng(1), rngs.new_rng(1)
    swarm.keys[:], swarm.makespans[:], swarm.velocity[:] = [[0, 0], [3, 4], [1, 1]], [10, 30, 40], 1
    igsa.attract(swarm, 2.0, rng, new_meter())
    assert swarm.mass.tolist() == [0.75, 0.25, 0]
    for agent, here in enumerate(swarm.keys):
        pulls = [
            uniform(twin) * 2.0 * mass * (there - here) / (np.linalg.norm(there - here) + 1e-12)
            for there, mass in zip(swarm.keys, swarm.mass, strict=True)
        ]
        assert swarm.velocity[agent] == pytest.approx(
            np.array([uniform(twin), uniform(twin)]) + sum(pulls)
        )


def test_keys_that_leave_the_range_scatter_just_inside_it():
    swarm = igsa.new_swarm(3, 50)
    swarm.velocity[:] = [[-9], [9], [2]]
    igsa.move(swarm, 0.01, rngs.new_rng(1))
    low, high, inside = swarm.keys
    assert 0 < low.min() <= low.max() <= 0.04
    assert 3.96 <= high.min() <= high.max() < 4
    assert (len({*low, *high}), set(inside)) == (100, {2})


@given(flow_shops(), seeds)
def test_local_search_agrees_with_the_papers_pseudocode(shop, seed):
    order, twin = list(range(shop.jobs)), rngs.new_rng(seed)
    best = igsa.Best(
        np.array(order, np.uint32), np.array([flow_makespan(shop, order)]), np.zeros(shop.jobs)
    )
    igsa.local_search(
        line := new_line(shop), new_tables(line), best, 40, rngs.new_rng(seed), new_meter()
    )
    for _ in range(40):
        (one, other), trial = two_below(twin, shop.jobs), order.copy()
        if uniform(twin) < 0.5:
            trial[one], trial[other] = trial[other], trial[one]
        else:
            trial.insert(other, trial.pop(one))
        order = min(trial, order, key=lambda each: flow_makespan(shop, each))
    assert (best.order.tolist(), best.makespan[0]) == (order, flow_makespan(shop, order))


def test_the_papers_settings():
    result = solve("ta001", "igsa", iterations=3)
    assert result.evaluations == 40 + 3 * (40 + 5 * 20 * 19)


def test_the_local_search_can_start_afresh_from_each_iterations_leader():
    limits = {"iterations": 60, "target": "none"}
    best, leader = (
        sum(
            solve("ta021", "igsa", params={"search_from": start}, seed=seed, **limits).makespan
            for seed in range(5)
        )
        for start in ("best", "leader")
    )
    assert leader < best
