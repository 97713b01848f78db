"""The combined mutation (§3.5): three stages of local search, or a perturbation for diversity.

Each stage changes a chromosome in place and returns its makespan. A new record ends the search.
"""

from typing import NamedTuple

import numpy as np

from shopsched.engines.flowshop.batch import Batch, evaluate_orders
from shopsched.engines.flowshop.line import Line, makespan_of
from shopsched.papers.ihccm.cyclic_search import Cycles, Walker, cyclic_search, new_walker
from shopsched.papers.ihccm.hormones import Rates
from shopsched.papers.ihccm.immunity import Immune, is_done, observe
from shopsched.papers.ihccm.params import Params
from shopsched.papers.ihccm.perturbation import INSERT, REVERSE, SCRAMBLE, SWAP, perturb, scramble
from shopsched.papers.ihccm.population import Population, new_population
from shopsched.search.arrays import copy, largest_at, smallest_at, swap_items
from shopsched.search.jit import Counts, Indices, inline, kernel, signed
from shopsched.search.rng import Rng, below, uniform

# Stage 2 tries every arrangement of up to five genes, and as many scrambles of more.
_MOST_ARRANGED, _ARRANGEMENTS = 5, 120
_STAGE_1_KINDS = (INSERT, REVERSE, SCRAMBLE, SCRAMBLE, SCRAMBLE, SWAP)
_DIVERSITY_KINDS = (INSERT, REVERSE, SCRAMBLE)


class Mutator(NamedTuple):
    """`factor[0]` is the annihilation factor, which scales the searches."""

    line: Line
    batch: Batch
    immune: Immune
    rng: Rng
    walker: Walker
    brood: Population
    all_positions: Indices
    chosen_positions: Indices
    factor: Counts
    most_scrambled: int
    has_local_search: bool


def new_mutator(line: Line, batch: Batch, immune: Immune, params: Params, rng: Rng) -> Mutator:
    return Mutator(
        line=line,
        batch=batch,
        immune=immune,
        rng=rng,
        walker=new_walker(line),
        brood=new_population(_ARRANGEMENTS, line.jobs),
        all_positions=np.arange(line.jobs, dtype=np.uint32),
        chosen_positions=np.zeros(line.jobs, np.uint32),
        factor=np.ones(1, np.int64),
        most_scrambled=params.scrambled,
        has_local_search=params.local_search,
    )


@kernel
def mutate(
    mutator: Mutator, population: Population, marked: Population, rates: Rates, reset_factor: int
) -> None:
    immune, rng = mutator.immune, mutator.rng
    for row in range(len(population.orders)):
        if uniform(rng) >= rates.mutation or is_done(immune):
            continue
        order, record = population.orders[row], immune.makespan[0]
        is_searched = mutator.has_local_search and uniform(rng) < rates.mutation
        if is_searched:
            makespan = population.makespans[row]
            population.makespans[row] = _local_search(mutator, order, makespan, marked, rates)
        if immune.makespan[0] < record:
            mutator.factor[0] = reset_factor
        if immune.makespan[0] < record or not is_searched:
            kind = _DIVERSITY_KINDS[below(rng, len(_DIVERSITY_KINDS))]
            perturb(order, kind, mutator.all_positions, mutator.most_scrambled, rng)
            population.makespans[row] = makespan_of(mutator.line, order, mutator.walker.front)
            observe(immune, order, population.makespans[row])


@inline
def _local_search(
    mutator: Mutator, order: Indices, makespan: int, marked: Population, rates: Rates
) -> int:
    immune, rng = mutator.immune, mutator.rng
    record, is_elite = immune.makespan[0], makespan == marked.makespans[0]
    if is_elite:
        makespan = search_brood(mutator, order, makespan, rates)
    if immune.makespan[0] == record:
        model = marked.orders[below(rng, len(marked.orders))]
        keeps_shared = (uniform(rng) < rates.selection) == is_elite
        makespan = search_against(mutator, order, makespan, model, keeps_shared, rates)
    if immune.makespan[0] == record:
        makespan = search_deeper(mutator, order, makespan)
    return makespan


