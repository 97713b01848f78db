"""The independent judge of schedules. It shares no code with the kernels.

A zero-length operation takes its turn on its machine: it may touch the start or the end of
another operation there, but may not fall strictly inside one.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shopsched.model.instance import Instance, Integers
from shopsched.model.schedule import Schedule
from shopsched.model.units import MAX_DECIMALS, Time, plain


class Violation(NamedTuple):
    kind: str
    message: str


@dataclass(frozen=True)
class Verdict:
    """What the checker found. It is true when the schedule is valid."""

    instance: str
    problem: str
    makespan: Time
    violations: tuple[Violation, ...]

    @property
    def valid(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.valid


def check(instance: Instance, schedule: Schedule, claimed_makespan: Time | None = None) -> Verdict:
    """Name every rule of `instance.problem` that the schedule breaks."""
    number = _operation_numbers(instance, schedule)
    known = np.flatnonzero(number >= 0)
    present, first_entries = np.unique(number[known], return_index=True)
    # The other rules look at one entry an operation, job by job.
    rows = known[first_entries]
    violations = [
        *_unknown_operations(schedule, number),
        *_wrong_names(instance, schedule, rows),
        *_missing_or_repeated(instance, number[known]),
        *_wrong_machines_or_durations(instance, schedule, rows, present),
        *_negative_starts(schedule, rows),
        *_broken_precedences(schedule, rows),
        *_overlaps(schedule, rows),
    ]
    if instance.problem == "pfsp" and len(rows) == instance.operations:
        violations += _overtakings(schedule, rows.reshape(instance.jobs, -1))
    if claimed_makespan is not None and claimed_makespan != schedule.makespan:
        message = f"the makespan is given as {claimed_makespan}, but is {schedule.makespan}"
        violations.append(Violation("wrong_makespan", message))
    return Verdict(instance.name, instance.problem, schedule.makespan, tuple(violations))


def _name(schedule: Schedule, row: int) -> str:
    label = "" if schedule.job_name is None else f" ({schedule.job_name[row]})"
    return f"job {schedule.job[row]}{label} operation {schedule.operation[row]}"


def _machine(schedule: Schedule, row: int) -> str:
    label = "" if schedule.machine_name is None else f" ({schedule.machine_name[row]})"
    return f"machine {schedule.machine[row]}{label}"


def _timed_name(schedule: Schedule, row: int) -> str:
    return f"{_name(schedule, row)} ({plain(schedule.start[row])} to {plain(schedule.end[row])})"


def _operation_numbers(instance: Instance, schedule: Schedule) -> Integers:
    """Each entry's operation as the instance numbers them; -1 if it has no such operation."""
    job = schedule.job.clip(0, instance.jobs - 1)
    number = instance.job_offsets[job] + schedule.operation
    exists = (job == schedule.job) & (schedule.operation >= 0)
    return np.where(exists & (number < instance.job_offsets[job + 1]), number, -1)


def _unknown_operations(schedule: Schedule, number: Integers) -> Iterator[Violation]:
    for row in np.flatnonzero(number < 0).tolist():
        yield Violation("unknown_operation", f"{_name(schedule, row)} is not in the instance")


def _wrong_names(instance: Instance, schedule: Schedule, rows: Integers) -> Iterator[Violation]:
    """Only another's name is wrong: a spreadsheet may well have respelt the right one."""
    for kind, names, numbers, given in (
        ("job", instance.job_names, schedule.job, schedule.job_name),
        ("machine", instance.machine_names, schedule.machine, schedule.machine_name),
    ):
        if names is None or given is None:
            continue
        number_of = {name: number for number, name in enumerate(names)}
        meant = np.array([number_of.get(name, -1) for name in given[rows]], np.int64)
        for row in rows[(meant >= 0) & (meant != numbers[rows])]:
            yield Violation(
                "wrong_name",
                f"{_name(schedule, row)} is listed for {kind} {numbers[row]}, but under the name "
                f"of {kind} {number_of[given[row]]}, {given[row]}",
            )


