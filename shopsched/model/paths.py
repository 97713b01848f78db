"""The time that must pass before and after each operation, were no machine ever busy.

In the finest ticks. Changeovers are left out, as they may run before a job arrives.
"""

from collections.abc import Callable

import numpy as np

from shopsched.model.instance import Instance
from shopsched.model.open_time import Calendars
from shopsched.model.precedence import in_order, spread
from shopsched.model.units import FINEST_SCALE, Integers, finest_ticks

# With fewer jobs side by side than this, arrays are slower than a plain loop.
_LEAST_BREADTH = 40


def choice_work(instance: Instance) -> Integers:
    return instance.choice_durations * (FINEST_SCALE // instance.time_scale)


def earliest_times(instance: Instance) -> tuple[Integers, Integers]:
    """When each operation could be ready, and when it could end."""
    job, (work, lag) = instance.operation_jobs(), _work_and_lags(instance)
    ready = finest_ticks(instance.job_terms().release.clip(0))[job]
    has_hours = instance.shifts or instance.downtime
    has_chains = not (instance.after or instance.after_jobs)
    if has_chains and not has_hours:
        before = (work + lag).cumsum() - work - lag
        ready += before - before[instance.job_offsets[job]]
        return ready, ready + work
    if has_chains and np.diff(instance.job_offsets).max() * _LEAST_BREADTH <= instance.operations:
        return _side_by_side(instance, ready, lag)
    arcs, works, lags = instance.arcs(), work.tolist(), lag.tolist()
    earlier, offsets = arcs.earlier.tolist(), arcs.offsets(instance.operations).tolist()
    end_of = _in_open_time(instance) if has_hours else None
    begins, ends = ready.tolist(), [0] * instance.operations
    # One by one, since a job of many steps leaves nothing to do side by side.
    for operation in in_order(arcs, instance.operations):
        begin = begins[operation]
        for other in earlier[offsets[operation] : offsets[operation + 1]]:
            begin = max(begin, ends[other] + lags[other])
        begins[operation] = begin
        ends[operation] = end_of(operation, begin) if end_of else begin + works[operation]
    return _as_array(begins), _as_array(ends)


def tails(instance: Instance, costs_at_zero: Integers) -> Integers:
    """By how much, at least, the largest cost exceeds each operation's end. Costs are by job."""
    job, (work, lag) = instance.operation_jobs(), _work_and_lags(instance)
    if not (instance.after or instance.after_jobs):
        ends = (work + lag).cumsum() - lag
        return np.asarray(costs_at_zero[job] + (ends[instance.job_offsets[job + 1] - 1] - ends))
    arcs, works, lags = instance.arcs(), work.tolist(), lag.tolist()
    earlier, offsets = arcs.earlier.tolist(), arcs.offsets(instance.operations).tolist()
    found = costs_at_zero[job].tolist()
    for operation in reversed(in_order(arcs, instance.operations)):
        rest = works[operation] + found[operation]
        for other in earlier[offsets[operation] : offsets[operation + 1]]:
            found[other] = max(found[other], lags[other] + rest)
    return _as_array(found)


def _work_and_lags(instance: Instance) -> tuple[Integers, Integers]:
    work = instance.shortest_durations() * (FINEST_SCALE // instance.time_scale)
    return work, finest_ticks(instance.operation_lags()) if instance.lags else 0 * work


def _side_by_side(instance: Instance, ready: Integers, lag: Integers) -> tuple[Integers, Integers]:
    """As `earliest_times`, for many jobs that are chains: all first steps, all second ones..."""
    calendars, work, offsets = Calendars(instance), choice_work(instance), instance.choice_offsets
    ends, step, stop = np.zeros_like(ready), instance.job_offsets[:-1], instance.job_offsets[1:]
    while len(step):
        choices, widths = spread(offsets, step), offsets[step + 1] - offsets[step]
        begin, machine = ready[step].repeat(widths), instance.choice_machines[choices]
        end = calendars.when(machine, calendars.until(machine, begin) + work[choices])
        ends[step] = np.minimum.reduceat(np.maximum(end, begin), widths.cumsum() - widths)
        goes_on = step + 1 < stop
        step, stop = step[goes_on] + 1, stop[goes_on]
        ready[step] = ends[step - 1] + lag[step - 1]
    return ready, ends


def _in_open_time(instance: Instance) -> Callable[[int, int], int]:
    """An operation's earliest end from a given begin."""
    calendars, owner = Calendars(instance), instance.choice_operations()
    # Of machines with the same hours, only the quickest counts.
    count = len(calendars.distinct)
    keys = owner * count + calendars.numbers[instance.choice_machines]
    order = keys.argsort(kind="stable")
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    owner, numbers = np.divmod(keys[order[firsts]], count)
    works = np.minimum.reduceat(choice_work(instance)[order], firsts).tolist()
    hours = [calendars.distinct[number] for number in numbers.tolist()]
    offsets = owner.searchsorted(np.arange(instance.operations + 1)).tolist()

    def end_of(operation: int, begin: int) -> int:
        first = offsets[operation]
        end: int = hours[first].end_of(begin, works[first])
        for at in range(first + 1, offsets[operation + 1]):
            if begin + works[at] < end:
                end = min(end, hours[at].end_of(begin, works[at]))
        return end

    return end_of


def _as_array(times: list[int]) -> Integers:
    """A shop whose times do not fit is refused later, for its horizon."""
    return np.array(times if max(times) < 2**62 else [min(t, 2**62) for t in times], np.int64)
