"""A schedule as a table: it can hold a broken one too, for the checker to judge."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from shopsched.errors import InputError, quote, suggest
from shopsched.model.clock import Clock
from shopsched.model.instance import Instance
from shopsched.model.queues import queues_of
from shopsched.model.units import (
    FINEST_SCALE,
    LARGEST_VALUE,
    Integers,
    Time,
    exact,
    finest_ticks,
    plain,
)

NAME_FIELDS = ("job_name", "machine_name", "step")
# What follows from the other columns and the shop.
DERIVED_FIELDS = ("changeover", "start_at", "end_at")
# The machine of an entry that gives only its name.
BY_NAME = -1


class Entry(NamedTuple):
    """One operation's place in a schedule. Indices count from 0."""

    job: int
    operation: int
    machine: int
    start: Time
    end: Time


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """A row an operation, held as columns. Iterating gives the rows as `Entry` tuples.

    Times are integers unless some have decimals. The names are None where the shop has none.
    A bare benchmark has no `step` or `changeover` either, and only a shop with dates has those.
    `clock` is the time 0 and the unit by which `start` and `end` are those dates.
    """

    job: Integers
    operation: Integers
    machine: Integers
    start: NDArray[Any]
    end: NDArray[Any]
    job_name: NDArray[np.object_] | None = None
    machine_name: NDArray[np.object_] | None = None
    step: NDArray[np.object_] | None = None
    changeover: NDArray[Any] | None = None
    start_at: NDArray[np.str_] | None = None
    end_at: NDArray[np.str_] | None = None
    clock: Clock | None = None

    @classmethod
    def from_records(cls, records: Iterable[Mapping[str, object]]) -> Self:
        """Build from mappings with the keys job, operation, machine, start and end."""
        listed = list(records)
        entries = [entry_from(row, f"schedule entry {at}") for at, row in enumerate(listed, 1)]
        return cls.from_entries(entries, listed)

    @classmethod
    def from_entries(
        cls, entries: Iterable[Entry], records: Sequence[Mapping[str, Any]] = ()
    ) -> Self:
        """The names come from the records that the entries were read from."""
        table = np.array(list(entries) or np.zeros(0, np.int64)).reshape(-1, len(Entry._fields)).T
        job, operation, machine = table[:3].astype(np.int64)
        job_name, machine_name, step = (
            np.array([str(record.get(name, "")) for record in records], object)
            if records and name in records[0]
            else None
            for name in NAME_FIELDS
        )
        return cls(job, operation, machine, table[3], table[4], job_name, machine_name, step)

    @classmethod
    def from_starts(
        cls, instance: Instance, starts: Integers, choices: Integers | None = None
    ) -> Self:
        """Build, in ticks, from each operation's start and its place among all choices."""
        job = instance.operation_jobs()
        operation = np.arange(instance.operations) - instance.job_offsets[job]
        choices = instance.choice_offsets[:-1] if choices is None else choices
        ends = starts + instance.choice_durations[choices]
        return cls(job, operation, instance.choice_machines[choices], starts, ends)

    @property
    def makespan(self) -> Time:
        return plain(self.end.max(initial=0))

    def for_user(self, instance: Instance) -> Self:
        """From ticks to the instance's units, and described."""
        scale = instance.time_scale
        in_units = replace(self, start=self.start / scale, end=self.end / scale)
        return (self if scale == 1 else in_units).described(instance)

    def described(self, instance: Instance) -> Self:
        """With the instance's names, steps, changeovers and dates."""
        named = replace(
            self,
            job_name=_names_of(self.job, instance.job_names),
            machine_name=_names_of(self.machine, instance.machine_names),
        )
        if not (instance.steps or instance.job_names or instance.clock or instance.features()):
            return named
        operations = self.operation_numbers(instance)
        changeover: NDArray[Any] = np.zeros(len(self), np.int64)
        if instance.changeovers:
            times = finest_ticks(self.start), finest_ticks(self.end)
            ticks = queues_of(instance, operations, self.machine, *times).changeover
            changeover = (
                ticks / FINEST_SCALE if (ticks % FINEST_SCALE).any() else ticks // FINEST_SCALE
            )
        step = _names_of(operations, instance.operation_steps())
        return replace(named, step=step, changeover=changeover).dated(instance.clock)

    def dated(self, clock: Clock | None) -> Self:
        """With the dates that its times stand for on this clock."""
        start_at, end_at = (
            clock and np.datetime_as_string(clock.dates_of(times))
            for times in (self.start, self.end)
        )
        return replace(self, start_at=start_at, end_at=end_at, clock=clock)

    def aligned_with(self, instance: Instance) -> Self:
        """A saved schedule in the terms of a shop whose time 0 or unit may have changed since.

        The dates stay. Where a machine has only a name or only a number, the shop gives the other.
        """
        aligned = self._with_machines_of(instance)
        if not (self.clock and instance.clock) or self.clock == instance.clock:
            return aligned
        start, end = instance.clock.times_from(self.clock, np.array((self.start, self.end)))
        return replace(aligned, start=start, end=end, clock=instance.clock)

    def _with_machines_of(self, instance: Instance) -> Self:
        if self.machine_name is None or (names := instance.machine_names) is None:
            return self
        machine, machine_name = self.machine.copy(), self.machine_name.copy()
        number_of = {name: number for number, name in enumerate(names)}
        for row in np.flatnonzero((machine == BY_NAME) & (machine_name != "")).tolist():
            if (name := machine_name[row]) not in number_of:
                raise InputError(f"the shop has no machine {quote(name)}.{suggest(name, names)}")
            machine[row] = number_of[name]
        is_nameless = (machine_name == "") & (machine >= 0) & (machine < len(names))
        machine_name[is_nameless] = _names_of(machine[is_nameless], names)
        return replace(self, machine=machine, machine_name=machine_name)

    def operation_numbers(self, instance: Instance) -> Integers:
        """Each entry's operation as the instance numbers them; -1 if it has no such operation."""
        job = self.job.clip(0, instance.jobs - 1)
        number = instance.job_offsets[job] + self.operation
        exists = (job == self.job) & (self.operation >= 0)
        return np.where(exists & (number < instance.job_offsets[job + 1]), number, -1)

    def completions(self, jobs: int) -> NDArray[np.float64]:
        """Each job's last end."""
        ends, is_known = np.zeros(jobs), (self.job >= 0) & (self.job < jobs)
        np.maximum.at(ends, self.job[is_known], self.end[is_known].astype(np.float64))
        return ends

    def in_ticks(self, instance: Instance) -> Self:
        """Rounded down, which keeps a valid schedule valid."""
        finest = finest_ticks(np.array((self.start, self.end)))
        start, end = finest // (FINEST_SCALE // instance.time_scale)
        return replace(self, start=start, end=end)

    def to_columns(self) -> dict[str, list[Any]]:
        names = (*Entry._fields, *NAME_FIELDS, *DERIVED_FIELDS)
        columns = {name: getattr(self, name) for name in names}
        return {name: values.tolist() for name, values in columns.items() if values is not None}

    def to_records(self) -> list[dict[str, Any]]:
        columns = self.to_columns()
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def __iter__(self) -> Iterator[Entry]:
        return map(Entry, *(getattr(self, name).tolist() for name in Entry._fields))

    def __len__(self) -> int:
        return len(self.job)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Schedule) and sorted(self) == sorted(other)

    def __repr__(self) -> str:
        return f"Schedule(operations={len(self)}, makespan={self.makespan})"


