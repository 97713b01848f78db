"""Breeding and the three stages of local search, beside plain versions written from the paper.

Both sides draw from equal random streams, so they must agree to the last gene and evaluation.
"""

import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shopsched.papers.ihccm import itpx, mutation, perturbation, population
from shopsched.papers.ihccm.breeding import breed
from shopsched.papers.ihccm.hormones import Rates
from shopsched.papers.ihccm.params import Params
from shopsched.papers.ihccm.perturbation import INSERT, REVERSE, SCRAMBLE, SWAP
from shopsched.search import rng as rngs
from shopsched.search.jit import kernel
from tests.papers.ihccm.test_ihccm import list_cuts, parts_for, perturb
from tests.shops import flow_makespan, random_flow_shop, seeds

pytestmark = pytest.mark.kernels

uniform, below, scramble = map(kernel, (rngs.uniform, rngs.below, perturbation.scramble))
STAGES = tuple(
    map(kernel, (mutation.search_brood, mutation.search_against, mutation.search_deeper))
)
chances = st.sampled_from([0.15, 0.5, 0.9])
rate_sets = st.builds(Rates, chances, chances, chances)


class Plain:
    """Chromosomes are lists, and `best` is the immune factor."""

    def __init__(self, shop, best, factor, seed):
        self.shop, self.best, self.factor, self.rng = shop, best, factor, rngs.new_rng(seed)
        self.record, self.evaluations = self.length(best), 0
        self.positions = np.arange(shop.jobs, dtype=np.uint32)

    def length(self, order):
        return flow_makespan(self.shop, order)

    def has_record(self):
        return self.length(self.best) < self.record

    def chance(self, probability):
        return uniform(self.rng) < probability

    def any_of(self, items):
        return items[below(self.rng, len(items))]

    def seen(self, order):
        self.evaluations += 1
        self.best = min(self.best, order, key=self.length)
        return order

    def changed(self, order, change, *arguments):
        change(genes := np.array(order, np.uint32), *arguments)
        return self.seen(genes.tolist())

    def perturbed(self, order, kind):
        return self.changed(order, perturb, kind, self.positions, 5, self.rng)

    def excess(self, order):
        return (self.length(order) - self.record) / self.record

    def cyclic(self, first, walks, steps, decay):
        """Figure 7, with its C1 as `first` and its C2 as `second`."""
        for walk in range(walks):
            second, count = first, 0
            for left in range(steps, 0, -1):
                draw = uniform(self.rng)
                kind = (
                    REVERSE if draw < 0.15 else INSERT if draw < 0.4 or self.chance(0.4) else SWAP
                )
                new = self.perturbed(second, kind)
                if self.length(new) < self.length(first):
                    first, count = new, count + 1
                if self.has_record():
                    return first
                accepted = left * (1 + walk * decay) / (10 * self.factor)
                if self.length(new) <= self.length(second) or uniform(self.rng) <= accepted:
                    second = new
                elif count == 0:
                    second = first
        return first

    def stage_1(self, parent, rates):
        kinds, factor = [INSERT, REVERSE, SCRAMBLE, SCRAMBLE, SCRAMBLE, SWAP], self.factor
        family = [parent, *(self.perturbed(parent, self.any_of(kinds)) for _ in range(5 * factor))]
        for at, member in enumerate(family):
            if not self.has_record() and self.chance(1 - rates.crossover):
                decay = 0.12 / factor - self.excess(member) / (0.0624 * factor**2)
                found = self.cyclic(member, factor, 5 * factor, decay)
                family[at] = member if self.length(found) == self.record else found
        is_random = self.chance(1 - rates.crossover)
        chosen = self.any_of(family[1:]) if is_random else min(family[1:], key=self.length)
        return self.best if self.has_record() else chosen

    def stage_2(self, parent, model, keeps_shared, rates):
        free = [at for at, gene in enumerate(parent) if (gene != model[at]) == keeps_shared]
        if len(free := np.array(free, np.uint32)) < 2:
            return parent
        if len(free) > 5:
            children = [self.changed(parent, scramble, free, 5, self.rng) for _ in range(120)]
        else:
            numbers = range(math.factorial(len(free)))
            children = [self.changed(parent, mutation.arrange, free, n) for n in numbers]
        if self.chance(rates.crossover):
            chosen = min(children, key=self.length)
        elif self.chance(1 - rates.crossover):
            chosen = self.any_of(children)
        else:
            chosen = max(children, key=self.length)
        return self.best if self.has_record() else chosen

    def stage_3(self, parent):
        walks = 1 + below(self.rng, self.factor)
        decay = 0.004 + 0.009 * uniform(self.rng) - self.excess(parent) / (0.285 * walks)
        return self.cyclic(parent, walks, 30, decay)

    def selected(self, parents, rates):
        choose = min if self.chance(rates.selection) else max
        return choose([self.any_of(parents), self.any_of(parents)], key=self.length)

    def bred(self, parents, pool, crosser, rates, mates):
        """Step 4 of §2.1, for one pair. `mates` counts where the second parents came from."""
        draw, one = uniform(self.rng), self.selected(parents, rates)
        if draw < rates.crossover:
            source, other = "pool", self.any_of(pool)
        else:
            other, second_draw = self.selected(parents, rates), uniform(self.rng)
            is_crossed = draw < 1 - rates.crossover or second_draw < 1 - rates.crossover
            source = "population" if is_crossed else "none"
        mates[source] += 1
        arrays = np.array([one, other], np.uint32)
        cuts = crosser.cuts[: 0 if source == "none" else list_cuts(crosser, *arrays, self.rng)]
        for keeper, donor in ((one, other), (other, one)):
            children = (self.seen(crossed(keeper, donor, *cut)) for cut in cuts.tolist())
            yield min(children, key=self.length, default=keeper)


