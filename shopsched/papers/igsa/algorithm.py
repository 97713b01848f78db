"""`igsa`: the improved gravitational search of Gu, Li, Zhu, Zhou and Hu (2010)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shopsched.engines.flowshop.batch import Batch, evaluate_orders, new_batch
from shopsched.engines.flowshop.line import (
    Line,
    Tables,
    makespan_after_change,
    new_line,
    new_tables,
    schedule_from_order,
    update_heads,
    update_tails,
)
from shopsched.engines.flowshop.width import with_same_lanes
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm
from shopsched.search.arrays import copy, fill, move_item, share_by_lead, smallest_at, swap_items
from shopsched.search.budget import Budget
from shopsched.search.jit import NEVER, Counts, Indices, Reals, inline, kernel
from shopsched.search.meter import Meter, is_stopped, spend_evaluation
from shopsched.search.parameters import Parameters, parameter
from shopsched.search.rng import Rng, two_below, uniform
from shopsched.search.run import Run

_ITERATIONS = 1000
# Keys lie between 0 and this.
_MAX_KEY = 4.0
_EPSILON = 1e-12


@dataclass(frozen=True)
class Params(Parameters):
    population: int = parameter(0, "Agents; 0 for twice the jobs", most=100_000, from_paper=True)
    local_search: float = parameter(
        5.0, "Local search steps an iteration, in units of n(n − 1)", most=10_000, from_paper=True
    )
    boundary: float = parameter(0.01, "c: depth of the boundary mutation", most=1, from_paper=True)
    gravity: float = parameter(100.0, "G0: the gravitational constant at the start")
    decay: float = parameter(20.0, "α: how fast gravity fades over the run")
    search_from: str = parameter(
        "best",
        "Where the local search starts: the best so far, or the iteration's leader",
        choices=("best", "leader"),
        formerly="best",
    )


class Swarm(NamedTuple):
    keys: Reals
    velocity: Reals
    orders: Indices
    makespans: Counts
    mass: Reals
    acceleration: Reals


class Best(NamedTuple):
    """The best solution so far. `keys_by_rank` gives each job the key that it had."""

    order: Indices
    makespan: Counts
    keys_by_rank: Reals


def search(instance: Instance, params: Params, run: Run) -> None:
    line = new_line(instance)
    batch, tables = new_batch(instance, line), new_tables(line)
    swarm = new_swarm(params.population or 2 * line.jobs, line.jobs)
    best = Best(np.zeros(line.jobs, np.uint32), np.array([NEVER], np.int64), np.zeros(line.jobs))
    steps = round(params.local_search * line.jobs * (line.jobs - 1))

    scatter(swarm, run.rng)
    evaluate(swarm, batch, best, run.meter)
    run.offer(best.makespan[0], schedule_from_order, instance, best.order)
    while run.next_iteration():
        time = run.iterations / (run.budget.iterations or _ITERATIONS)
        attract(swarm, params.gravity * math.exp(-params.decay * time), run.rng, run.meter)
        move(swarm, params.boundary, run.rng)
        if params.search_from == "leader":
            best.makespan[0] = NEVER
        evaluate(swarm, batch, best, run.meter)
        if best.makespan[0] == NEVER:
            return
        local_search(line, tables, best, steps, run.rng, run.meter)
        write_back(swarm, best)
        run.offer(best.makespan[0], schedule_from_order, instance, best.order)


def new_swarm(agents: int, jobs: int) -> Swarm:
    return Swarm(
        keys=np.zeros((agents, jobs)),
        velocity=np.zeros((agents, jobs)),
        orders=np.tile(np.arange(jobs, dtype=np.uint32), (agents, 1)),
        makespans=np.zeros(agents, np.int64),
        mass=np.zeros(agents),
        acceleration=np.zeros(jobs),
    )


@kernel
def scatter(swarm: Swarm, rng: Rng) -> None:
    for keys in swarm.keys:
        for at in range(len(keys)):
            keys[at] = _MAX_KEY * uniform(rng)


@inline
def rank_keys(keys: Reals, order: Indices) -> None:
    """The largest-rank rule (§3.1): the job at each position is the rank of its key."""
    for at in range(len(keys)):
        key, rank = keys[at], 0
        for other in range(len(keys)):
            rank += (keys[other] > key) | ((keys[other] == key) & (other < at))
        order[at] = rank


@kernel
def evaluate(swarm: Swarm, batch: Batch, best: Best, meter: Meter) -> None:
    agents = 0
    while agents < len(swarm.keys) and spend_evaluation(meter):
        rank_keys(swarm.keys[agents], swarm.orders[agents])
        agents += 1
    evaluate_orders(batch, swarm.orders[:agents], swarm.makespans)
    leader = smallest_at(swarm.makespans[:agents])
    if agents > 0 and swarm.makespans[leader] < best.makespan[0]:
        best.makespan[0] = swarm.makespans[leader]
        copy(swarm.orders[leader], best.order)
        for at in range(len(best.order)):
            best.keys_by_rank[best.order[at]] = swarm.keys[leader, at]


@kernel
def attract(swarm: Swarm, gravity: float, rng: Rng, meter: Meter) -> None:
    """The forces and new velocities of §2. An agent's own mass cancels out."""
    share_by_lead(swarm.makespans, swarm.mass)
    for agent in range(len(swarm.keys)):
        if is_stopped(meter):
            return
        here, acceleration = swarm.keys[agent], swarm.acceleration
        fill(acceleration, 0)
        for other in range(len(swarm.keys)):
            there, squares = swarm.keys[other], 0.0
            for at in range(len(here)):
                squares += (there[at] - here[at]) ** 2
            pull = uniform(rng) * gravity * swarm.mass[other] / (math.sqrt(squares) + _EPSILON)
            for at in range(len(here)):
                acceleration[at] += pull * (there[at] - here[at])
        for at in range(len(here)):
            swarm.velocity[agent, at] = uniform(rng) * swarm.velocity[agent, at] + acceleration[at]


