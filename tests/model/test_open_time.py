from itertools import accumulate

import numpy as np
from hypothesis import given, settings

from shopsched.model.open_time import Calendars, OpenTime
from shopsched.model.units import FINEST_SCALE
from tests.real_shops import Rules, real_shops

HORIZON = 50


@settings(max_examples=100)
@given(real_shops(features=("shifts", "downtime")))
def test_calendars_agree_with_a_walk_tick_by_tick(shop):
    calendars, rules = Calendars(shop), Rules(shop)
    for machine in range(shop.machines):
        hours, is_open = calendars.of(machine), [rules.is_open(machine, t) for t in range(HORIZON)]
        so_far = list(accumulate(is_open, initial=0))
        times, amounts = (FINEST_SCALE * np.arange(n + 1) for n in (HORIZON, so_far[-1]))
        assert (hours.until(times) / FINEST_SCALE).tolist() == so_far
        assert (hours.when(amounts) / FINEST_SCALE).tolist() == [
            so_far.index(amount) for amount in range(so_far[-1] + 1)
        ]
        machines = np.full(len(times), machine)
        assert (calendars.until(machines, times) == hours.until(times)).all()
        assert (calendars.when(machines, times) == hours.when(times)).all()
        for work in (0, FINEST_SCALE, 7 * FINEST_SCALE):
            ends = np.maximum(times, hours.when(hours.until(times) + work))
            assert [hours.end_of(begin, work) for begin in times.tolist()] == ends.tolist()
        spans = hours.closed_spans(HORIZON * FINEST_SCALE)
        closed = [t for a, b in spans for t in range(a // FINEST_SCALE, b // FINEST_SCALE)]
        assert [t for t in closed if t < HORIZON] == [t for t in range(HORIZON) if not is_open[t]]


def test_a_far_horizon_costs_nothing():
    hours = OpenTime(((0, 1),), 2, ((10**15, 2 * 10**15),))
    assert hours.until(np.array([3 * 10**15])).tolist() == [10**15]
    assert hours.when(np.array([10**15])).tolist() == [3 * 10**15 - 1]
