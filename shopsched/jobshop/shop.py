"""A job shop as kernels see it.

A solution is an *order*: all operations in a row, each after its job predecessor. It fixes the
sequence on every machine, and cannot hold a cycle.
"""

from typing import NamedTuple

import numpy as np

from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule
from shopsched.search.arrays import copy
from shopsched.search.jit import Counts, Indices, Times, inline, kernel, unsigned
from shopsched.search.rng import Rng, shuffle


class Shop(NamedTuple):
    """Arrays by operation end with one more slot, for the sentinel numbered `operations`.

    The sentinel lasts no time and stands for each missing neighbour, so that loops need no test.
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


def new_shop(instance: Instance) -> Shop:
    sentinel = instance.operations
    first, last = instance.job_offsets[:-1], instance.job_offsets[1:] - 1
    job_prev, job_next = np.arange(-1, sentinel), np.arange(1, sentinel + 2)
    job_prev[first] = job_prev[sentinel] = job_next[last] = job_next[sentinel] = sentinel
    return Shop(
        operations=sentinel,
        jobs=instance.jobs,
        machines=instance.machines,
        duration=np.append(instance.choice_durations, 0).astype(np.int32),
        machine=np.append(instance.choice_machines, instance.machines).astype(np.uint32),
        job=np.append(instance.operation_jobs(), instance.jobs).astype(np.uint32),
        job_prev=job_prev.astype(np.uint32),
        job_next=job_next.astype(np.uint32),
        first_of_job=first.astype(np.uint32),
        last_of_job=last.astype(np.uint32),
    )


def schedule_from_order(instance: Instance, shop: Shop, order: Indices) -> Schedule:
    """Every operation as early as the order allows."""
    return Schedule.from_starts(instance, earliest_starts(shop, order))


def earliest_starts(shop: Shop, order: Indices) -> Counts:
    finish = np.zeros(shop.operations + 1, np.int32)
    _earliest_finishes(shop, order, finish, np.zeros(shop.machines, np.int32))
    return (finish - shop.duration)[:-1].astype(np.int64)


def order_from_schedule(schedule: Schedule) -> Indices:
    """For a valid schedule. No operation starts later under this order."""
    by_number = np.lexsort((schedule.operation, schedule.job))
    return np.lexsort((schedule.end[by_number], schedule.start[by_number])).astype(np.uint32)


@kernel
def _earliest_finishes(shop: Shop, order: Indices, finish: Times, machine_free: Times) -> None:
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
