"""An instance as algorithms see it: every time a whole number of ticks, every weight whole."""

from dataclasses import replace
from typing import Any

import numpy as np

from shopsched.errors import InputError
from shopsched.model.instance import Instance, Started
from shopsched.model.objectives import OBJECTIVES
from shopsched.model.open_time import Calendars
from shopsched.model.rules import Span
from shopsched.model.units import (
    FINEST_SCALE,
    LARGEST_VALUE,
    MAX_DECIMALS,
    Time,
    least_scale,
    plain,
    whole_ticks,
)

# Every objective's value stays below this, in ticks times weights.
LARGEST_SCORE = 2**60


def with_common_ticks(instance: Instance) -> Instance:
    """With ticks fine enough for all times that shape its schedules, not only the durations."""
    if instance.is_classic:
        return instance
    jobs, spans = instance.job_terms(), (*(instance.shifts or ()), *(instance.downtime or ()))
    has_due_dates = any(OBJECTIVES[name].needs_due_dates for name in instance.objectives)
    times = (
        jobs.release,
        jobs.due[np.isfinite(jobs.due) & has_due_dates],
        instance.operation_lags(),
        [instance.now or 0, *(time for each in instance.started for time in each[2:])],
        [0, *(done for *_, done in instance.changeovers_begun)],
        instance.changeovers.duration if instance.changeovers else [0],
        [instance.shift_period or 0, *(time for span in spans for time in span[1:])],
    )
    scale = max(instance.time_scale, *map(least_scale, times))
    durations = instance.choice_durations * (scale // instance.time_scale)
    refined = replace(instance, choice_durations=durations, time_scale=scale)
    _check_horizon(refined)
    return refined


def to_value(instance: Instance, score: int, objective: str | None = None) -> Time:
    """From an algorithm's whole number to the user's units; by default of the first objective."""
    scale = _value_scale(instance, objective)
    return score if scale == 1 else round(score / scale, MAX_DECIMALS)


def to_score(instance: Instance, value: Time, objective: str | None = None) -> int:
    """Rounded down."""
    return whole_ticks(value, _value_scale(instance, objective))


def _value_scale(instance: Instance, objective: str | None) -> int:
    kind = OBJECTIVES[objective or instance.objectives[0]]
    by_time = instance.time_scale if kind.is_time else 1
    return by_time * (_weight_scale(instance) if kind.is_sum else 1)


def in_ticks(instance: Instance) -> Instance:
    """For one that has common ticks. A due date that its objective ignores may keep decimals."""
    scale, weight_scale = instance.time_scale, _weight_scale(instance)
    if scale == weight_scale == 1:
        return instance

    def whole(time: Time) -> int:
        return round(time * scale)

    def spans(given: tuple[Span, ...]) -> tuple[Span, ...]:
        return tuple(Span(machine, whole(start), whole(end)) for machine, start, end in given)

    conversions: dict[str, Any] = {
        "due_dates": lambda dates: tuple(due and plain(due * scale) for due in dates),
        "releases": lambda releases: tuple(map(whole, releases)),
        "weights": lambda weights: tuple(round(weight * weight_scale) for weight in weights),
        "lags": lambda lags: tuple(tuple(map(whole, job)) for job in lags),
        "changeovers": lambda table: replace(table, duration=np.rint(table.duration * scale)),
        "shifts": spans,
        "shift_period": whole,
        "downtime": spans,
    }
    details = instance.details()
    changed = {name: conversions[name](details[name]) for name in details.keys() & conversions}
    if instance.now:
        changed["now"] = whole(instance.now)
        changed["started"] = tuple(
            Started(operation, machine, whole(start), whole(end))
            for operation, machine, start, end in instance.started
        )
        changed["changeovers_begun"] = tuple(
            (machine, operation, whole(done))
            for machine, operation, done in instance.changeovers_begun
        )
    if scale > 1:
        changed |= {"unit": None, "start": None}
    return replace(instance, time_scale=1, **changed)


def latest_end(instance: Instance) -> float:
    """In units. No schedule in which each operation starts as soon as it can ends later."""
    period = instance.shift_period or 0
    stretch = np.ones(instance.machines)
    if instance.shifts:
        weekly, machines = Calendars(replace(instance, downtime=None)), np.arange(instance.machines)
        ticks = np.full(instance.machines, round(period * FINEST_SCALE))
        stretch = ticks / weekly.until(machines, ticks)
    changeover = instance.changeovers.duration.max() if instance.changeovers else 0
    spans = (instance.durations() + changeover) * stretch[instance.choice_machines] + period
    last_event = max(
        [instance.now or 0, *(instance.releases or ()), *(s.end for s in instance.downtime or ())]
    )
    all_work = np.maximum.reduceat(spans, instance.choice_offsets[:-1]).sum()
    return float(last_event + all_work + instance.operation_lags().sum())


def _weight_scale(instance: Instance) -> int:
    return least_scale(np.array(instance.weights, np.float64)) if instance.weights else 1


def _check_horizon(instance: Instance) -> None:
    jobs, horizon = instance.job_terms(), latest_end(instance)
    reach = horizon + np.abs([*jobs.release, *jobs.due[np.isfinite(jobs.due)]]).max()
    weight = max(jobs.weight.sum() * _weight_scale(instance), instance.jobs)
    if horizon > LARGEST_VALUE or reach * instance.time_scale * weight >= LARGEST_SCORE:
        raise InputError(
            f"{instance.name}: its horizon is past the limit. Its times and weights are too large "
            "or have too many decimals to be counted exactly; round them, or use another unit"
        )
