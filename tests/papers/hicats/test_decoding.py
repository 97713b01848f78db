import numpy as np
import pytest
from hypothesis import given

from shopsched import Instance, load
from shopsched.engines.jobshop.shop import new_shop
from shopsched.papers import active_decoding
from shopsched.papers.hicats import decoding, operators
from shopsched.search.jit import kernel
from shopsched.search.rng import new_rng
from tests.engines.jobshop import twins
from tests.runs import new_meter
from tests.shops import PAPER_3X3, job_shops, seeds

pytestmark = pytest.mark.kernels

decode_active, child_makespan, compact = map(
    kernel,
    (active_decoding.decode_active, decoding.child_makespan, decoding.compact),
)
pox, mutate, breed, split_jobs = map(
    kernel, (operators.pox, operators.mutate, operators.breed, operators.split_jobs)
)

PAPER_SHOP = new_shop(Instance.from_jobs(PAPER_3X3))


def paper_order(string):
    return twins.order_of(PAPER_SHOP, [int(job) - 1 for job in string])


def plain_active(shop, order):
    """(start, end) by operation: the earliest start at which nothing is in the way."""
    placed, job_free = {}, [0] * shop.jobs
    for operation in order:
        ready, duration = job_free[shop.job[operation]], int(shop.duration[operation])
        busy = [placed[op] for op in placed if shop.machine[op] == shop.machine[operation]]
        start = min(
            start
            for start in (ready, *(max(ready, end) for _, end in busy))
            if all(start + duration <= begin or end <= start for begin, end in busy)
        )
        placed[operation] = (start, start + duration)
        job_free[shop.job[operation]] = start + duration
    return placed


def plain_full_active(shop, order):
    for _ in range(3):
        placed = plain_active(shop, order)
        keys = {operation: (start, end > start) for operation, (start, end) in placed.items()}
        order = sorted(order, key=keys.get)[::-1]
    return order[::-1], max(end for _, end in placed.values())


def test_the_papers_decoding_example():
    order, decoder = paper_order("121213233"), decoding.new_decoder(PAPER_SHOP)
    assert (order + 1).tolist() == [1, 4, 2, 5, 3, 7, 6, 8, 9]
    assert decode_active(PAPER_SHOP, decoder.active, order, PAPER_SHOP.job_prev) == 11
    assert child_makespan(PAPER_SHOP, decoder, order) == 8


def test_the_papers_crossover_example():
    nursery = operators.new_nursery(PAPER_SHOP)
    nursery.in_subset[:] = [False, True, False]
    first, second = paper_order("121213233"), paper_order("213122313")
    pox(PAPER_SHOP, nursery, first, second)
    assert nursery.child.tolist() == paper_order("123213213").tolist()
    pox(PAPER_SHOP, nursery, second, first)
    assert nursery.child.tolist() == paper_order("211122333").tolist()


@given(job_shops(), seeds)
def test_decoding_agrees_with_its_twin(instance, seed):
    shop = new_shop(instance)
    decoder = decoding.new_decoder(shop)
    # The repeats are answered from the decoder's memory.
    for order in [twins.random_order(shop, seed + k % 4) for k in range(8)]:
        placed = plain_active(shop, order.tolist())
        left_shifted = decode_active(shop, decoder.active, order, shop.job_prev)
        assert decoder.active.finish[:-1].tolist() == [
            placed[op][1] for op in range(shop.operations)
        ]
        expected_order, expected = plain_full_active(shop, order.tolist())
        assert child_makespan(shop, decoder, order) == expected <= left_shifted
        assert compact(shop, decoder, order, True) == expected == twins.makespan(shop, order)
        assert order.tolist() == expected_order


def test_full_active_schedules_of_ft10_are_shorter():
    shop = new_shop(load("ft10"))
    decoder, orders = decoding.new_decoder(shop), [twins.random_order(shop, k) for k in range(100)]
    plain = [decode_active(shop, decoder.active, order, shop.job_prev) for order in orders]
    full_active = [child_makespan(shop, decoder, order) for order in orders]
    assert np.mean(full_active) < np.mean(plain)
    assert min(full_active) < min(plain)


@given(job_shops(), seeds)
def test_breeding_keeps_the_best_of_all_pox_children(instance, seed):
    shop = new_shop(instance)
    parents = (twins.random_order(shop, seed), twins.random_order(shop, seed + 1))
    subset, rng, children = np.zeros(shop.jobs, bool), new_rng(seed), []
    for _ in range(4):
        split_jobs(subset, rng)
        assert shop.jobs == 1 or 0 < subset.sum() < shop.jobs
        for keeper, donor in (parents, parents[::-1]):
            donated = (op for op in donor.tolist() if not subset[shop.job[op]])
            children.append(
                [op if subset[shop.job[op]] else next(donated) for op in keeper.tolist()]
            )
    nursery, meter = operators.new_nursery(shop), new_meter()
    assert breed(shop, nursery, decoding.new_decoder(shop), parents, 4, new_rng(seed), meter)
    assert nursery.best_child.tolist() == min(children, key=lambda c: plain_full_active(shop, c)[1])
    assert meter.evaluations[0] == 8


@given(job_shops(), seeds)
def test_mutation_rearranges_k_distinct_genes(instance, seed):
    shop = new_shop(instance)
    order = twins.random_order(shop, seed)
    before = shop.job[order]
    mutate(shop, operators.new_nursery(shop), order, 3, new_rng(seed))
    altered = before[before != shop.job[order]].tolist()
    assert twins.is_order(shop, order)
    assert len(altered) == len(set(altered)) == (min(3, shop.jobs) if shop.jobs > 1 else 0)


@given(job_shops(), seeds)
def test_children_can_be_left_active(instance, seed):
    shop = new_shop(instance)
    decoder, order = decoding.new_decoder(shop, is_full=False), twins.random_order(shop, seed)
    active = decode_active(shop, decoder.active, order, shop.job_prev)
    assert child_makespan(shop, decoder, order) == active
    assert compact(shop, decoder, order, False) == active == twins.makespan(shop, order)
