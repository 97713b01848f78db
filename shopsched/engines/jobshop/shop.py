"""A job shop as kernels see it.

A solution is an *order*: all operations in a row, each after its job predecessor. It fixes the
sequence on every machine, and cannot hold a cycle. A flexible shop is a job shop once each
operation has been given a machine, so its solutions each come with a `Shop` of their own.
"""

from typing import NamedTuple

import numpy as np

from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule
from shopsched.search.arrays import copy
from shopsched.search.jit import Counts, Indices, Reals, Times, inline, kernel, unsigned
from shopsched.search.rng import Rng, shuffle


class Shop(NamedTuple):
    """Arrays by operation end with one more slot, for the sentinel numbered `operations`.

    The sentinel lasts no time and stands for each missing neighbour, so that loops need no test.
    A window of a larger shop has further sentinels after it: one a job, and then one a machine.
    """

    operations: int
    jobs: int
    machines: int
    duration: Times
    machine: Indices
    job: Indices
    job_prev: Indices
    job_next: Indices
    first_of_job: Indices
    last_of_job: Indices


class Options(NamedTuple):
    """The machines that could do each operation: places `begin[operation]` up to the next one's."""

    is_flexible: bool
    begin: Indices
    machine: Indices
    duration: Times


class Solution(NamedTuple):
    shop: Shop
    order: Indices


def new_options(instance: Instance) -> Options:
    return Options(
        is_flexible=len(instance.choice_machines) > instance.operations,
        begin=instance.choice_offsets.astype(np.uint32),
        machine=instance.choice_machines.astype(np.uint32),
        duration=instance.choice_durations.astype(np.int32),
    )


def new_shop(instance: Instance) -> Shop:
    """Each operation is on its fastest machine."""
    fastest = np.lexsort((instance.choice_durations, instance.choice_operations()))
    choices = fastest[instance.choice_offsets[:-1]]
    sentinel = instance.operations
    first, last = instance.job_offsets[:-1], instance.job_offsets[1:] - 1
    job_prev, job_next = np.arange(-1, sentinel), np.arange(1, sentinel + 2)
    job_prev[first] = job_prev[sentinel] = job_next[last] = job_next[sentinel] = sentinel
    return Shop(
        operations=sentinel,
        jobs=instance.jobs,
        machines=instance.machines,
        duration=np.append(instance.choice_durations[choices], 0).astype(np.int32),
        machine=np.append(instance.choice_machines[choices], instance.machines).astype(np.uint32),
        job=np.append(instance.operation_jobs(), instance.jobs).astype(np.uint32),
        job_prev=job_prev.astype(np.uint32),
        job_next=job_next.astype(np.uint32),
        first_of_job=first.astype(np.uint32),
        last_of_job=last.astype(np.uint32),
    )


def reassignable(shop: Shop) -> Shop:
    """A copy whose machines and durations can be changed."""
    return shop._replace(machine=shop.machine.copy(), duration=shop.duration.copy())


def mirrored(shop: Shop) -> Shop:
    """With time running backwards. A reversed order has the same makespan there."""
    return shop._replace(
        job_prev=shop.job_next,
        job_next=shop.job_prev,
        first_of_job=shop.last_of_job,
        last_of_job=shop.first_of_job,
    )


def chosen_options(instance: Instance, shop: Shop) -> Counts:
    """For each operation, the place among all choices of the machine that it is on."""
    return np.flatnonzero(instance.choice_machines == shop.machine[instance.choice_operations()])


def schedule_from_order(instance: Instance, shop: Shop, order: Indices) -> Schedule:
    """Every operation as early as the order allows."""
    starts = earliest_starts(shop, order)
    return Schedule.from_starts(instance, starts, chosen_options(instance, shop))


def earliest_starts(shop: Shop, order: Indices) -> Counts:
    return (finishes(shop, order) - shop.duration)[:-1].astype(np.int64)


def finishes(shop: Shop, order: Indices) -> Times:
    finish = np.zeros(shop.operations + 1, np.int32)
    lay_out(shop, order, finish, np.zeros(shop.machines, np.int32))
    return finish


def centred_finishes(solution: Solution) -> Times:
    """Of the schedule in which each operation is in the middle of its slack."""
    shop, order = solution
    earliest = finishes(shop, order)
    latest = earliest.max() - finishes(mirrored(shop), order[::-1].copy()) + shop.duration
    return np.asarray(earliest + (latest - earliest) // 2)


def order_by(shop: Shop, times: Reals) -> Indices:
    """The operations by time, except that each job's take its places in turn."""
    return order_of_jobs(shop.job[times.argsort(kind="stable")])


def order_of_jobs(jobs: Indices) -> Indices:
    """As `number_genes`, for Python."""
    order = np.empty_like(jobs)
    order[jobs.argsort(kind="stable")] = np.arange(len(jobs))
    return order


def solution_from_schedule(shop: Shop, schedule: Schedule) -> Solution:
    """For a valid schedule. No operation starts later in the solution."""
    rows = np.lexsort((schedule.operation, schedule.job))
    starts, ends, shop = schedule.start[rows], schedule.end[rows], reassignable(shop)
    shop.machine[:-1], shop.duration[:-1] = schedule.machine[rows], ends - starts
    return Solution(shop, np.lexsort((ends, starts)).astype(np.uint32))


@kernel
def lay_out(shop: Shop, order: Indices, finish: Times, machine_free: Times) -> None:
    """Finish these operations as early as possible, after those that both arrays tell of."""
    for operation in order:
        machine = shop.machine[operation]
        start = max(finish[shop.job_prev[operation]], machine_free[machine])
        finish[operation] = machine_free[machine] = start + shop.duration[operation]


@inline
def number_genes(shop: Shop, genes: Indices, next_of_job: Indices) -> None:
    """Turn a string of job numbers into an order: a job's k-th gene is its k-th operation."""
    copy(shop.first_of_job, next_of_job)
    for at in range(len(genes)):
        job = genes[at]
        genes[at] = next_of_job[job]
        next_of_job[job] += unsigned(1)


@inline
def random_order(shop: Shop, order: Indices, next_of_job: Indices, rng: Rng) -> None:
    for at in range(shop.operations):
        order[at] = shop.job[at]
    shuffle(rng, order)
    number_genes(shop, order, next_of_job)
