"""The part of a run's id that tells its settings apart, and that must outlast upgrades."""

import hashlib
import json
import zlib
from dataclasses import asdict

import numpy as np

from shopsched.catalog.entries import entries
from shopsched.catalog.fingerprint import fingerprint
from shopsched.model.instance import Instance
from shopsched.model.objectives import MAKESPAN
from shopsched.model.units import Time
from shopsched.solver.task import Task


def digest_of(task: Task, label: str, has_own_target: bool) -> str:
    """Covers all that shapes a result, so that changed settings never meet old rows."""
    instance = task.instance
    target = task.target if has_own_target or task.target is None else _lasting_bound(instance)
    identity = {
        "instance": [instance.name, instance.problem, instance.machines, fingerprint(instance)],
        "machine_numbers": zlib.crc32(instance.choice_machines.astype("<i8").tobytes()),
        "algorithm": [label, task.algorithm.name, task.params.identity()],
        "limits": [asdict(task.budget), target, task.threads],
        **instance.details(),
        **({} if instance.objective == MAKESPAN else {"objective": instance.objective}),
        **({} if task.algorithm.revision is None else {"code": task.algorithm.revision}),
    }
    text = json.dumps(identity, sort_keys=True, default=list)
    return hashlib.sha256(text.encode()).hexdigest()[:10]


def _lasting_bound(instance: Instance) -> Time | str:
    """Stands for the lower bound at which a run stops by default.

    A better bound changes no run's value, so it must not disown stored runs. The ids in folders
    of format 1 cover the bound that was computed then, which is therefore kept here as it was.
    """
    if not instance.is_classic:
        return "lower bound"
    entry = entries().get(instance.known_as or "")
    listed = entry.lower_bound if entry and entry.has_bounds_for(instance) else None
    return max(listed or 0, instance.to_units(_bound_of_format_1(instance)))


def _bound_of_format_1(instance: Instance) -> int:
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
