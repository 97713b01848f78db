import pytest
from hypothesis import given, settings

from shopsched import Instance, Schedule, solve
from shopsched.model.schedule import Entry
from shopsched.plans.delays import delays_of
from shopsched.plans.loads import bottlenecks, loads_of
from shopsched.plans.orders import orders_of
from shopsched.plans.wording import duration_text
from tests.real_shops import real_shops

SHOP = Instance.from_jobs(
    [[(0, 3), (1, 2)], [(0, 4)], [(1, 5)]],
    job_names=["Frame", "Panel", "Assembly"],
    machine_names=["Saw", "Bench"],
    releases=[0, 0, 2],
    due_dates=[8, 5, 6],
    lags=[[1, 0], [0], [0]],
    after_jobs=[[], [], [0, 1]],
    downtime=[(0, 1, 2)],
)
ROWS = [(1, 0, 0, 0, 5), (0, 0, 0, 5, 8), (0, 1, 1, 9, 11), (2, 0, 1, 11, 16)]
PLAN = Schedule.from_entries(Entry(*row) for row in ROWS)


def test_an_order_that_ends_at_its_due_date_is_in_time():
    assert [order.late_by for order in orders_of(SHOP, PLAN)] == [3, 0, 10]


def test_an_assembly_is_charged_with_its_deciding_part_from_its_own_release():
    assembly, frame = delays_of(SHOP, PLAN)
    assert assembly[1:] == (10, 1, 0, 3, "Saw", 3, True)
    assert frame[1:] == (5, 1, 1, 4, "Saw", 4, False)


def test_a_machine_that_nothing_waits_for_is_no_bottleneck():
    saw, bench = loads_of(SHOP, PLAN)
    assert (saw.load, bench.load) == (7 / 15, 7 / 16)
    assert bottlenecks([saw, bench]) == [saw]


@settings(max_examples=40)
@given(real_shops(problems=("fjsp", "jsp")))
def test_the_parts_of_a_delay_add_up(shop):
    plan = solve(shop, "planner", iterations=1, threads=1).schedule
    for delay in delays_of(shop, plan):
        parts = delay.work, delay.lags, delay.closed, delay.waiting
        assert min(parts) >= 0
        assert sum(parts) == pytest.approx(delay.order.finished - delay.order.release)
        assert delay.longest_wait <= delay.waiting
    assert all(0 <= each.load <= 1 + 1e-9 for each in loads_of(shop, plan))


@pytest.mark.parametrize(
    ("minutes", "text"),
    [(0, "0 min"), (0.5, "30 s"), (90, "1 h 30 min"), (1439.9, "24 h"), (-3000, "-2 d 2 h")],
)
def test_durations_read_in_two_units(minutes, text):
    assert duration_text(Instance.from_jobs([[(0, 1)]], unit="min"), minutes) == text
