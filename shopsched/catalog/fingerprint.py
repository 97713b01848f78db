"""Recognises a shop by its content."""

import hashlib
import json

import numpy as np

from shopsched.model.instance import Instance


def fingerprint(instance: Instance) -> str:
    """A digest of the jobs that ignores how machines are numbered and which stay unused.

    The catalog and result folders store it, so it must never change.
    """
    by_machine = np.argsort(instance.choice_machines, kind="stable")
    work = np.column_stack((instance.choice_operations(), instance.choice_durations))
    cuts = np.flatnonzero(np.diff(instance.choice_machines[by_machine])) + 1
    machines = np.split(work[by_machine].astype("<i8"), cuts)
    digest = hashlib.sha256(instance.job_offsets.astype("<i8").tobytes())
    for machine in sorted(hashlib.sha256(part.tobytes()).digest() for part in machines):
        digest.update(machine)
    if instance.time_scale > 1:
        digest.update(str(instance.time_scale).encode())
    return digest.hexdigest()[:24]


def content_digest(instance: Instance) -> str:
    """Unlike the fingerprint, it covers machine numbers, names, due dates and all rules."""
    content = [fingerprint(instance), instance.machines, instance.details()]
    machines = instance.choice_machines.astype("<i8").tobytes()
    return hashlib.sha256(json.dumps(content, default=list).encode() + machines).hexdigest()[:24]
