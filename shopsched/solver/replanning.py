"""Planning again: carries an old plan over to a shop that has changed since."""

import logging
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from shopsched.errors import InputError, count_of, located
from shopsched.formats.decoding import dates
from shopsched.formats.decoding.numbers import as_number
from shopsched.formats.solution_file import Solution
from shopsched.model.details import moment_of
from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule
from shopsched.model.units import Integers, Time, finest_ticks, plain
from shopsched.solver.past import Past

Now = float | date | str

_MOST_LISTED = 5

_log = logging.getLogger(__name__)


class OldPlan(NamedTuple):
    """`schedule` has the entries that the shop still has, under its numbers of today.

    `not_started` names those that lie before now, but cannot have run as the shop now is.
    """

    schedule: Schedule
    removed_jobs: tuple[str, ...]
    not_started: tuple[str, ...]


def carried_over(
    instance: Instance, old: Solution, origin: str, now: Now, date_order: str | None
) -> tuple[Instance, OldPlan]:
    """The instance with the work that has started, and the old plan in its terms."""
    if instance.problem in ("pfsp", "maofjsp") and instance.problem_is_fixed:
        raise InputError(f"--now is for jsp and fjsp, and cannot keep to {instance.problem}")
    instance = replace(instance, now=_time_of(now, instance, date_order), best_known=None)
    with located(origin):
        schedule, removed = _matched(instance, old.schedule)
    if len(schedule) and (earliest := schedule.start.min()) < 0:
        moment = instance.clock.date_of(earliest) if instance.clock else plain(earliest)
        raise InputError(
            f"{origin}: begins at {moment}, before time 0{_mending(instance, earliest)}"
        )
    past = Past(instance, schedule)
    if lost := past.not_started:
        listed = "; ".join(lost[:_MOST_LISTED]) + "; ..." * (len(lost) > _MOST_LISTED)
        count = count_of(len(lost), "operation")
        _log.warning(
            "%s of %s cannot have started, and will be planned again: %s", count, origin, listed
        )
    started, begun = tuple(past.started), past.changeovers_begun()
    instance = replace(instance, started=started, changeovers_begun=begun)
    return instance, OldPlan(schedule, removed, tuple(past.not_started))


def _time_of(now: Now, instance: Instance, date_order: str | None) -> Time:
    with located("--now"):
        given = _read_now(now.strip(), instance, date_order) if isinstance(now, str) else now
        if (time := moment_of(given, instance.clock)) < 0:
            raise InputError(f"{now} is before the shop's time 0{_mending(instance, time)}")
    return time


def _read_now(text: str, instance: Instance, date_order: str | None) -> Now:
    """A date may have any form that the shop's tables take, so 20270105 is no count of minutes."""
    number = as_number(text)
    if number is not None and not (instance.clock and dates.is_date(text)):
        return float(number)
    with suppress(InputError):
        return dates.as_start(text, date_order and date_order.lower())
    # What is unclear, such as 03/04/2027, is then refused with the ISO form as the way out.
    return text


def _mending(instance: Instance, time: Time) -> str:
    """How to have time 0 no later than `time`."""
    if not (clock := instance.clock):
        return "; give an earlier --start"
    return f", {clock.start:%Y-%m-%d %H:%M}; give --start {clock.date_of(time):%Y-%m-%d} or earlier"


def _matched(instance: Instance, old: Schedule) -> tuple[Schedule, tuple[str, ...]]:
    """By job name and step, where both sides have them, and otherwise by number."""
    by_name, by_step = old.job_name is not None and bool(instance.job_names), old.step is not None
    job = instance.operation_jobs()
    place = np.arange(instance.operations) - instance.job_offsets[job]
    names = instance.job_names if by_name and instance.job_names else range(instance.jobs)
    steps = instance.operation_steps() if by_step else place.tolist()
    numbers = defaultdict(list)
    for number, (owner, step) in enumerate(zip(job.tolist(), steps, strict=True)):
        numbers[names[owner], step].append(number)
    old_jobs = np.asarray(old.job_name if by_name else old.job).tolist()
    old_steps = np.asarray(old.step if by_step else old.operation).tolist()
    found = np.full(len(old), -1)
    # Operations that share a step's label are taken in their order.
    for row in old.operation.argsort(kind="stable").tolist():
        if same := numbers.get((old_jobs[row], old_steps[row])):
            found[row] = same.pop(0)
    if not len(rows := np.flatnonzero(found >= 0)):
        raise InputError(f"none of its jobs and steps is in {instance.name}")
    machines, known = _machines(instance, old)[rows], set(names)
    schedule = Schedule(
        job[found[rows]], place[found[rows]], machines, old.start[rows], old.end[rows]
    )
    return schedule, tuple(str(name) for name in dict.fromkeys(old_jobs) if name not in known)


def _machines(instance: Instance, old: Schedule) -> Integers:
    """−1 for one that is gone."""
    if old.machine_name is None or not instance.machine_names:
        return np.where(old.machine < instance.machines, old.machine, -1)
    number = {name: at for at, name in enumerate(instance.machine_names)}
    return np.array([number.get(name, -1) for name in old.machine_name.tolist()], np.int64)


def changes(instance: Instance, old: OldPlan, new: Schedule) -> dict[str, Any]:
    """What moved, as `Result.changes` gives it."""
    before, row_of = old.schedule, new.operation_numbers(instance).argsort()
    rows = row_of[before.operation_numbers(instance)]
    is_elsewhere = new.machine[rows] != before.machine
    is_moved = is_elsewhere | (finest_ticks(new.start[rows]) != finest_ticks(before.start))
    is_started = np.isin(
        before.operation_numbers(instance), [each.operation for each in instance.started]
    )
    names = instance.job_names or tuple(map(str, range(instance.jobs)))
    shifts = new.completions(instance.jobs) - before.completions(instance.jobs)
    had = np.bincount(before.job, minlength=instance.jobs) > 0
    return {
        "now": instance.now,
        "started": len(instance.started),
        "prolonged": int(
            (is_started & (finest_ticks(new.end[rows]) > finest_ticks(before.end))).sum()
        ),
        "unmoved": int((~is_moved & ~is_started).sum()),
        "moved": int(is_moved.sum()),
        "on_another_machine": int(is_elsewhere.sum()),
        "not_started": list(old.not_started),
        "added_jobs": list(compress(names, ~had)),
        "removed_jobs": list(old.removed_jobs),
        "ends_moved": {
            names[job]: plain(shifts[job])
            for job in (-np.abs(shifts)).argsort(kind="stable").tolist()
            if had[job] and plain(shifts[job])
        },
    }
