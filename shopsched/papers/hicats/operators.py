"""Crossover and mutation (§2.2)."""

from typing import NamedTuple

import numpy as np

from shopsched.engines.jobshop.shop import Shop, number_genes
from shopsched.papers.hicats.decoding import Decoder, child_makespan
from shopsched.search.arrays import copy, fill
from shopsched.search.jit import NEVER, Flags, Indices, inline, unsigned
from shopsched.search.meter import Meter, spend_evaluation
from shopsched.search.rng import Rng, below, random_bits


class Nursery(NamedTuple):
    in_subset: Flags
    parent: Indices
    donated: Indices
    child: Indices
    best_child: Indices
    by_job: Indices


def new_nursery(shop: Shop) -> Nursery:
    return Nursery(
        in_subset=np.zeros(shop.jobs, np.bool_),
        parent=np.zeros(shop.operations, np.uint32),
        donated=np.zeros(shop.operations + 1, np.uint32),
        child=np.zeros(shop.operations, np.uint32),
        best_child=np.zeros(shop.operations, np.uint32),
        by_job=np.zeros(shop.jobs, np.uint32),
    )


@inline
def split_jobs(in_subset: Flags, rng: Rng) -> None:
    """Divide the jobs at random into two parts, neither empty unless there is only one job."""
    while True:
        size = 0
        for job in range(len(in_subset)):
            in_subset[job] = random_bits(rng) >> np.uint64(63)
            size += in_subset[job]
        if 0 < size < len(in_subset) or len(in_subset) == 1:
            return


@inline
def pox(shop: Shop, nursery: Nursery, keeper: Indices, donor: Indices) -> None:
    """The subset's jobs keep their places in `keeper`; the others follow in `donor`'s order."""
    count = 0
    for operation in donor:
        nursery.donated[unsigned(count)] = operation
        count += not nursery.in_subset[shop.job[operation]]
    count = 0
    for at in range(shop.operations):
        kept, donated = keeper[at], nursery.donated[unsigned(count)]
        stays = nursery.in_subset[shop.job[kept]]
        nursery.child[at] = donated ^ ((donated ^ kept) * stays)
        count += not stays


@inline
def breed(
    shop: Shop,
    nursery: Nursery,
    decoder: Decoder,
    parents: tuple[Indices, Indices],
    crossovers: int,
    rng: Rng,
    meter: Meter,
) -> bool:
    """Leave the best of all children in `best_child`. False if the budget allowed none."""
    best = NEVER
    for number in range(2 * crossovers):
        if not spend_evaluation(meter):
            break
        if number % 2 == 0:
            split_jobs(nursery.in_subset, rng)
        pox(shop, nursery, parents[number % 2], parents[1 - number % 2])
        makespan = child_makespan(shop, decoder, nursery.child)
        if makespan < best:
            best = makespan
            copy(nursery.child, nursery.best_child)
    return best < NEVER


@inline
def mutate(shop: Shop, nursery: Nursery, order: Indices, genes: int, rng: Rng) -> None:
    """Pick positions that hold different jobs, and rearrange those jobs so that each moves."""
    genes = min(genes, shop.jobs)
    is_picked, positions = nursery.in_subset, nursery.by_job
    fill(is_picked, False)
    for at in range(shop.operations):
        order[at] = shop.job[order[at]]
    picked = 0
    while picked < genes:
        at = below(rng, shop.operations)
        if not is_picked[order[at]]:
            is_picked[order[at]], positions[picked] = True, at
            picked += 1
    for last in range(genes - 1, 0, -1):
        here, there = positions[last], positions[below(rng, last)]
        order[here], order[there] = order[there], order[here]
    number_genes(shop, order, nursery.by_job)
