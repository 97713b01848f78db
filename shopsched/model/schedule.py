"""A schedule as a table: it can hold a broken one too, for the checker to judge."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import NamedTuple, Self

import numpy as np

from shopsched.errors import InputError, quote
from shopsched.model.instance import Instance, Integers

# Far above any real time, and low enough that the checker's sums cannot overflow.
_LARGEST_VALUE = 10**13


class Entry(NamedTuple):
    """One operation's place in a schedule. Indices count from 0."""

    job: int
    operation: int
    machine: int
    start: int
    end: int


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """A row an operation, held as columns. Iterating gives the rows as `Entry` tuples."""

    job: Integers
    operation: Integers
    machine: Integers
    start: Integers
    end: Integers

    @classmethod
    def from_records(cls, records: Iterable[Mapping[str, object]]) -> Self:
        """Build from mappings with the keys job, operation, machine, start and end."""
        return cls.from_entries(
            entry_from(record, f"schedule entry {number}")
            for number, record in enumerate(records, start=1)
        )

    @classmethod
    def from_entries(cls, entries: Iterable[Entry]) -> Self:
        table = np.array(list(entries), np.int64).reshape(-1, len(Entry._fields))
        return cls(*table.T)

    @classmethod
    def from_starts(
        cls, instance: Instance, starts: Integers, choices: Integers | None = None
    ) -> Self:
        """Build from each operation's start, and its place among the instance's choices."""
        job = instance.operation_jobs()
        operation = np.arange(instance.operations) - instance.job_offsets[job]
        choices = instance.choice_offsets[:-1] if choices is None else choices
        ends = starts + instance.choice_durations[choices]
        return cls(job, operation, instance.choice_machines[choices], starts, ends)

    @property
    def makespan(self) -> int:
        return int(self.end.max(initial=0))

    def to_records(self) -> list[dict[str, int]]:
        return [entry._asdict() for entry in self]

    def __iter__(self) -> Iterator[Entry]:
        return map(Entry, *(getattr(self, name).tolist() for name in Entry._fields))

    def __len__(self) -> int:
        return len(self.job)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Schedule) and sorted(self) == sorted(other)

    def __repr__(self) -> str:
        return f"Schedule(operations={len(self)}, makespan={self.makespan})"


def entry_from(record: object, where: str) -> Entry:
    """A user's record as an `Entry`, or an error that starts with `where`."""
    if not isinstance(record, Mapping):
        raise InputError(f"{where}: expected the fields {', '.join(Entry._fields)}")
    if missing := [name for name in Entry._fields if name not in record]:
        raise InputError(f"{where}: lacks {', '.join(missing)}")
    return Entry(*(whole_number(record[name], f"{where}: {name}") for name in Entry._fields))


def whole_number(value: object, what: str) -> int:
    """`value` as an int, allowing for tools that write 12 as 12.0."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, int | Integral):
        raise InputError(f"{what} must be a whole number, not {quote(value)}")
    if abs(int(value)) > _LARGEST_VALUE:
        raise InputError(f"{what} is too large")
    return int(value)
