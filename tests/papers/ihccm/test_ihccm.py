from collections import Counter
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shopsched import solve
from shopsched.engines.flowshop.batch import new_batch
from shopsched.engines.flowshop.line import new_line
from shopsched.papers.ihccm import itpx, mutation, perturbation, population
from shopsched.papers.ihccm.algorithm import next_factor
from shopsched.papers.ihccm.breeding import breed
from shopsched.papers.ihccm.cyclic_search import Cycles, acceptance
from shopsched.papers.ihccm.gene_pool import GenePool
from shopsched.papers.ihccm.hormones import Gland, Rates
from shopsched.papers.ihccm.immunity import new_immune
from shopsched.papers.ihccm.params import Params
from shopsched.papers.ihccm.population import Population
from shopsched.search.jit import kernel
from shopsched.search.rng import new_rng
from tests.runs import new_meter
from tests.shops import flow_makespan, flow_shops, random_flow_shop, seeds

pytestmark = pytest.mark.kernels

list_cuts, best_child, select, perturb = map(
    kernel, (itpx.list_cuts, itpx.best_child, population.select, perturbation.perturb)
)


def genes(*rows):
    return np.array(rows, np.uint32)


def parts_for(shop):
    line = new_line(shop)
    return line, new_batch(shop, line), new_immune(shop.jobs, new_meter())


def is_sound(shop, group):
    return all(
        sorted(order) == list(range(shop.jobs)) and flow_makespan(shop, order) == makespan
        for order, makespan in zip(*group, strict=True)
    )


@given(st.lists(st.integers(900, 1400), min_size=2), st.sampled_from(["improved", "plain"]))
def test_rates_stay_in_the_papers_ranges(makespans, concentration):
    rates = Gland(Params(concentration=concentration), np.array([1200])).rates(np.array(makespans))
    assert 0.1464 < rates.crossover <= 0.9
    assert 0.01 <= rates.mutation < 0.4135
    assert 0.4025 < rates.selection <= 0.93


def test_the_improved_concentration_worked_by_hand():
    # Umax 250 gives fitness 150 and 50: mean 100, spread 150 − (50 + 100/2) = 50, level 8/9.
    gland = Gland(Params(), makespans := np.array([100, 200]))
    assert gland.rates(makespans).crossover == pytest.approx(1 - 0.1 * (1 + 7.535 * 8 / 9))
    assert gland.rates(np.array([100, 100])) == pytest.approx((0.1465, 0.41345, 0.40255))
    gland.rates(np.array([100, 250]))
    assert gland.ceiling == 300


def test_opposites_are_equation_18():
    assert (population.opposite(genes([1, 3, 4, 2, 6, 5, 7]) - 1) + 1).tolist() == [
        [7, 5, 4, 6, 2, 3, 1]
    ]


def test_a_tournament_gives_its_best_or_its_worst():
    rng = new_rng(1)
    picks = Counter(select(np.array([5, 1, 9]), 99, 0.8, rng) for _ in range(2000))
    assert picks == pytest.approx({1: 1600, 2: 400}, rel=0.12)


def test_itpx_points_worked_by_hand():
    # The parents differ at 1, 3, 4 and 6; a cut from an end of the chromosome starts at 1 or 6.
    one, other = genes([0, 1, 2, 3, 4, 5, 6, 7], [0, 6, 2, 4, 3, 5, 1, 7])
    crosser = itpx.new_crosser(8, parts_for(random_flow_shop(8, 2))[1], is_improved=True)
    cuts = set(map(tuple, crosser.cuts[: list_cuts(crosser, one, other, new_rng(1))].tolist()))
    rightwards, leftwards = (
        {(1, 1), (1, 2), (1, 3), (1, 4), (3, 4)},
        {(6, 6), (5, 6), (4, 6), (3, 6)},
    )
    assert cuts == rightwards | leftwards
    assert list_cuts(crosser, one, one, new_rng(1)) == 0


@given(flow_shops(most_jobs=14), seeds, st.booleans())
def test_the_best_child_agrees_with_plain_two_point_crossover(shop, seed, is_improved):
    _, batch, immune = parts_for(shop)
    draw, crosser = np.random.default_rng(seed), itpx.new_crosser(shop.jobs, batch, is_improved)
    keeper, donor, child = genes(*(draw.permutation(shop.jobs) for _ in range(3)))
    if cuts := list_cuts(crosser, keeper, donor, new_rng(seed)):
        children = []
        for low, high in crosser.cuts[:cuts].tolist():
            kept = keeper[low : high + 1].tolist()
            rest = [job for job in donor.tolist() if job not in kept]
            children.append(rest[:low] + kept + rest[low:])
        best = min(children, key=lambda order: flow_makespan(shop, order))
        assert best_child(crosser, keeper, donor, cuts, child, immune) == flow_makespan(shop, best)
        assert child.tolist() == immune.order.tolist() == best


