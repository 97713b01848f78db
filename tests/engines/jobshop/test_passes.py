import numpy as np
import pytest
from hypothesis import given

from shopsched import Instance, verify
from shopsched.engines.jobshop.dispatch import priorities
from shopsched.engines.jobshop.passes import back_and_forth, best_pass, dispatched, take_passes
from shopsched.engines.jobshop.shop import Solution, new_options, new_shop, schedule_from_order
from shopsched.search.rng import new_rng
from tests.engines.jobshop import twins
from tests.shops import flexible_shops, job_shops, random_job_shop, seeds

pytestmark = pytest.mark.kernels


@given(job_shops() | flexible_shops(5, 5), seeds)
def test_the_best_pass_is_feasible_and_the_same_in_one_go_and_pass_by_pass(instance, seed):
    shop, options = new_shop(instance), new_options(instance)
    start = Solution(shop, twins.random_order(shop, seed))
    whole, stepped = (back_and_forth(start, options, new_rng(seed)) for _ in "ab")
    take_passes(whole, 4)
    seen = []
    for _ in range(4):
        take_passes(stepped, 1)
        seen.append(stepped.floor.finish.max())
    solution, makespan = best_pass(whole)
    verdict = verify(instance, schedule_from_order(instance, *solution), problem="fjsp")
    assert (verdict.valid, verdict.makespan, makespan) == (True, min(seen), min(seen))


def test_a_machine_waits_for_an_urgent_operation_that_is_on_its_way():
    instance = Instance.from_jobs([[(0, 1), (1, 1), (2, 50)], [(1, 40)]])
    shop, options = new_shop(instance), new_options(instance)
    start, without_waiting = dispatched(shop, options, priorities(shop, "mwkr"))
    take_passes(passes := back_and_forth(start, options, new_rng(1)), 2)
    assert (without_waiting, passes.floor.finish.max()) == (91, 52)


@pytest.mark.parametrize("jobs", [20, 60, 400])
def test_passes_beat_each_plain_rule_whatever_the_length_of_the_queues(jobs):
    instance = random_job_shop(jobs, 50)
    shop, options = new_shop(instance), new_options(instance)
    plain = [dispatched(shop, options, priorities(shop, rule)) for rule in ("mwkr", "fifo", "spt")]
    take_passes(passes := back_and_forth(plain[0][0], options, new_rng(1)), 100)
    solution, makespan = best_pass(passes)
    assert makespan == twins.makespan(*solution) < np.min([each for _, each in plain])
