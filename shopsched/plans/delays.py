"""Why an order is late: where the time between its release and its finish went."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from shopsched.model.instance import Instance
from shopsched.model.open_time import Calendars
from shopsched.model.paths import earliest_times
from shopsched.model.schedule import Schedule
from shopsched.model.units import FINEST_SCALE, Integers, Time, finest_ticks, plain
from shopsched.plans.orders import Order, late_orders, orders_of
from shopsched.plans.timeline import Timeline, timeline_of
from shopsched.plans.wording import machine_names


class Delay(NamedTuple):
    """`work`, `lags`, `closed` and `waiting` add up to the order's time from release to finish.

    They follow the chain of operations that decides its finish, also into the jobs that it comes
    after. `waiting` is all the rest: an open machine that is busy, being changed over or idle, and
    a part that is not yet released. `longest_wait` is what it waited at `waited_at` in all.
    """

    order: Order
    work: Time
    lags: Time
    closed: Time
    waiting: Time
    waited_at: str | None
    longest_wait: Time
    is_late_alone: bool


class _Link(NamedTuple):
    """One operation in each of several chains, and its share of their time in the finest ticks."""

    chain: Integers
    machine: Integers
    work: Integers
    lag: Integers
    closed: Integers
    queued: Integers


def delays_of(instance: Instance, schedule: Schedule) -> list[Delay]:
    """One for each late order, the latest first."""
    if not (late := late_orders(orders_of(instance, schedule))):
        return []
    timeline, jobs = timeline_of(instance, schedule), [order.job for order in late]
    last = _last_operations(instance, timeline)[jobs]
    release = finest_ticks(instance.job_terms().release[jobs])
    parts = np.zeros((3, len(late)), np.int64)
    queues: list[Counter[int]] = [Counter() for _ in late]
    for link in _links(timeline, Calendars(instance), last, release):
        parts[:, link.chain] += link.work, link.lag, link.closed
        for at in np.flatnonzero(link.queued).tolist():
            queues[link.chain[at]][int(link.machine[at])] += int(link.queued[at])
    waiting = timeline.end[last] - release - parts.sum(axis=0)
    times = np.vstack((parts, waiting)).T / FINEST_SCALE
    names, is_late_alone = machine_names(instance), late_alone(instance)
    delays = []
    for order, own, queue in zip(late, times.tolist(), queues, strict=True):
        work, lags, closed, waited = map(plain, own)
        machine = max(queue, key=queue.__getitem__, default=None)
        name, longest = (None, 0) if machine is None else (names[machine], queue[machine])
        worst = name, plain(longest / FINEST_SCALE)
        delays.append(Delay(order, work, lags, closed, waited, *worst, is_late_alone[order.job]))
    return delays


def _last_operations(instance: Instance, timeline: Timeline) -> Integers:
    offsets = instance.job_offsets.tolist()
    return np.array([a + timeline.end[a:b].argmax() for a, b in pairwise(offsets)])


def _links(
    timeline: Timeline, calendars: Calendars, operation: Integers, release: Integers
) -> Iterator[_Link]:
    """Walks all chains backwards at once. What lies before an order's release does not count."""
    chain = np.arange(len(operation))
    while len(chain):
        machine, start, end, ready, decider = (column[operation] for column in timeline)
        arrived = np.where(decider < 0, ready, timeline.end[decider])
        arrived, ready, start = np.maximum((arrived, ready, start), release[chain])
        work, queued = (
            calendars.between(machine, *span) for span in ((start, end), (ready, start))
        )
        yield _Link(chain, machine, work, ready - arrived, end - ready - work - queued, queued)
        goes_on = (decider >= 0) & (arrived > release[chain])
        chain, operation = chain[goes_on], decider[goes_on]


def late_alone(instance: Instance) -> list[bool]:
    """Even if no machine were ever busy, so that no plan can be in time."""
    soonest = np.maximum.reduceat(earliest_times(instance)[1], instance.job_offsets[:-1])
    return list(map(bool, soonest / FINEST_SCALE > instance.job_terms().due))
