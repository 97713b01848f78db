"""The objectives as variables of a model."""

import math
from collections.abc import Sequence
from typing import Any

from ortools.sat.python import cp_model

from shopsched.model.instance import Instance
from shopsched.model.objectives import OBJECTIVES, Jobs


def add_objective(
    model: cp_model.CpModel, name: str, ends: Sequence[Any], jobs: Jobs, horizon: int
) -> Any:
    """An expression that is at least the objective's value, and can equal it."""
    kind = OBJECTIVES[name]
    zeros = kind.counts_from(jobs)
    terms = [
        (end, round(zero), round(weight))
        for end, zero, weight in zip(ends, zeros.tolist(), jobs.weight.tolist(), strict=True)
        if math.isfinite(zero)
    ]
    if kind.is_sum:
        costs = (weight * _COSTS[name](model, end, zero, horizon) for end, zero, weight in terms)
        return cp_model.LinearExpr.sum(list(costs))
    least = min(zero for _, zero, _ in terms)
    largest = model.new_int_var(-least, horizon - least, "")
    for end, zero, _ in terms:
        model.add(end - zero <= largest)
    return largest


def latest_completion(instance: Instance, value: int) -> float:
    """Of any schedule whose first objective is at most `value`. It may be infinite."""
    kind, jobs = OBJECTIVES[instance.objectives[0]], instance.job_terms()
    if not kind.is_time or (kind.is_sum and not jobs.weight.all()):
        return math.inf
    return float((kind.counts_from(jobs) + value / (jobs.weight if kind.is_sum else 1)).max()) + 1


def _tardiness(model: cp_model.CpModel, end: Any, due: int, horizon: int) -> Any:
    tardiness = model.new_int_var(0, max(horizon - due, 0), "")
    model.add(tardiness >= end - due)
    return tardiness


def _is_late(model: cp_model.CpModel, end: Any, due: int, _horizon: int) -> Any:
    is_late = model.new_bool_var("")
    model.add(end <= due).only_enforce_if(~is_late)
    return is_late


def _flow_time(_model: cp_model.CpModel, end: Any, release: int, _horizon: int) -> Any:
    return end - release


_COSTS = {"tardiness": _tardiness, "late-jobs": _is_late, "flow-time": _flow_time}
