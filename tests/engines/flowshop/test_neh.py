import numpy as np
from hypothesis import given

from shopsched import solve
from tests.shops import flow_makespan, flow_shops

TIMES = np.array([[6, 5, 4], [8, 1, 4], [3, 5, 4], [4, 4, 2]])

NEH = dict(
    zip(
        [*(f"car{k}" for k in range(1, 9)), *(f"rec{k:02}" for k in range(1, 12, 2))],
        [7038, 7376, 7399, 8003, 7835, 8773, 6590, 8564, 1303, 1132, 1281, 1626, 1583, 1550],
        strict=True,
    )
)


@given(flow_shops())
def test_neh_agrees_with_its_twin(shop):
    totals, order = shop.choice_durations.reshape(shop.jobs, -1).sum(axis=1), []
    for job in sorted(range(shop.jobs), key=lambda job: -totals[job]):
        options = ([*order[:at], job, *order[at:]] for at in range(len(order) + 1))
        order = min(options, key=lambda option: flow_makespan(shop, option))
    assert solve(shop, "neh").makespan == flow_makespan(shop, order)


def test_neh_on_ta001():
    assert solve("ta001", "neh").makespan == 1286


def test_neh_on_carlier_and_reeves(shared):
    assert {name: solve(name, "neh").makespan for name in NEH} == NEH
