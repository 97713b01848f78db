"""Small shops for tests: fixed ones, and hypothesis strategies."""

import random
from itertools import permutations, product

from hypothesis import strategies as st

from shopsched import Instance, load

# Table 1 of Yang et al. (2017), with machines from 0.
PAPER_3X3 = [[(2, 2), (1, 1), (0, 1)], [(2, 1), (1, 2), (0, 2)], [(0, 4), (1, 1), (2, 2)]]
ZERO_DURATIONS = [[(1, 10), (2, 0), (0, 0)], [(2, 2), (1, 0), (0, 3)], [(2, 3), (1, 0), (0, 2)]]

seeds = st.integers(0, 2**32)
durations = st.one_of(st.integers(0, 2), st.integers(0, 30))


@st.composite
def job_shops(draw, most_jobs=6, most_operations=6):
    """Ragged jobs, revisited and unused machines, and many zero durations."""
    machines = draw(st.integers(1, 4))
    operation = st.tuples(st.integers(0, machines - 1), durations)
    job = st.lists(operation, min_size=1, max_size=most_operations)
    jobs = draw(st.lists(job, min_size=1, max_size=most_jobs))
    return Instance.from_jobs(jobs, machines=machines)


@st.composite
def flow_shops(draw, most_jobs=7, most_stages=10):
    """Any route, zero durations, and times that need 16-bit or 32-bit lanes."""
    route = draw(st.permutations(range(draw(st.integers(1, most_stages)))))
    scale = draw(st.sampled_from([1, 1, 100, 10_000]))
    job = st.lists(durations, min_size=len(route), max_size=len(route))
    jobs = draw(st.lists(job, min_size=1, max_size=most_jobs))
    return Instance.from_jobs([zip(route, [scale * t for t in job], strict=True) for job in jobs])


@st.composite
def flexible_shops(draw, most_jobs=3, most_operations=2):
    """By default small enough for brute force."""
    operation = st.dictionaries(st.integers(0, 2), durations, min_size=1, max_size=most_operations)
    job = st.lists(operation, min_size=1, max_size=most_operations)
    return Instance.from_jobs(draw(st.lists(job, min_size=1, max_size=most_jobs)))


def flexible_optimum(instance):
    """By trying every assignment too."""
    options = (product(*(choices.items() for choices in job)) for job in instance.to_jobs())
    return min(job_shop_optimum(Instance.from_jobs(jobs)) for jobs in product(*options))


def flow_shop(times):
    return Instance.from_jobs([list(enumerate(job)) for job in times])


def random_job_shop(jobs, machines, seed=1):
    draw = random.Random(seed)
    routes = (draw.sample(range(machines), machines) for _ in range(jobs))
    return Instance.from_jobs([[(at, draw.randint(1, 99)) for at in route] for route in routes])


def random_flow_shop(jobs, stages, seed=1, longest=99):
    draw = random.Random(seed)
    return flow_shop([[draw.randint(1, longest) for _ in range(stages)] for _ in range(jobs)])


def sample_shop(problem, jobs=12, machines=8):
    if problem == "pfsp":
        return random_flow_shop(jobs + 18, machines + 4)
    if problem == "maofjsp":
        return load(sample_shop("fjsp", jobs, machines), problem=problem)
    draw = random.Random(1)
    if problem == "fjsp":
        options = (draw.sample(range(machines), 2) for _ in range(jobs * machines))
        operations = [{m: draw.randint(1, 99) for m in option} for option in options]
        return Instance.from_jobs(operations[k::jobs] for k in range(jobs))
    routes = [draw.sample(range(machines), machines) for _ in range(jobs)]
    return Instance.from_jobs([[(m, draw.randint(1, 99)) for m in route] for route in routes])


def flow_makespan(instance, order):
    times = instance.choice_durations.reshape(instance.jobs, -1).tolist()
    free = [0] * len(times[0])
    for job in order:
        finish = 0
        for stage, duration in enumerate(times[job]):
            finish = free[stage] = max(finish, free[stage]) + duration
    return free[-1]


def flow_shop_optimum(instance):
    return min(flow_makespan(instance, order) for order in permutations(range(instance.jobs)))


def job_shop_optimum(instance):
    """By trying every sequence on every machine."""
    jobs = [[next(iter(choices.items())) for choices in job] for job in instance.to_jobs()]
    queues = [
        [(j, k) for j, job in enumerate(jobs) for k, (m, _) in enumerate(job) if m == machine]
        for machine in range(instance.machines)
    ]
    makespans = (_makespan(jobs, sequences) for sequences in product(*map(permutations, queues)))
    return min(makespan for makespan in makespans if makespan is not None)


def _makespan(jobs, sequences):
    """None if the sequences deadlock."""
    waiting = [list(sequence) for sequence in sequences]
    done, job_free, machine_free = [0] * len(jobs), [0] * len(jobs), [0] * len(waiting)
    while ready := [
        m for m, queue in enumerate(waiting) if queue and queue[0][1] == done[queue[0][0]]
    ]:
        job, step = waiting[ready[0]].pop(0)
        end = max(job_free[job], machine_free[ready[0]]) + jobs[job][step][1]
        job_free[job] = machine_free[ready[0]] = end
        done[job] += 1
    return None if any(waiting) else max(job_free)
