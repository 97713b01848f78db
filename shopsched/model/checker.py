"""The independent judge of schedules. It shares no code with the kernels.

A zero-length operation takes its turn on its machine: it may touch the start or the end of
another operation there, but may not fall strictly inside one, nor inside closed time.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np

from shopsched.model.clock import Clock
from shopsched.model.instance import Instance
from shopsched.model.objectives import MAKESPAN, OBJECTIVES, all_values, names_in
from shopsched.model.open_time import Calendars
from shopsched.model.queues import queues_of
from shopsched.model.schedule import Schedule
from shopsched.model.units import FINEST_SCALE, MAX_DECIMALS, Integers, Time, finest_ticks, plain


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
    objective: str = MAKESPAN
    values: dict[str, Time] = field(default_factory=dict, hash=False)

    @property
    def value(self) -> Time:
        """Of the first objective."""
        return self.value_of(names_in(self.objective)[0])

    def value_of(self, objective: str) -> Time:
        return self.makespan if objective == MAKESPAN else self.values[OBJECTIVES[objective].field]

    @property
    def valid(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.valid


def check(instance: Instance, schedule: Schedule, claimed_makespan: Time | None = None) -> Verdict:
    """Name every rule of `instance.problem` that the schedule breaks."""
    number = schedule.operation_numbers(instance)
    known = np.flatnonzero(number >= 0)
    present, first_entries = np.unique(number[known], return_index=True)
    # The other rules look at one entry an operation, job by job.
    rows = known[first_entries]
    violations = [
        *_unknown_operations(schedule, number),
        *_wrong_names(instance, schedule, rows),
        *_missing_or_repeated(instance, number[known]),
        *_wrong_machines_or_durations(instance, schedule, rows, present),
        *_early_starts(instance, schedule, rows),
        *_broken_precedences(instance, schedule, rows, present),
        *_changes_to_the_past(instance, schedule, rows, present),
        *_overlaps(schedule, rows),
        *_in_closed_time(instance, schedule, rows),
        *_missed_changeovers(instance, schedule, rows, present),
    ]
    if instance.problem == "pfsp" and len(rows) == instance.operations:
        violations += _overtakings(schedule, rows.reshape(instance.jobs, -1))
    if claimed_makespan is not None and claimed_makespan != schedule.makespan:
        message = f"the makespan is given as {claimed_makespan}, but is {schedule.makespan}"
        violations.append(Violation("wrong_makespan", message))
    values = all_values(schedule.completions(instance.jobs), instance.job_terms())
    subject = (instance.name, instance.problem, schedule.makespan)
    return Verdict(*subject, tuple(violations), instance.objective, values)


def _name(schedule: Schedule, row: int) -> str:
    label = "" if schedule.job_name is None else f" ({schedule.job_name[row]})"
    step = "" if schedule.step is None else f" (step {schedule.step[row]})"
    return f"job {schedule.job[row]}{label} operation {schedule.operation[row]}{step}"


def _machine(schedule: Schedule, row: int) -> str:
    label = "" if schedule.machine_name is None else f" ({schedule.machine_name[row]})"
    return f"machine {schedule.machine[row]}{label}"


def _timed_name(schedule: Schedule, row: int) -> str:
    span = f"{plain(schedule.start[row])} to {plain(schedule.end[row])}"
    if schedule.start_at is not None and schedule.end_at is not None:
        span = f"{schedule.start_at[row]} to {schedule.end_at[row]}".replace("T", " ")
    return f"{_name(schedule, row)} ({span})"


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
    calendars = cache(lambda: Calendars(instance))
    if has_hours := instance.shifts or instance.downtime:
        lasts = calendars().between(*_placed(schedule, rows)) / FINEST_SCALE
        lasts = np.where(schedule.end[rows] < schedule.start[rows], -1.0, lasts)
    for at in np.flatnonzero((needed < 0) | (needed != lasts)):
        name, machine = _name(schedule, rows[at]), _machine(schedule, rows[at])
        if needed[at] < 0:
            first, stop = instance.choice_offsets[numbers[at] : numbers[at] + 2]
            allowed = " or ".join(map(str, instance.choice_machines[first:stop]))
            yield Violation("wrong_machine", f"{name} is on {machine}, but needs {allowed}")
        else:
            length = f"{plain(lasts[at])}" + " of open time" * bool(has_hours)
            cause = f"lasts {length}, but takes {plain(needed[at])} on {machine}"
            clock = instance.clock
            remedy = _right_end(clock, calendars(), schedule, rows[at], needed[at]) if clock else ""
            yield Violation("wrong_duration", f"{name} {cause}{remedy}")


def _right_end(
    clock: Clock, calendars: Calendars, schedule: Schedule, row: int, work: float
) -> str:
    """For someone who has moved a start by hand, and would have to count the shifts."""
    if not clock.is_within_horizon(schedule.start[row]):
        return ""
    hours = calendars.of(schedule.machine[row])
    start = finest_ticks(schedule.start[[row]])
    end = max(start[0], hours.when(hours.until(start) + finest_ticks(work))[0]) / FINEST_SCALE
    return f"; from its start it would end at {clock.dates_of(end)}".replace("T", " ")


def _placed(schedule: Schedule, rows: Integers) -> tuple[Integers, Integers, Integers]:
    """Machines, and starts and ends in the finest ticks."""
    times = finest_ticks(schedule.start[rows]), finest_ticks(schedule.end[rows])
    return schedule.machine[rows], *times


def _early_starts(instance: Instance, schedule: Schedule, rows: Integers) -> Iterator[Violation]:
    for row in rows[schedule.start[rows] < 0]:
        yield Violation("negative_start", f"{_timed_name(schedule, row)} starts before time 0")
    release = instance.job_terms().release.take(schedule.job, mode="clip")
    for row in rows[(release[rows] > 0) & (schedule.start[rows] < release[rows])]:
        cause = f"starts before its job's release at {plain(release[row])}"
        yield Violation("release", f"{_timed_name(schedule, row)} {cause}")


def _broken_precedences(
    instance: Instance, schedule: Schedule, rows: Integers, numbers: Integers
) -> Iterator[Violation]:
    row_of = np.full(instance.operations, -1)
    row_of[numbers] = rows
    arcs = np.array(instance.arcs())
    arcs = arcs[:, (row_of[arcs] >= 0).all(axis=0)]
    (earlier, later), lag = row_of[arcs], instance.operation_lags()[arcs[0]]
    wait = finest_ticks(schedule.start[later]) - finest_ticks(schedule.end[earlier])
    for at in np.flatnonzero(wait < finest_ticks(lag)):
        first, second = _timed_name(schedule, earlier[at]), _timed_name(schedule, later[at])
        if wait[at] < 0:
            yield Violation("precedence", f"{second} starts before {first} ends")
        else:
            yield Violation(
                "lag", f"{second} starts within the lag of {plain(lag[at])} after {first}"
            )


def _changes_to_the_past(
    instance: Instance, schedule: Schedule, rows: Integers, numbers: Integers
) -> Iterator[Violation]:
    if not (now := instance.now):
        return
    started = {each.operation: (each.machine, each.start) for each in instance.started}
    for row, number in zip(rows.tolist(), numbers.tolist(), strict=True):
        place = (schedule.machine[row], plain(schedule.start[row]))
        if started.get(number, place) != place:
            yield Violation(
                "moved_after_start", f"{_timed_name(schedule, row)} had started elsewhere"
            )
        elif number not in started and place[1] < now:
            yield Violation("before_now", f"{_timed_name(schedule, row)} starts before now, {now}")


def _in_closed_time(instance: Instance, schedule: Schedule, rows: Integers) -> Iterator[Violation]:
    """`start` is the first moment of work, and `end` the last."""
    if not (instance.shifts or instance.downtime):
        return
    calendars, (machine, start, end) = Calendars(instance), _placed(schedule, rows)
    starts_open = calendars.between(machine, start, start + 1) > 0
    ends_open = calendars.between(machine, end - 1, end) > 0
    is_right = np.where(start == end, starts_open | ends_open, starts_open & ends_open)
    for at in np.flatnonzero(~is_right & (start >= 0)):
        name, holder = _timed_name(schedule, rows[at]), _machine(schedule, rows[at])
        verb = "ends" if starts_open[at] else "starts"
        yield Violation("closed_time", f"{name} {verb} while {holder} is closed")


def _missed_changeovers(
    instance: Instance, schedule: Schedule, rows: Integers, numbers: Integers
) -> Iterator[Violation]:
    if not instance.changeovers:
        return
    previous, needed, room = queues_of(instance, numbers, *_placed(schedule, rows))
    for at in np.flatnonzero((needed > 0) & (room < needed)):
        since = "time 0" if previous[at] < 0 else _timed_name(schedule, rows[previous[at]])
        yield Violation(
            "changeover",
            f"{_timed_name(schedule, rows[at])} needs a changeover of "
            f"{plain(needed[at] / FINEST_SCALE)} on {_machine(schedule, rows[at])}, but has "
            f"{plain(max(room[at], 0) / FINEST_SCALE)} of open time after {since}",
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
