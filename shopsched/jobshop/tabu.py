"""`tabu`: N7 tabu search, started again from a shaken copy of its best solution when it stalls."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from shopsched.jobshop.shop import Shop, new_shop, number_genes, schedule_from_order
from shopsched.jobshop.starts import starting_orders
from shopsched.jobshop.walk import (
    RECORD,
    Walk,
    advance,
    has_ended,
    new_walk,
    start_walk,
    steps_per_turn,
)
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm
from shopsched.search.arrays import copy
from shopsched.search.jit import NEVER, Counts, Indices, inline, kernel
from shopsched.search.meter import Meter, should_pause
from shopsched.search.parameters import Parameters, parameter
from shopsched.search.rng import Rng, below, shuffle
from shopsched.search.run import Run, Turn


@dataclass(frozen=True)
class Params(Parameters):
    tenure: int = parameter(0, "Most steps for which a reversed arc stays tabu; 0 sets it by size")
    patience: int = parameter(50_000, "Steps without a new best before a restart", least=1)
    shake: float = parameter(
        0.3, "Share of the best solution that a restart shuffles; 1 starts afresh", most=1
    )


class Searcher(NamedTuple):
    """One thread's walk, and the best solution of all its restarts."""

    walk: Walk
    best_order: Indices
    best_makespan: Counts
    next_of_job: Indices
    shaken: int


def search(instance: Instance, params: Params, run: Run) -> None:
    shop = new_shop(instance)
    searchers = [new_searcher(shop, params, run.thread_rng(k)) for k in range(run.threads)]
    starts = starting_orders(shop, run, run.numpy_rng())
    for searcher in searchers:
        searcher.walk.graph.order[:] = next(starts)
    steps = steps_per_turn(shop)
    turns = [Turn(partial(take_turn, shop, each, run.meter), steps) for each in searchers]
    while run.take_turns(turns):
        best = min(searchers, key=lambda searcher: searcher.best_makespan[0])
        run.offer(best.best_makespan[0], schedule_from_order, instance, shop, best.best_order)


def new_searcher(shop: Shop, params: Params, rng: Rng) -> Searcher:
    return Searcher(
        walk=new_walk(shop, rng, params.tenure, params.patience),
        best_order=np.zeros(shop.operations, np.uint32),
        best_makespan=np.array([NEVER], np.int64),
        next_of_job=np.zeros(shop.jobs, np.uint32),
        shaken=min(shop.operations, max(2, round(params.shake * shop.operations))),
    )


@kernel
def take_turn(shop: Shop, searcher: Searcher, meter: Meter, steps: int) -> int:
    walk = searcher.walk
    taken = 0
    while taken < steps:
        if has_ended(walk):
            _restart(shop, searcher)
        taken += advance(shop, walk, steps - taken, meter)
        if walk.state[RECORD] <= searcher.best_makespan[0]:
            searcher.best_makespan[0] = walk.state[RECORD]
            copy(walk.best_order, searcher.best_order)
        if searcher.best_makespan[0] <= meter.target or should_pause(meter):
            break
    return taken


@inline
def _restart(shop: Shop, searcher: Searcher) -> None:
    order, rng = searcher.walk.graph.order, searcher.walk.rng
    if searcher.best_makespan[0] < NEVER:
        for at in range(shop.operations):
            order[at] = shop.job[searcher.best_order[at]]
        begin = below(rng, shop.operations - searcher.shaken + 1)
        shuffle(rng, order[begin : begin + searcher.shaken])
        number_genes(shop, order, searcher.next_of_job)
    start_walk(shop, searcher.walk)


ALGORITHM = Algorithm(
    name="tabu",
    summary="Tabu search in the N7 neighbourhood, with restarts",
    citation="Zhang, Li, Guan and Rao (2007), Computers & Operations Research 34(11)",
    problems=("jsp",),
    parameters=Params,
    search=search,
    uses_threads=True,
    takes_initial=True,
)
