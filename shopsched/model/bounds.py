"""Lower bounds on the makespan that hold for every problem, in time linear in the operations."""

import numpy as np

from shopsched.model.instance import Instance


def simple_bound(instance: Instance) -> int:
    """The largest of: the longest job; a machine's own work, with the least head and tail of it;
    and all work spread evenly over the machines in use.
    """
    shortest, job = instance.shortest_durations(), instance.operation_jobs()
    elapsed = np.append(0, shortest.cumsum())
    job_begins, job_ends = elapsed[instance.job_offsets[:-1]], elapsed[instance.job_offsets[1:]]
    heads, tails = elapsed[:-1] - job_begins[job], job_ends[job] - elapsed[1:]

    has_no_choice = np.diff(instance.choice_offsets) == 1
    machine = instance.choice_machines[instance.choice_offsets[:-1]][has_no_choice]
    load = np.zeros(instance.machines, np.int64)
    least_head, least_tail = np.full((2, instance.machines), elapsed[-1])
    np.add.at(load, machine, shortest[has_no_choice])
    np.minimum.at(least_head, machine, heads[has_no_choice])
    np.minimum.at(least_tail, machine, tails[has_no_choice])

    longest_job = (job_ends - job_begins).max()
    busiest_machine = (least_head + load + least_tail)[machine].max(initial=0)
    even_share = -(-elapsed[-1] // np.count_nonzero(np.bincount(instance.choice_machines)))
    return int(max(longest_job, busiest_machine, even_share))