def crossed(keeper, donor, low, high):
    rest = [job for job in donor if job not in keeper[low : high + 1]]
    return [*rest[:low], *keeper[low : high + 1], *rest[low:]]


@pytest.mark.parametrize("stage", [1, 2, 3])
@given(st.integers(4, 9), seeds, st.sampled_from([1, 3]), rate_sets, st.booleans())
def test_each_stage_of_local_search(stage, jobs, seed, factor, rates, keeps_shared):
    shop = random_flow_shop(jobs, 4, seed)
    line, batch, immune = parts_for(shop)
    # A large population holds a best that the search often cannot beat; a small one does not.
    group = population.first_population(2 + seed % 2 * 300, batch, immune, rngs.new_rng(seed, 1))
    plain = Plain(shop, immune.order.tolist(), factor, seed)
    mutator = mutation.new_mutator(line, batch, immune, Params(), rngs.new_rng(seed))
    mutator.factor[0], immune.meter.evaluations[0] = factor, 0
    order, model = group.orders[1], group.orders[0]
    rest = {1: (rates,), 2: (model, keeps_shared, rates), 3: ()}[stage]
    expected = getattr(plain, f"stage_{stage}")(order.tolist(), *rest)
    makespan = STAGES[stage - 1](mutator, order, group.makespans[1], *rest)
    assert (order.tolist(), makespan) == (expected, plain.length(expected))
    assert (immune.order.tolist(), immune.meter.evaluations[0]) == (plain.best, plain.evaluations)
    assert mutator.rng[0] == plain.rng[0]


@pytest.mark.parametrize(("crossover", "from_population"), [(0.2, 0.76), (0.8, 0.04)])
def test_breeding_and_its_rates(crossover, from_population):
    shop, pairs, rates = random_flow_shop(7, 3), 600, Rates(crossover, 0.0, 0.7)
    _, batch, immune = parts_for(shop)
    parents, pool = (population.first_population(n, batch, immune, rngs.new_rng(n)) for n in (9, 3))
    crosser, children = itpx.new_crosser(7, batch, True), population.new_population(2 * pairs, 7)
    plain, mates = Plain(shop, immune.order.tolist(), 1, seed=1), Counter()
    immune.meter.evaluations[0] = 0
    breed(parents, pool, children, crosser, 2, rates, immune, rngs.new_rng(1))
    lists = parents.orders.tolist(), pool.orders.tolist()
    expected = [child for _ in range(pairs) for child in plain.bred(*lists, crosser, rates, mates)]
    assert children.orders.tolist() == expected
    assert immune.meter.evaluations[0] == plain.evaluations
    shares = [mates["pool"] / pairs, mates["population"] / pairs]
    assert shares == pytest.approx([crossover, from_population], abs=0.05)
