"""Mutation, crossover and selection on strings of job numbers (§3.1 to §3.4)."""

from typing import NamedTuple

import numpy as np

from shopsched.engines.jobshop.shop import Shop, number_genes
from shopsched.papers.active_decoding import ActiveDecoder, decode_active, new_active_decoder
from shopsched.search.arrays import copy
from shopsched.search.jit import NEVER, Counts, Indices, inline, kernel, signed, unsigned
from shopsched.search.meter import Meter, is_spent, spend_evaluation
from shopsched.search.rng import Rng, below, shuffle, uniform


class Population(NamedTuple):
    """After `decode`, `order` and `decoder` describe the string's active schedule."""

    strings: Indices
    makespans: Counts
    trials: Indices
    mutant: Indices
    merged: Indices
    order: Indices
    by_job: Indices
    decoder: ActiveDecoder
    mutation_rate: float
    crossover_rate: float


def new_population(
    shop: Shop, size: int, mutation_rate: float, crossover_rate: float
) -> Population:
    return Population(
        strings=np.tile(shop.job[:-1], (size, 1)),
        makespans=np.full(size, NEVER, np.int64),
        trials=np.zeros((size, shop.operations + 1), np.uint32),
        mutant=np.zeros(shop.operations, np.uint32),
        merged=np.zeros(2 * shop.operations + 1, np.uint32),
        order=np.zeros(shop.operations, np.uint32),
        by_job=np.zeros(shop.jobs, np.uint32),
        decoder=new_active_decoder(shop),
        mutation_rate=mutation_rate,
        crossover_rate=crossover_rate,
    )


@inline
def decode(shop: Shop, population: Population, string: Indices) -> int:
    copy(string[: shop.operations], population.order)
    number_genes(shop, population.order, population.by_job)
    return decode_active(shop, population.decoder, population.order, shop.job_prev)


@kernel
def populate(shop: Shop, population: Population, rng: Rng, meter: Meter) -> None:
    for row in range(len(population.strings)):
        if spend_evaluation(meter):
            shuffle(rng, population.strings[row])
            population.makespans[row] = decode(shop, population, population.strings[row])


@inline
def mutant_gene(base: int, plus: int, minus: int, is_drawn: bool, jobs: int) -> int:
    """Equation 20 for one gene: the difference is added, modulo the jobs, if it is drawn."""
    gene = base + (plus - minus) * is_drawn
    return gene + jobs * (gene < 0) - jobs * (gene >= jobs)


@inline
def cross(
    shop: Shop, population: Population, target: Indices, point: int, trial: Indices, rng: Rng
) -> None:
    """Insert some of the mutant's genes at `point`, then drop each job's surplus from the back."""
    merged, left, length = population.merged, population.by_job, point
    copy(target[:point], merged)
    for gene in population.mutant:
        merged[unsigned(length)] = gene
        length += uniform(rng) < population.crossover_rate
    copy(target[point:], merged[length:])
    for job in range(shop.jobs):
        left[job] = shop.last_of_job[job] - shop.first_of_job[job] + 1
    count = 0
    for gene in merged[: length + shop.operations - point]:
        trial[unsigned(count)], is_needed = gene, left[gene] > 0
        left[gene] -= is_needed
        count += is_needed


@kernel
def evolve(shop: Shop, population: Population, rng: Rng, meter: Meter) -> None:
    """One generation: all trials are made first, then each meets its own target (equation 19)."""
    strings, size = population.strings, len(population.strings)
    for row in range(size):
        if is_spent(meter):
            return
        base, plus, minus = (
            strings[below(rng, size)],
            strings[below(rng, size)],
            strings[below(rng, size)],
        )
        for at in range(shop.operations):
            is_drawn = uniform(rng) < population.mutation_rate
            genes = signed(base[at]), signed(plus[at]), signed(minus[at])
            population.mutant[at] = mutant_gene(*genes, is_drawn, shop.jobs)
        cross(
            shop, population, strings[row], below(rng, shop.operations), population.trials[row], rng
        )
    for row in range(size):
        if not spend_evaluation(meter):
            return
        makespan = decode(shop, population, population.trials[row])
        if makespan < population.makespans[row]:
            population.makespans[row] = makespan
            copy(population.trials[row, : shop.operations], strings[row])
