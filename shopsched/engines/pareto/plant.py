"""A many-objective shop as kernels see it, and the decoder of the two-string encoding.

A solution is one row of *genes*: an order of all operations, followed by each operation's option.
Its *values* are the four objectives, with times in ticks.
"""

from typing import NamedTuple

import numpy as np

from shopsched.engines.jobshop.shop import Options, Shop, earliest_starts, new_options, new_shop
from shopsched.model.fronts import Point
from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule
from shopsched.search.arrays import fill
from shopsched.search.jit import Indices, Reals, Times, inline, unsigned

MAKESPAN, TARDINESS, ENERGY, WORKLOAD = range(4)
GOALS = 4


class Plant(NamedTuple):
    """`surplus_power` is what a machine draws at work beyond its idle power.

    `with_choice` lists operations in any order. The last three arrays are room for the decoder.
    """

    shop: Shop
    options: Options
    with_choice: Indices
    due: Reals
    surplus_power: Reals
    total_idle_power: float
    finish: Times
    machine_free: Times
    load: Times


def new_plant(instance: Instance) -> Plant:
    working, idling = np.array((instance.processing_power, instance.idle_power), np.float64)
    due = np.array(instance.due_dates, np.float64)
    return Plant(
        shop=new_shop(instance),
        options=new_options(instance),
        with_choice=np.flatnonzero(np.diff(instance.choice_offsets) > 1).astype(np.uint32),
        due=np.where(np.isnan(due), np.inf, due),
        surplus_power=working - idling,
        total_idle_power=float(idling.sum()),
        finish=np.zeros(instance.operations + 1, np.int32),
        machine_free=np.zeros(instance.machines, np.int32),
        load=np.zeros(instance.machines, np.int32),
    )


def new_genes(plant: Plant, rows: int) -> Indices:
    return np.zeros((rows, 2 * plant.shop.operations), np.uint32)


def schedule_of(instance: Instance, plant: Plant, genes: Indices) -> Schedule:
    order, chosen = np.split(genes, 2)
    shop = plant.shop._replace(
        machine=np.append(plant.options.machine[chosen], plant.shop.machine[-1:]),
        duration=np.append(plant.options.duration[chosen], plant.shop.duration[-1:]),
    )
    return Schedule.from_starts(instance, earliest_starts(shop, order), chosen.astype(np.int64))


def point_of(instance: Instance, plant: Plant, genes: Indices, values: Reals) -> Point:
    return Point._make((*values.tolist(), schedule_of(instance, plant, genes)))


@inline
def decode(plant: Plant, genes: Indices, values: Reals) -> None:
    """Each operation starts as soon as its job and its machine have done the earlier ones."""
    shop, finish, free = plant.shop, plant.finish, plant.machine_free
    fill(free, 0)
    fill(plant.load, 0)
    for at in range(shop.operations):
        operation = genes[at]
        option = genes[unsigned(shop.operations + operation)]
        machine, duration = plant.options.machine[option], plant.options.duration[option]
        finish[operation] = free[machine] = (
            max(finish[shop.job_prev[operation]], free[machine]) + duration
        )
        plant.load[machine] += duration
    measure(plant, finish, plant.load, values)


@inline
def measure(plant: Plant, finish: Times, load: Times, values: Reals) -> None:
    """Equations 1 to 4, rounded so that equal values do not differ in their last bit."""
    makespan, tardiness = 0, 0.0
    for job in range(plant.shop.jobs):
        end = finish[plant.shop.last_of_job[job]]
        makespan, tardiness = max(makespan, end), max(tardiness, end - plant.due[job])
    energy, workload = makespan * plant.total_idle_power, 0
    for machine in range(plant.shop.machines):
        energy += plant.surplus_power[machine] * load[machine]
        workload = max(workload, load[machine])
    values[MAKESPAN], values[WORKLOAD] = makespan, workload
    values[TARDINESS], values[ENERGY] = np.rint(tardiness * 1e6) / 1e6, np.rint(energy * 1e6) / 1e6


@inline
def dominates(one: Reals, other: Reals) -> bool:
    is_no_worse, is_better = True, False
    for goal in range(GOALS):
        is_no_worse &= one[goal] <= other[goal]
        is_better |= one[goal] < other[goal]
    return is_no_worse & is_better
