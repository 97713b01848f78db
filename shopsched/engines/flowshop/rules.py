"""Orders that cost little more than sorting, for shops on which NEH takes too long."""

from collections.abc import Iterator
from heapq import heappop, heappush

import numpy as np

from shopsched.engines.flowshop.general.shop import new_shop
from shopsched.engines.flowshop.line import releases_of, times_of
from shopsched.model.instance import Instance
from shopsched.model.objectives import MAKESPAN, OBJECTIVES
from shopsched.search.jit import Counts, Indices, Reals

# Each size of batch that is tried is so many times the next.
_BATCH_RATIO = 4


def priority_order(instance: Instance) -> Indices:
    """Longest first for the makespan, earliest due date first, or least time per weight first."""
    objective = instance.objectives[0]
    if objective == MAKESPAN:
        return _sorted_by(-times_of(instance).sum(axis=1))
    has_due_dates = OBJECTIVES[objective].needs_due_dates
    return _sorted_by(instance.job_terms().due if has_due_dates else _time_per_weight(instance))


def quick_orders(instance: Instance) -> Iterator[Indices]:
    """By each priority that suits the objective, then as released, then in batches of one kind."""
    times, objective = times_of(instance), instance.objectives[0]
    orders = [priority_order(instance)]
    if objective == MAKESPAN:
        # Palmer's (1965) slope.
        orders.append(_sorted_by(times @ np.linspace(1, -1, times.shape[1])))
    elif OBJECTIVES[objective].is_sum and OBJECTIVES[objective].needs_due_dates:
        # For a shop in which most jobs are late anyway.
        orders.append(_sorted_by(_time_per_weight(instance)))
    if (releases := releases_of(instance)).any():
        busiest = times[:, times.sum(axis=0).argmax()]
        orders = [_sorted_by(releases), *(_as_released(each, releases, busiest) for each in orders)]
    yield from orders
    if instance.changeovers:
        place = _places_on_a_tour(instance)
        for order in orders:
            yield from _in_batches(order, place)


def _sorted_by(keys: Counts | Reals) -> Indices:
    return keys.argsort(kind="stable").astype(np.uint32)


def _time_per_weight(instance: Instance) -> Reals:
    work, weight = times_of(instance).sum(axis=1), instance.job_terms().weight
    return np.asarray(np.divide(work, weight, out=np.full(len(work), np.inf), where=weight > 0))


def _as_released(order: Indices, releases: Counts, durations: Counts) -> Indices:
    """As one machine would take the jobs: whenever it is free, the first in `order` at hand."""
    release, duration = releases[order].tolist(), durations[order].tolist()
    to_come, time = (-releases[order]).argsort(kind="stable").tolist(), 0
    waiting: list[int] = []
    taken = []
    while to_come or waiting:
        if not waiting:
            time = max(time, release[to_come[-1]])
        while to_come and release[to_come[-1]] <= time:
            heappush(waiting, to_come.pop())
        taken.append(heappop(waiting))
        time += duration[taken[-1]]
    return order[taken]


def _places_on_a_tour(instance: Instance) -> Counts:
    """By job, the place of its kind if the kind with the shortest changeovers always comes next."""
    shop = new_shop(instance, np.float32)
    table, last = shop.changeovers.reshape(shop.kinds, shop.kinds, -1), shop.kinds - 1
    place = np.full(last, -1)
    for number in range(len(place)):
        last = int(np.where(place < 0, table[last, :-1].sum(axis=1), np.inf).argmin())
        place[last] = number
    return place[shop.kind[:-1]]


def _in_batches(order: Indices, place: Counts) -> Iterator[Indices]:
    """Each stretch of the order goes once round the tour: first the whole, then ever shorter."""
    length = len(order)
    while length > place.max():
        yield order[np.lexsort((place[order], np.arange(len(order)) // length))]
        length //= _BATCH_RATIO
