"""Recognises a shop by its content."""

import hashlib
import json
from collections.abc import Iterator

import numpy as np

from shopsched.model.changeovers import NO_FAMILY, Changeovers
from shopsched.model.instance import Instance
from shopsched.model.objectives import OBJECTIVES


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


def has_terms(instance: Instance, objective: str) -> bool:
    """Whether more than the fingerprint covers shapes its values of this objective."""
    return next(_terms(instance, objective), None) is not None


def terms_digest(instance: Instance, objective: str) -> str:
    """Of those terms; empty if there are none. The catalog stores it, so it must never change."""
    terms = list(_terms(instance, objective))
    return hashlib.sha256(json.dumps(terms).encode()).hexdigest()[:24] if terms else ""


def _terms(instance: Instance, objective: str) -> Iterator[object]:
    """No catalog shop has lags or calendars, so their names are enough to tell it from others."""
    kind, jobs = OBJECTIVES[objective], instance.job_terms()
    yield from (features := instance.features())
    if "releases" in features or (objective == "flow-time" and jobs.release.any()):
        yield "release", jobs.release.tolist()
    if kind.needs_due_dates:
        yield "due", jobs.due.tolist()
    if kind.is_sum and (jobs.weight != 1).any():
        yield "weight", jobs.weight.tolist()
    if "precedence graphs" in features:
        yield sorted(np.transpose(instance.arcs()).tolist())
    if instance.changeovers:
        yield sorted(_changeover_digests(instance, instance.changeovers))


def _changeover_digests(instance: Instance, table: Changeovers) -> Iterator[str]:
    """By machine and between operations, so that neither numbers nor names of families count."""
    families, owners = instance.family_numbers, instance.choice_operations()
    for machine in np.unique(instance.choice_machines):
        operations = owners[instance.choice_machines == machine]
        own = families[operations]
        before, after = np.repeat([*own, NO_FAMILY], len(own)), np.tile(own, len(own) + 1)
        times = table.between(np.full(len(after), machine), before, after)
        # No operation follows itself.
        times[: len(own) ** 2 : len(own) + 1] = 0
        yield hashlib.sha256(np.append(operations, times).astype("<f8").tobytes()).hexdigest()


def content_digest(instance: Instance) -> str:
    """Unlike the fingerprint, it covers machine numbers, names, due dates and all rules."""
    content = [fingerprint(instance), instance.machines, instance.details()]
    machines = instance.choice_machines.astype("<i8").tobytes()
    return hashlib.sha256(json.dumps(content, default=list).encode() + machines).hexdigest()[:24]