def _names_of(numbers: Integers, names: Sequence[str] | None) -> NDArray[np.object_] | None:
    """A number out of range gets the nearest name, and is left for the checker to report."""
    return None if names is None else np.array(names, object).take(numbers, mode="clip")


def entry_from(record: object, where: str) -> Entry:
    """A user's record as an `Entry`, or an error that starts with `where`."""
    if not isinstance(record, Mapping):
        raise InputError(f"{where}: expected the fields {', '.join(Entry._fields)}")
    if missing := [name for name in Entry._fields if name not in record]:
        raise InputError(f"{where}: lacks {', '.join(missing)}")
    values: list[Any] = [checked_number(record[name], where, name) for name in Entry._fields]
    for name, index in zip(Entry._fields[:3], values, strict=False):
        if not isinstance(index, int):
            raise InputError(f"{where}: {name} must be a whole number, not {index}")
    return Entry(*values)


def checked_number(value: object, where: str, name: str, largest: float = LARGEST_VALUE) -> Time:
    """An int wherever it is whole, since some tools write 12 as 12.0."""
    number = value if type(value) is int else exact(value)
    if number is None:
        raise InputError(f"{where}: {name} must be a number, not {quote(value)}")
    if not -largest <= number <= largest:
        raise InputError(f"{where}: {name} is too large")
    return number if isinstance(number, int) else plain(number)