@inline
def search_brood(mutator: Mutator, order: Indices, makespan: int, rates: Rates) -> int:
    """Stage 1: perturbed copies, then cyclic searches from the parent and from each copy."""
    immune, rng, brood, factor = mutator.immune, mutator.rng, mutator.brood, mutator.factor[0]
    record, size = immune.makespan[0], 5 * factor
    for row in range(size):
        copy(order, brood.orders[row])
        kind = _STAGE_1_KINDS[below(rng, len(_STAGE_1_KINDS))]
        perturb(brood.orders[row], kind, mutator.all_positions, mutator.most_scrambled, rng)
    _evaluate_brood(mutator, size)
    for row in range(-1, size):
        if immune.makespan[0] == record and uniform(rng) < 1 - rates.crossover:
            # The last row is free for a copy to search on.
            start, found = (makespan if row < 0 else brood.makespans[row]), brood.orders[-1]
            copy(order if row < 0 else brood.orders[row], found)
            decay = 0.12 / factor - _excess(start, record) / (0.0624 * factor**2)
            cycles = Cycles(factor, 5 * factor, decay, factor)
            reached = cyclic_search(mutator.line, mutator.walker, found, start, cycles, immune, rng)
            if row >= 0 and reached != record:
                copy(found, brood.orders[row])
                brood.makespans[row] = reached
    is_random = uniform(rng) < 1 - rates.crossover
    return _take(
        mutator,
        order,
        below(rng, size) if is_random else smallest_at(brood.makespans[:size]),
        record,
    )


@inline
def search_against(
    mutator: Mutator,
    order: Indices,
    makespan: int,
    model: Indices,
    keeps_shared: bool,
    rates: Rates,
) -> int:
    """Stage 2: rearrange the genes that differ from a marked chromosome, or those that agree."""
    rng, brood, record = mutator.rng, mutator.brood, mutator.immune.makespan[0]
    count = 0
    for at in range(len(order)):
        mutator.chosen_positions[count] = at
        count += (order[at] != model[at]) == keeps_shared
    if count < 2:
        return makespan
    positions, size = mutator.chosen_positions[:count], 1
    for choices in range(2, min(count, _MOST_ARRANGED) + 1):
        size *= choices
    for row in range(size):
        copy(order, brood.orders[row])
        if count > _MOST_ARRANGED:
            scramble(brood.orders[row], positions, mutator.most_scrambled, rng)
        else:
            arrange(brood.orders[row], positions, row)
    _evaluate_brood(mutator, size)
    if uniform(rng) < rates.crossover:
        return _take(mutator, order, smallest_at(brood.makespans[:size]), record)
    is_random = uniform(rng) < 1 - rates.crossover
    return _take(
        mutator,
        order,
        below(rng, size) if is_random else largest_at(brood.makespans[:size]),
        record,
    )


@inline
def search_deeper(mutator: Mutator, order: Indices, makespan: int) -> int:
    """Stage 3: one cyclic search with longer walks."""
    immune, rng, factor = mutator.immune, mutator.rng, mutator.factor[0]
    walks = 1 + below(rng, factor)
    decay = 0.004 + 0.009 * uniform(rng) - _excess(makespan, immune.makespan[0]) / (0.285 * walks)
    cycles = Cycles(walks, 30, decay, factor)
    return cyclic_search(mutator.line, mutator.walker, order, makespan, cycles, immune, rng)


@inline
def arrange(order: Indices, positions: Indices, number: int) -> None:
    """Give the genes at `positions` the arrangement with this number; each has its own."""
    for last in range(1, len(positions)):
        swap_items(order, positions[last], positions[number % (last + 1)])
        number //= last + 1


@inline
def _excess(makespan: int, record: int) -> float:
    return (makespan - record) / max(record, 1)


@inline
def _evaluate_brood(mutator: Mutator, size: int) -> None:
    brood = mutator.brood
    evaluate_orders(mutator.batch, brood.orders[:size], brood.makespans)
    for row in range(size):
        observe(mutator.immune, brood.orders[row], brood.makespans[row])


@inline
def _take(mutator: Mutator, order: Indices, row: int, record: int) -> int:
    """Replace `order` with that row of the brood, or with a new record if there is one."""
    immune, brood = mutator.immune, mutator.brood
    has_record = immune.makespan[0] < record
    copy(immune.order if has_record else brood.orders[row], order)
    return signed(immune.makespan[0] if has_record else brood.makespans[row])  # type: ignore[no-any-return]
