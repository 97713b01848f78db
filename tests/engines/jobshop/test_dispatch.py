import pytest
from hypothesis import given

from shopsched import Instance, solve
from tests.shops import job_shops, random_job_shop

pytestmark = pytest.mark.kernels


def plain_dispatch(instance, rule, non_delay):
    jobs = [[next(iter(choices.items())) for choices in job] for job in instance.to_jobs()]
    ready, free, ends = [0] * len(jobs), [0] * instance.machines, [[] for _ in jobs]

    def rest(job):
        return jobs[job][len(ends[job]) :]

    def start(job):
        return max(ready[job], free[rest(job)[0][0]])

    def event(job):
        return start(job) + (0 if non_delay else rest(job)[0][1]), rest(job)[0][0]

    urgency = {
        "spt": lambda job: rest(job)[0][1],
        "lpt": lambda job: -rest(job)[0][1],
        "mwkr": lambda job: -sum(time for _, time in rest(job)),
        "mopnr": lambda job: -len(rest(job)),
        "fifo": lambda job: ready[job],
    }[rule]
    while waiting := [job for job in range(len(jobs)) if rest(job)]:
        time, machine = min(map(event, waiting))
        queue = [job for job in waiting if rest(job)[0][0] == machine]
        job = min((j for j in queue if start(j) < time or event(j)[0] == time), key=urgency)
        ready[job] = free[machine] = start(job) + rest(job)[0][1]
        ends[job].append(ready[job])
    return [end for job in ends for end in job]


@pytest.mark.parametrize("non_delay", [False, True])
@pytest.mark.parametrize("rule", ["spt", "lpt", "mwkr", "mopnr", "fifo"])
@given(instance=job_shops())
def test_each_rule_agrees_with_its_twin(instance, rule, non_delay):
    params = {"rule": rule, "non_delay": non_delay}
    schedule = solve(instance, "dispatch", params=params).schedule
    assert schedule.end.tolist() == plain_dispatch(instance, rule, non_delay)


def test_an_operation_joins_the_queue_that_would_end_it_soonest():
    shop = Instance.from_jobs([[{0: 4, 1: 9}], [{0: 4, 1: 7}], [{0: 4, 1: 2}]])
    assert solve(shop, "dispatch").schedule.machine.tolist() == [0, 1, 0]


@pytest.mark.parametrize("non_delay", [False, True])
@pytest.mark.parametrize("rule", ["spt", "mwkr", "fifo"])
def test_long_queues_agree_with_the_twin_too(rule, non_delay):
    shop, params = random_job_shop(120, 3), {"rule": rule, "non_delay": non_delay}
    schedule = solve(shop, "dispatch", params=params).schedule
    assert schedule.end.tolist() == plain_dispatch(shop, rule, non_delay)


@pytest.mark.parametrize("algorithm", ["dispatch", "tspr", "tabu"])
def test_a_run_that_is_over_at_once_still_gets_a_dispatched_schedule(algorithm):
    result = solve(random_job_shop(3000, 10), algorithm, time_limit=1e-9)
    assert result.makespan < 1.2 * result.lower_bound