def _missing_or_repeated(instance: Instance, numbers: Integers) -> Iterator[Violation]:
    counts = np.bincount(numbers, minlength=instance.operations)
    jobs = instance.operation_jobs()
    for number in np.flatnonzero(counts != 1):
        name = f"job {jobs[number]} operation {number - instance.job_offsets[jobs[number]]}"
        if counts[number] == 0:
            yield Violation("missing_operation", f"{name} is not scheduled")
        else:
            yield Violation("repeated_operation", f"{name} is scheduled {counts[number]} times")


def _wrong_machines_or_durations(
    instance: Instance, schedule: Schedule, rows: Integers, numbers: Integers
) -> Iterator[Violation]:
    assigned = np.full(instance.operations, -1)
    assigned[numbers] = schedule.machine[rows]
    owner = instance.choice_operations()
    taken = instance.choice_machines == assigned[owner]
    needed = np.full(instance.operations, -1.0)
    needed[owner[taken]] = instance.durations()[taken]
    needed = needed[numbers]
    lasts = (schedule.end[rows] - schedule.start[rows]).round(MAX_DECIMALS)
    for at in np.flatnonzero((needed < 0) | (needed != lasts)):
        name, machine = _name(schedule, rows[at]), _machine(schedule, rows[at])
        if needed[at] < 0:
            first, stop = instance.choice_offsets[numbers[at] : numbers[at] + 2]
            allowed = " or ".join(map(str, instance.choice_machines[first:stop]))
            yield Violation("wrong_machine", f"{name} is on {machine}, but needs {allowed}")
        else:
            cause = f"lasts {plain(lasts[at])}, but takes {plain(needed[at])} on {machine}"
            yield Violation("wrong_duration", f"{name} {cause}")


def _negative_starts(schedule: Schedule, rows: Integers) -> Iterator[Violation]:
    for row in rows[schedule.start[rows] < 0]:
        yield Violation("negative_start", f"{_timed_name(schedule, row)} starts before time 0")


def _broken_precedences(schedule: Schedule, rows: Integers) -> Iterator[Violation]:
    earlier, later = rows[:-1], rows[1:]
    same_job = schedule.job[earlier] == schedule.job[later]
    for at in np.flatnonzero(same_job & (schedule.start[later] < schedule.end[earlier])):
        yield Violation(
            "precedence",
            f"{_timed_name(schedule, later[at])} starts before "
            f"{_timed_name(schedule, earlier[at])} ends",
        )


def _overlaps(schedule: Schedule, rows: Integers) -> Iterator[Violation]:
    rows = rows[np.lexsort((schedule.end[rows], schedule.start[rows], schedule.machine[rows]))]
    for queue in np.split(rows, np.flatnonzero(np.diff(schedule.machine[rows])) + 1):
        busy_until = np.maximum.accumulate(schedule.end[queue])
        for at in np.flatnonzero(schedule.start[queue[1:]] < busy_until[:-1]):
            holder, intruder = queue[np.searchsorted(busy_until, busy_until[at])], queue[at + 1]
            yield Violation(
                "overlap",
                f"{_timed_name(schedule, holder)} and {_timed_name(schedule, intruder)} "
                f"overlap on {_machine(schedule, holder)}",
            )


def _overtakings(schedule: Schedule, rows: Integers) -> Iterator[Violation]:
    """`rows[job, stage]`: all stages must take the jobs in one order."""
    # Zero-length operations can tie at a stage, so later stages break the ties of earlier ones.
    middle = schedule.start[rows] + schedule.end[rows]
    jobs = np.lexsort(middle.T[::-1])
    gain = np.diff(middle[jobs], axis=0)
    for at in np.flatnonzero((gain < 0).any(axis=1)):
        ahead, behind = jobs[at], jobs[at + 1]
        leads_on = schedule.machine[rows[ahead, np.argmax(gain[at] > 0)]]
        trails_on = schedule.machine[rows[ahead, np.argmax(gain[at] < 0)]]
        yield Violation(
            "job_order",
            f"job {ahead} is before job {behind} on machine {leads_on} but after it on machine "
            f"{trails_on}; a permutation flow shop keeps one order",
        )