@kernel
def move(swarm: Swarm, boundary: float, rng: Rng) -> None:
    """A key that leaves its range lands just inside it, at random (§3.2)."""
    for agent in range(len(swarm.keys)):
        for at in range(swarm.keys.shape[1]):
            key = swarm.keys[agent, at] + swarm.velocity[agent, at]
            if not 0 <= key <= _MAX_KEY:
                depth = boundary * uniform(rng) * _MAX_KEY
                key = depth if key < 0 else _MAX_KEY - depth
            swarm.keys[agent, at] = key


@kernel
def local_search(
    line: Line, tables: Tables, best: Best, steps: int, rng: Rng, meter: Meter
) -> None:
    """Random swaps and insertions, each kept unless it is worse (§3.4)."""
    order = best.order
    update_heads(line, tables, order, 0)
    update_tails(line, tables, order, line.jobs - 1)
    for _ in range(steps):
        if best.makespan[0] <= meter.target or not spend_evaluation(meter):
            return
        one, other = two_below(rng, line.jobs)
        is_swap = uniform(rng) < 0.5
        _change(order, one, other, is_swap)
        low, high = min(one, other), max(one, other)
        makespan = makespan_after_change(line, tables, order, low, high)
        if makespan <= best.makespan[0]:
            best.makespan[0] = makespan
            update_heads(line, tables, order, low)
            update_tails(line, tables, order, high)
        else:
            _change(order, other, one, is_swap)


@inline
def _change(order: Indices, one: int, other: int, is_swap: bool) -> None:
    if is_swap:
        swap_items(order, one, other)
    else:
        move_item(order, one, other)


def write_back(swarm: Swarm, best: Best) -> None:
    """The leading agent takes the best solution, whose keys have moved along with their jobs."""
    leader = swarm.makespans.argmin()
    swarm.keys[leader], swarm.makespans[leader] = best.keys_by_rank[best.order], best.makespan[0]


ALGORITHM = Algorithm(
    name="igsa",
    summary="Improved gravitational search algorithm",
    citation="Gu, Li, Zhu, Zhou and Hu (2010), CAAI Transactions on Intelligent Systems 5(5)",
    problems=("pfsp",),
    parameters=Params,
    search=search,
    stand_in=with_same_lanes,
    default_budget=Budget(iterations=_ITERATIONS),
)