def test_each_perturbation_reaches_just_its_neighbours():
    def reached(kind):
        orders, rng = genes(*[range(4)] * 600), new_rng(1)
        for order in orders:
            perturb(order, kind, genes(*range(4)), 4, rng)
        return {"".join(map(str, order)) for order in orders}

    assert reached(perturbation.SWAP) == {"1023", "2103", "3120", "0213", "0321", "0132"}
    assert reached(perturbation.REVERSE) == {"1023", "2103", "3210", "0213", "0321", "0132"}
    forward, backward = {"0123", "1023", "1203", "0213"}, {"2013", "3012", "0312", "0132"}
    assert reached(perturbation.INSERT) == forward | backward
    assert len(reached(perturbation.SCRAMBLE)) == 24


def test_stage_2_numbers_every_arrangement():
    orders = genes(*[range(5)] * 24)
    for number, order in enumerate(orders):
        mutation.arrange(order, genes(0, 1, 3, 4), number)
    assert sorted(map(tuple, orders.tolist())) == [p for p in permutations(range(5)) if p[2] == 2]


def test_acceptance_and_the_annihilation_factor_follow_the_paper():
    assert acceptance(Cycles(3, 15, 0.04, 3), walk=2, steps_left=15) == pytest.approx(
        15 * 1.08 / 30
    )
    assert [next_factor(factor, is_late=False) for factor in (1, 7, 9)] == [3, 9, 1]
    assert [next_factor(factor, is_late=True) for factor in (1, 3, 5, 9)] == [3, 5, 3, 3]


def test_the_gene_pool_keeps_distinct_good_chromosomes():
    a, b, c, d, e, f = genes(*permutations(range(3)))
    immune = new_immune(3, new_meter())
    pool = GenePool(4, Population(genes(a, b, c), np.array([30, 20, 40])), immune)
    assert pool.members().makespans.tolist() == [20, 30]
    pool.update(Population(genes(b, c, d, e, f), np.array([20, 40, 25, 20, 22])))
    assert pool.members().orders.tolist() == genes(b, e, f, d).tolist()
    pool.renew(Population(genes(a, c), np.array([30, 40])))
    assert pool.members().makespans.tolist() == [20, 30, 40]


@given(flow_shops(most_jobs=9), seeds, st.sampled_from([1, 9]))
def test_every_operator_keeps_chromosomes_and_makespans_sound(shop, seed, factor):
    (line, batch, immune), rng = parts_for(shop), new_rng(seed)
    parents = population.first_population(5, batch, immune, rng)
    children, rates = population.new_population(5, shop.jobs), Rates(0.5, 0.9, 0.5)
    breed(
        parents, parents, children, itpx.new_crosser(shop.jobs, batch, True), 2, rates, immune, rng
    )
    assert is_sound(shop, parents)
    assert is_sound(shop, children)
    mutator = mutation.new_mutator(line, batch, immune, Params(), rng)
    mutator.factor[0] = factor
    mutation.mutate(mutator, children, population.fittest(children, 1), rates, factor)
    assert is_sound(shop, children)
    survivor = children.orders[2].tolist()
    population.annihilate(children, batch, immune, rng)
    assert is_sound(shop, children)
    assert children.orders[2].tolist() == survivor
    assert flow_makespan(shop, immune.order) == immune.makespan[0] <= children.makespans.min()


def test_each_switch_changes_the_search():
    switches = [
        {},
        {"concentration": "plain"},
        {"crossover": "tpx"},
        {"annihilation": False},
        {"local_search": False},
    ]
    results = [
        solve(random_flow_shop(15, 4), "ihccm-iaga", params=params, target="none")
        for params in switches
    ]
    assert len({result.evaluations for result in results}) == len(switches)
    assert {result.iterations for result in results} == {15 * 4}


def test_a_population_that_can_no_longer_change_ends_the_run():
    params = {"mutation_base": 0, "annihilation": False}
    limits = {"max_evaluations": 1000, "time_limit": 60, "target": "none"}
    result = solve(random_flow_shop(2, 2), "ihccm-iaga", params=params, **limits)
    assert (result.stop_reason, result.evaluations < 1000) == ("completed", True)
