"""A flow shop as kernels see it, and its scalar evaluation. A solution is an order of the jobs."""

from typing import NamedTuple

import numpy as np

from shopsched.engines.flowshop.costs import Cost
from shopsched.engines.flowshop.moves import best_position, cost_of
from shopsched.model.changeovers import NO_FAMILY
from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule
from shopsched.search.arrays import copy, fill
from shopsched.search.jit import NEVER, Counts, Indices, Times, inline, signed, unsigned


class Line(NamedTuple):
    """`times[job, stage]`, with the stages in the order of the route."""

    jobs: int
    stages: int
    times: Times


class Tables(NamedTuple):
    """`heads[k]`: when the first k jobs leave each stage. `tails[k]`: how long the rest needs."""

    heads: Times
    tails: Times
    front: Times


class Taillard(NamedTuple):
    """Prices the makespan of a shop without releases or changeovers."""

    line: Line
    tables: Tables


def times_of(instance: Instance) -> Counts:
    """By job and stage."""
    return instance.choice_durations.reshape(instance.jobs, -1)


def route_of(instance: Instance) -> Counts:
    return instance.choice_machines[: instance.job_offsets[1]]


def releases_of(instance: Instance) -> Counts:
    return np.array(instance.releases or np.zeros(instance.jobs), np.int64).clip(0)


def families_of(instance: Instance) -> Counts:
    """By job and stage, as the changeovers number them."""
    return instance.family_numbers.reshape(instance.jobs, -1)


def new_line(instance: Instance) -> Line:
    times = times_of(instance).astype(np.int32)
    return Line(instance.jobs, times.shape[1], times)


def new_tables(line: Line) -> Tables:
    heads, tails = np.zeros((2, line.jobs + 1, line.stages), np.int32)
    return Tables(heads, tails, np.zeros(line.stages, np.int32))


def schedule_from_order(instance: Instance, order: Indices) -> Schedule:
    """Every operation as early as the order allows."""
    times, waits = times_of(instance)[order], _changeovers_along(instance, order)
    starts, floors, none = np.empty_like(times), 0 * times, np.broadcast_to(0, times.shape)
    floors[:, 0] = releases_of(instance)[order]
    # Python loops over the shorter side.
    if len(times) < len(times.T):
        starts[order] = _starts_by_row(times, floors, none, waits)
    else:
        starts[order] = _starts_by_row(times.T, floors.T, waits.T, none.T).T
    return Schedule.from_starts(instance, starts.ravel())


def _starts_by_row(times: Counts, floors: Counts, in_row: Counts, across: Counts) -> Counts:
    """Each follows its neighbours in its row and in the row before, after the two given waits."""
    starts, ends = np.empty(times.shape, np.int64), 0
    for at, durations in enumerate(times):
        ready = np.maximum(ends + across[at], floors[at])
        unhindered = (in_row[at] + durations).cumsum() - durations
        starts[at] = unhindered + np.maximum(np.maximum.accumulate(ready - unhindered), 0)
        ends = starts[at] + durations
    return starts


def _changeovers_along(instance: Instance, order: Indices) -> Counts:
    """By position and stage."""
    after = families_of(instance)[order]
    if not instance.changeovers:
        return np.zeros_like(after)
    before = np.vstack((np.full_like(after[0], NO_FAMILY), after[:-1]))
    machines = np.tile(route_of(instance), len(order))
    durations = instance.changeovers.between(machines, before.ravel(), after.ravel())
    return durations.astype(np.int64).reshape(after.shape)


def order_from_schedule(schedule: Schedule) -> Indices:
    """For a valid schedule. Summing all stages also orders jobs that tie on some."""
    times = np.zeros(schedule.job.max() + 1, np.int64)
    np.add.at(times, schedule.job, schedule.start + schedule.end)
    return times.argsort(kind="stable").astype(np.uint32)


@inline
def append_job(line: Line, job: int, before: Times, after: Times) -> None:
    """From when the stages are free to when they are free again. The two may be one array."""
    finish = 0
    for stage in range(line.stages):
        finish = max(finish, before[stage]) + line.times[job, stage]
        after[stage] = finish


@inline
def makespan_of(line: Line, order: Indices, front: Times) -> int:
    fill(front, 0)
    for job in order:
        append_job(line, job, front, front)
    return signed(front[line.stages - 1])  # type: ignore[no-any-return]


@inline
def update_heads(line: Line, tables: Tables, order: Indices, first: int) -> None:
    for at in range(unsigned(first), unsigned(len(order))):
        append_job(line, order[at], tables.heads[at], tables.heads[at + unsigned(1)])


@inline
def update_tails(line: Line, tables: Tables, order: Indices, last: int) -> None:
    fill(tables.tails[len(order)], 0)
    for at in range(last, -1, -1):
        job, tail = order[unsigned(at)], 0
        later, row = tables.tails[unsigned(at + 1)], tables.tails[unsigned(at)]
        for step in range(line.stages):
            stage = unsigned(line.stages - 1 - step)
            tail = max(tail, later[stage]) + line.times[job, stage]
            row[stage] = tail


@inline
def makespan_after_change(line: Line, tables: Tables, order: Indices, low: int, high: int) -> int:
    """For an order that differs from the tables' only from position `low` to `high`."""
    copy(tables.heads[low], tables.front)
    for at in range(unsigned(low), unsigned(high + 1)):
        append_job(line, order[at], tables.front, tables.front)
    makespan = 0
    for stage in range(line.stages):
        makespan = max(makespan, tables.front[stage] + tables.tails[high + 1, stage])
    return makespan


@inline
def best_insertion(line: Line, tables: Tables, order: Indices, job: int) -> tuple[int, int]:
    """The least makespan with `job` put into `order`, and the first position that gives it.

    All positions together cost three evaluations (Taillard, 1990).
    """
    update_heads(line, tables, order, 0)
    update_tails(line, tables, order, len(order) - 1)
    best, position = NEVER, 0
    for at in range(len(order) + 1):
        finish = makespan = 0
        for stage in range(line.stages):
            finish = max(finish, tables.heads[at, stage]) + line.times[job, stage]
            makespan = max(makespan, finish + tables.tails[at, stage])
        if makespan < best:
            best, position = makespan, at
    return best, position


@cost_of.register(Taillard)
def _cost_of(pricer: Taillard, order: Indices) -> Cost:
    return makespan_of(pricer.line, order, pricer.tables.front), 0


@best_position.register(Taillard)
def _best_position(pricer: Taillard, order: Indices, job: int) -> tuple[Cost, int]:
    makespan, position = best_insertion(pricer.line, pricer.tables, order, job)
    return (makespan, 0), position
