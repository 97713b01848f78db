"""Shops on which NEH is too slow, and runs that end before it does."""

import random

import numpy as np
import pytest
from hypothesis import given

from shopsched import Instance, load, solve
from shopsched.engines.flowshop.beam.campaign import BeamParams, Campaign
from shopsched.engines.flowshop.incumbent import Incumbent
from shopsched.engines.flowshop.kit import kit_for
from shopsched.engines.flowshop.moves import best_position
from shopsched.engines.flowshop.neh import _cost, insert_in_turn
from shopsched.engines.flowshop.rules import priority_order, quick_orders
from shopsched.search.budget import Budget
from shopsched.search.jit import kernel
from shopsched.search.run import Run
from tests.real_shops import real_shops
from tests.shops import random_flow_shop

pytestmark = pytest.mark.kernels

CUT_SHORT = {"time_limit": 1e-9, "threads": 1}


def _line(jobs, objective="makespan", **details):
    shop = Instance.from_jobs(random_flow_shop(jobs, 5).to_jobs(), **details)
    return load(shop, problem="pfsp", objective=objective)


@given(real_shops(problems=("pfsp",), features=("releases", "changeovers")))
def test_each_quick_order_has_each_job_once(shop):
    assert {tuple(sorted(order)) for order in quick_orders(shop)} == {tuple(range(shop.jobs))}


@pytest.mark.parametrize("algorithm", ["beam-ig", "neh"])
@pytest.mark.parametrize("jobs", [300, 4000])
def test_a_run_cut_short_heeds_releases(algorithm, jobs):
    shop = _line(jobs, releases=random.Random(1).choices(range(45 * jobs), k=jobs))
    assert solve(shop, algorithm, **CUT_SHORT).makespan < 1.15 * shop.lower_bound


@pytest.mark.parametrize("objective", ["makespan", "max-lateness"])
def test_a_run_cut_short_saves_changeovers(objective):
    draw, jobs = random.Random(1), 4000
    shop = _line(
        jobs,
        objective,
        families=[[draw.choice("abcd")] * 5 for _ in range(jobs)],
        changeovers=[(None, a, b, 100) for a in "abcd" for b in "abcd" if a != b],
        due_dates=draw.choices(range(50 * jobs), k=jobs),
    )
    assert solve(shop, **CUT_SHORT).value - shop.lower_bound < 0.1 * 50 * jobs


def test_an_overloaded_shop_puts_short_and_heavy_jobs_first():
    draw = random.Random(1)
    terms = {"due_dates": draw.choices(range(99), k=300), "weights": draw.choices([1, 9], k=300)}
    shop = _line(300, "tardiness", **terms)
    by_weight = solve(load(shop, objective="flow-time"), **CUT_SHORT)
    assert solve(shop, **CUT_SHORT).value <= by_weight.values["tardiness"]


def test_many_jobs_are_searched_without_waiting_for_neh():
    shop = _line(50_000, "flow-time")
    assert solve(shop, iterations=3, threads=1).iterations == 3


def test_a_removed_job_tries_both_ends_of_a_long_order():
    jobs = [[(0, 1)], [(0, 3)], *[[(0, 2)]] * 1200]
    shop = load(Instance.from_jobs(jobs), problem="pfsp", objective="flow-time")
    pricer, order = kit_for(shop).new_pricer(), priority_order(shop)
    place = kernel(lambda pricer, order, job: best_position(pricer, order, job)[1])
    assert (place(pricer, order[1:], 0), place(pricer, order[:-1], 1)) == (0, 1201)


@pytest.mark.parametrize("reach", [1, 5, 40])
def test_a_builder_of_short_reach_agrees_with_its_twin(reach):
    shop = _line(70, "flow-time")
    kit, run = kit_for(shop), Run(Budget(), None, 1, 1)
    order, twin = np.arange(70, dtype=np.uint32), []
    insert_in_turn(kit.new_builder(reach), order, run.meter)
    for job in range(70):
        options = [[*twin[:at], job, *twin[at:]] for at in range(job + 1)][-reach:]
        twin = min(options, key=lambda option: _cost(kit.new_pricer(), np.uint32(option)))
    assert order.tolist() == twin


def test_a_beam_that_cannot_end_its_first_pass_gives_way():
    shop, run = _line(3000, "flow-time"), Run(Budget(iterations=1000), None, 1, 1)
    kit = kit_for(shop)
    beams = Campaign(kit, Incumbent(shop, run, priority_order(shop)), BeamParams(), run, 0.6)
    assert not beams.is_in_vain
    assert beams.take_turn()
    assert beams.is_in_vain
