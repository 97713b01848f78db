"""Which of an old plan's operations have started by now, in a shop that may have changed."""

import numpy as np

from shopsched.errors import quote
from shopsched.model.changeovers import NO_FAMILY
from shopsched.model.instance import Instance, Started
from shopsched.model.open_time import Calendars
from shopsched.model.schedule import Schedule
from shopsched.model.units import FINEST_SCALE, Time, finest_ticks, plain


class Past:
    """Goes through the old plan up to now. Times are in the finest ticks.

    An operation keeps its start if the shop still allows that, and ends when its work is done.
    """

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self._instance, self._calendars = instance, Calendars(instance)
        self._now, self._lags = (
            int(finest_ticks(instance.now)),
            finest_ticks(instance.operation_lags()),
        )
        self._arcs, self._releases = instance.arcs(), finest_ticks(instance.job_terms().release)
        self._durations = instance.durations()
        self._ends: dict[int, int] = {}
        self._latest: dict[int, int] = {}
        self._next: dict[int, tuple[int, int]] = {}
        self.started: list[Started] = []
        self.not_started: list[str] = []
        operations, starts = schedule.operation_numbers(instance), finest_ticks(schedule.start)
        steps = instance.operation_steps()
        for row in np.lexsort((operations, schedule.end, starts)).tolist():
            job, machine, start = (
                int(schedule.job[row]),
                int(schedule.machine[row]),
                int(starts[row]),
            )
            if start >= self._now:
                self._next.setdefault(machine, (int(operations[row]), start))
            elif cause := self._start(job, int(operations[row]), machine, start):
                name = quote(instance.job_names[job] if instance.job_names else job)
                self.not_started.append(f"{name} step {steps[operations[row]]} ({cause})")

    def changeovers_begun(self) -> tuple[tuple[int, int, Time], ...]:
        """The parts that must lie before now, if each machine is to go on as planned."""
        begun = []
        for machine, (operation, start) in self._next.items():
            if machine >= 0:
                lacking = self._changeover(machine, operation) - self._open(
                    machine, self._now, start
                )
                if (done := min(lacking, self._open(machine, self._free(machine), self._now))) > 0:
                    begun.append((machine, operation, plain(done / FINEST_SCALE)))
        return tuple(begun)

    def _start(self, job: int, operation: int, machine: int, start: int) -> str | None:
        """Why it cannot have started then, if so."""
        instance = self._instance
        choices = slice(*instance.choice_offsets[operation : operation + 2])
        if not len(times := self._durations[choices][instance.choice_machines[choices] == machine]):
            return "its machine is no longer one of its choices"
        work, hours = int(finest_ticks(times[0])), self._calendars.of(machine)
        if not self._open(machine, start - (work == 0), start + 1):
            return "its machine was closed"
        free = self._free(machine)
        if start < free or self._open(machine, free, start) < self._changeover(machine, operation):
            return "its machine was not free"
        waits = self._arcs.earlier[
            slice(*self._arcs.later.searchsorted([operation, operation + 1]))
        ]
        ready = (self._ends.get(each, start + 1) + self._lags[each] for each in waits.tolist())
        if max([self._releases[job], *ready]) > start:
            return "its job was not ready"
        end = max(int(hours.when(hours.until(np.array([start])) + work)[0]), start)
        self._ends[operation], self._latest[machine] = end, operation
        self.started.append(
            Started(operation, machine, plain(start / FINEST_SCALE), plain(end / FINEST_SCALE))
        )
        return None

    def _free(self, machine: int) -> int:
        return self._ends[self._latest[machine]] if machine in self._latest else 0

    def _open(self, machine: int, start: int, end: int) -> int:
        return int(np.diff(self._calendars.of(machine).until(np.array([start, end])))[0])

    def _changeover(self, machine: int, operation: int) -> int:
        if not (table := self._instance.changeovers):
            return 0
        families = self._instance.family_numbers
        before = families[self._latest[machine]] if machine in self._latest else NO_FAMILY
        pair = np.array([[machine], [before], [families[operation]]])
        return int(finest_ticks(table.between(*pair))[0])
