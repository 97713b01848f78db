"""One generation's selection and crossover (§2.1, step 4)."""

from shopsched.papers.ihccm.hormones import Rates
from shopsched.papers.ihccm.immunity import Immune, is_done
from shopsched.papers.ihccm.itpx import Crosser, best_child, list_cuts
from shopsched.papers.ihccm.population import Population, select
from shopsched.search.arrays import copy
from shopsched.search.jit import kernel
from shopsched.search.rng import Rng, below, uniform


@kernel
def breed(
    parents: Population,
    pool: Population,
    children: Population,
    crosser: Crosser,
    tournament: int,
    rates: Rates,
    immune: Immune,
    rng: Rng,
) -> None:
    """Each pair of parents gives two children; a pair that is not crossed is copied."""
    for first in range(0, len(children.orders), 2):
        draw = uniform(rng)
        one = select(parents.makespans, tournament, rates.selection, rng)
        if draw < rates.crossover:
            mates, other, is_crossed = pool, below(rng, len(pool.orders)), True
        else:
            mates, other = parents, select(parents.makespans, tournament, rates.selection, rng)
            is_crossed = min(draw, uniform(rng)) < 1 - rates.crossover
        orders = (parents.orders[one], mates.orders[other])
        makespans = (parents.makespans[one], mates.makespans[other])
        cuts = list_cuts(crosser, orders[0], orders[1], rng) if is_crossed else 0
        for side in range(min(2, len(children.orders) - first)):
            child, makespan = children.orders[first + side], makespans[side]
            if cuts > 0 and not is_done(immune):
                makespan = best_child(crosser, orders[side], orders[1 - side], cuts, child, immune)
            else:
                copy(orders[side], child)
            children.makespans[first + side] = makespan
