"""One type for every kind of shop."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from shopsched.errors import InputError, count_of, quote, suggest
from shopsched.model.columns import Columns, Operation, check_size, columns_of
from shopsched.model.details import OWNERS, checked_details
from shopsched.model.units import Time, exact, in_ticks, to_units

Integers = NDArray[np.int64]

PROBLEMS = {
    "jsp": "job shop",
    "pfsp": "permutation flow shop",
    "fjsp": "flexible job shop",
    "maofjsp": "many-objective flexible job shop",
}

MAX_MACHINES = 100_000
# Kernels keep times in 32 bits, and no schedule they build is longer than all work end to end.
MAX_TOTAL_DURATION = 2_000_000_000


@dataclass(frozen=True, eq=False)
class Instance:
    """Jobs are chains of operations, each with one or more (machine, duration) choices.

    Operations are numbered job by job. Job j owns operations `job_offsets[j]` up to
    `job_offsets[j + 1]`; `choice_offsets` gives each operation its choices in the same way.
    `choice_durations` are in ticks, `time_scale` to a unit; all other times are in units.
    Make one with `shopsched.load` or `Instance.from_jobs`.
    """

    name: str
    problem: str
    machines: int
    job_offsets: Integers = field(repr=False)
    choice_offsets: Integers = field(repr=False)
    choice_machines: Integers = field(repr=False)
    choice_durations: Integers = field(repr=False)
    time_scale: int = field(default=1, repr=False)
    job_names: tuple[str, ...] | None = field(default=None, repr=False)
    machine_names: tuple[str, ...] | None = field(default=None, repr=False)
    due_dates: tuple[Time | None, ...] | None = field(default=None, repr=False)
    processing_power: tuple[float, ...] | None = field(default=None, repr=False)
    idle_power: tuple[float, ...] | None = field(default=None, repr=False)
    source: str = field(default="built in Python", repr=False)
    # A problem that the user asked for is never exchanged to suit an algorithm.
    problem_is_fixed: bool = field(default=False, repr=False)
    known_as: str | None = None
    lower_bound: Time | None = None
    best_known: Time | None = None

    @classmethod
    def from_jobs(
        cls,
        jobs: Iterable[Iterable[Operation]],
        *,
        name: str = "shop",
        machines: int | None = None,
        job_names: Iterable[str] | None = None,
        machine_names: Iterable[str] | None = None,
        due_dates: Iterable[float | None] | None = None,
        processing_power: Iterable[float] | None = None,
        idle_power: Iterable[float] | None = None,
    ) -> Self:
        """Build from jobs whose operations are `(machine, duration)` or `{machine: duration}`.

        Machines count from 0. `machines` declares how many there are, if some stay unused.
        """
        return cls._from_columns(
            columns_of(jobs),
            name=name,
            machines=machines,
            job_names=job_names,
            machine_names=machine_names,
            due_dates=due_dates,
            processing_power=processing_power,
            idle_power=idle_power,
        )

    @classmethod
    def _from_columns(
        cls, columns: Columns, *, name: str, machines: int | None, **details: Any
    ) -> Self:
        check_size(len(columns.widths), len(columns.machines))
        needed = max(columns.machines) + 1
        declared = needed if machines is None else exact(machines)
        if not isinstance(declared, int) or declared < needed:
            raise InputError(f"machines is {quote(machines)}, but the jobs use {needed}")
        if declared > MAX_MACHINES:
            raise InputError(f"a shop can have at most {MAX_MACHINES:,} machines")
        ticks, scale = in_ticks(columns.durations)
        if sum(ticks) > MAX_TOTAL_DURATION:
            remedy = "use a coarser unit" if scale == 1 else "round them to fewer decimals"
            raise InputError(
                f"the durations add up to more than {MAX_TOTAL_DURATION // scale:,}; {remedy}"
            )
        instance = cls(
            name=name,
            problem="fjsp",
            machines=declared,
            job_offsets=_frozen(np.cumsum([0, *columns.lengths])),
            choice_offsets=_frozen(np.cumsum([0, *columns.widths])),
            choice_machines=_frozen(columns.machines),
            choice_durations=_frozen(ticks),
            time_scale=scale,
            **checked_details(details, len(columns.lengths), declared),
        )
        narrowest = next(p for p in ("pfsp", "jsp", "fjsp") if instance.obstacle_to(p) is None)
        return replace(instance, problem=narrowest)

    def __str__(self) -> str:
        alias = f" (known as {self.known_as})" * (self.known_as not in (None, self.name))
        size = f"{count_of(self.jobs, 'job')}, {count_of(self.machines, 'machine')}"
        return f"{self.name}{alias}: {PROBLEMS[self.problem]}, {size}"

    @property
    def jobs(self) -> int:
        return len(self.job_offsets) - 1

    @property
    def operations(self) -> int:
        return len(self.choice_offsets) - 1

    @property
    def total_min_time(self) -> Time:
        """The sum of each operation's shortest duration."""
        return self.to_units(int(self.shortest_durations().sum()))

    def to_units(self, ticks: int) -> Time:
        return to_units(ticks, self.time_scale)

    def durations(self) -> NDArray[Any]:
        """Each choice's duration, in units."""
        ticks = self.choice_durations
        return ticks if self.time_scale == 1 else ticks / self.time_scale

    def details(self) -> dict[str, Any]:
        """The names, due dates and power that it has."""
        return {name: values for name in OWNERS if (values := getattr(self, name)) is not None}

    def shortest_durations(self) -> Integers:
        return np.minimum.reduceat(self.choice_durations, self.choice_offsets[:-1])

    def to_jobs(self) -> list[list[dict[int, Any]]]:
        """The jobs as `from_jobs` takes them, each operation as `{machine: duration}`."""
        pairs = list(zip(self.choice_machines.tolist(), self.durations().tolist(), strict=True))
        operations = [dict(pairs[span]) for span in _spans(self.choice_offsets)]
        return [operations[span] for span in _spans(self.job_offsets)]

    def operation_jobs(self) -> Integers:
        """The job of each operation."""
        return np.repeat(np.arange(self.jobs), np.diff(self.job_offsets))

    def choice_operations(self) -> Integers:
        """The operation of each choice."""
        return np.repeat(np.arange(self.operations), np.diff(self.choice_offsets))

    def obstacle_to(self, problem: str) -> str | None:
        """Why the data cannot be taken as `problem`, or None if it can."""
        check_problem(problem)
        if problem in ("jsp", "pfsp") and len(self.choice_machines) > self.operations:
            return "some of its operations have a choice of machines"
        if problem == "pfsp" and not self._has_one_route():
            return "its jobs do not all take the same route, once through each machine"
        return None

    def _has_one_route(self) -> bool:
        lengths = np.diff(self.job_offsets)
        if (lengths != lengths[0]).any():
            return False
        routes = self.choice_machines.reshape(self.jobs, -1)
        return bool((routes == routes[0]).all()) and len(set(routes[0].tolist())) == lengths[0]


def instance_from(columns: Columns, machines: int | None, source: str, **details: Any) -> Instance:
    """For readers, which have checked each value. The instance is left nameless."""
    instance = Instance._from_columns(columns, name="", machines=machines, **details)
    return replace(instance, source=source)


def check_problem(problem: str) -> str:
    if problem not in PROBLEMS:
        raise InputError(f"unknown problem {quote(problem)}.{suggest(str(problem), PROBLEMS)}")
    return problem


def _frozen(values: Any) -> Integers:
    array = np.array(values, np.int64)
    array.flags.writeable = False
    return array


def _spans(offsets: Integers) -> Iterable[slice]:
    return map(slice, offsets[:-1].tolist(), offsets[1:].tolist())
