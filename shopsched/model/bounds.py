"""Lower bounds that hold for every problem, in time about linear in the operations."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from shopsched.model.instance import Instance
from shopsched.model.objectives import MAKESPAN, OBJECTIVES
from shopsched.model.open_time import Calendars
from shopsched.model.precedence import layers, spread
from shopsched.model.units import FINEST_SCALE, LARGEST_VALUE, Integers, Time, finest_ticks, plain

_MOST_GROUPS = 1000


def lower_bound(instance: Instance, objective: str = MAKESPAN) -> Time:
    """Its value if each job had the shop to itself; for a maximum, also by the machines' work."""
    if objective == MAKESPAN and not instance.features():
        return instance.to_units(simple_bound(instance))
    kind, jobs = OBJECTIVES[objective], instance.job_terms()
    ready, ends = earliest_times(instance)
    completions = np.maximum.reduceat(ends, instance.job_offsets[:-1]) / FINEST_SCALE
    bound = kind.value(completions, jobs)
    if kind.is_sum:
        return bound
    costs_at_zero = kind.cost(np.zeros(instance.jobs), jobs)[instance.operation_jobs()]
    return max(bound, _by_groups(instance, ready, _tails(instance, costs_at_zero)))


def simple_bound(instance: Instance) -> int:
    """On the makespan of a shop without features, in ticks.

    The largest of: the longest job; a machine's own work, with the least head and tail of it;
    and all work spread evenly over the machines in use.
    """
    shortest, job = instance.shortest_durations(), instance.operation_jobs()
    elapsed = np.append(0, shortest.cumsum())
    job_begins, job_ends = elapsed[instance.job_offsets[:-1]], elapsed[instance.job_offsets[1:]]
    heads, tails = elapsed[:-1] - job_begins[job], job_ends[job] - elapsed[1:]

    has_no_choice = np.diff(instance.choice_offsets) == 1
    machine = instance.choice_machines[instance.choice_offsets[:-1]][has_no_choice]
    load = np.zeros(instance.machines, np.int64)
    least_head, least_tail = np.full((2, instance.machines), elapsed[-1])
    np.add.at(load, machine, shortest[has_no_choice])
    np.minimum.at(least_head, machine, heads[has_no_choice])
    np.minimum.at(least_tail, machine, tails[has_no_choice])

    longest_job = (job_ends - job_begins).max()
    busiest_machine = (least_head + load + least_tail)[machine].max(initial=0)
    even_share = -(-elapsed[-1] // np.count_nonzero(np.bincount(instance.choice_machines)))
    return int(max(longest_job, busiest_machine, even_share))


def earliest_times(instance: Instance) -> tuple[Integers, Integers]:
    """When each operation could be ready and could end, were no machine ever busy.

    In the finest ticks. Changeovers are left out, as they may run before a job arrives.
    """
    calendars = Calendars(instance) if instance.shifts or instance.downtime else None
    arcs, offsets = instance.arcs(), instance.choice_offsets
    arc_offsets = arcs.later.searchsorted(np.arange(instance.operations + 1))
    lag, work = finest_ticks(instance.operation_lags()), _work(instance)
    ready = finest_ticks(instance.job_terms().release.clip(0))[instance.operation_jobs()]
    ends, owner = np.full(instance.operations, np.iinfo(np.int64).max), instance.choice_operations()
    for layer in layers(arcs, instance.operations):
        earlier, later = (side[spread(arc_offsets, layer)] for side in arcs)
        np.maximum.at(ready, later, ends[earlier] + lag[earlier])
        choices = spread(offsets, layer)
        begin, machine = ready[owner[choices]], instance.choice_machines[choices]
        end = begin + work[choices]
        if calendars:
            end = end.clip(calendars.when(machine, calendars.until(machine, begin) + work[choices]))
        np.minimum.at(ends, owner[choices], end)
    return ready, ends


def _work(instance: Instance) -> Integers:
    return instance.choice_durations * (FINEST_SCALE // instance.time_scale)


def _tails(instance: Instance, costs_at_zero: NDArray[np.float64]) -> NDArray[np.float64]:
    """By how much, at least, the largest cost exceeds each operation's end. In units."""
    arcs, tails = instance.arcs(), costs_at_zero.copy()
    arc_offsets = arcs.later.searchsorted(np.arange(instance.operations + 1))
    lag, shortest = instance.operation_lags(), instance.shortest_durations() / instance.time_scale
    for layer in reversed(list(layers(arcs, instance.operations))):
        earlier, later = (side[spread(arc_offsets, layer)] for side in arcs)
        np.maximum.at(tails, earlier, lag[earlier] + shortest[later] + tails[later])
    return tails


def _by_groups(instance: Instance, ready: Integers, tails: NDArray[np.float64]) -> Time:
    """Operations with the same choice of machines need their open time, and one of them ends last.

    That holds for those with the longest tails too, however many are taken.
    """
    calendars, shortest = (
        Calendars(instance),
        np.minimum.reduceat(_work(instance), instance.choice_offsets[:-1]),
    )
    groups = defaultdict(list)
    machines = instance.choice_machines.tolist()
    for operation, (first, stop) in enumerate(pairwise(instance.choice_offsets.tolist())):
        groups[frozenset(machines[first:stop])].append(operation)
    bound = -np.inf
    for group, members in sorted(groups.items(), key=lambda item: -len(item[1]))[:_MOST_GROUPS]:
        operations = np.array(members)[(-tails[members]).argsort(kind="stable")]
        since, work = np.minimum.accumulate(ready[operations]), shortest[operations].cumsum()
        # At least one machine does its share of the work.
        tick = FINEST_SCALE // instance.time_scale
        share = -(-work // (len(group) * tick)) * tick
        hours = set(map(calendars.of, group))
        ends = np.min([each.when(each.until(since) + share) for each in hours], axis=0)
        bound = max(bound, (ends / FINEST_SCALE + tails[operations]).max())
    return plain(bound) if np.isfinite(bound) else -LARGEST_VALUE
