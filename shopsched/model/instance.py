"""One type for every kind of shop."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import accumulate
from numbers import Integral
from typing import Self

import numpy as np
from numpy.typing import NDArray

from shopsched.errors import InputError, count_of, quote, suggest

Integers = NDArray[np.int64]
Choice = tuple[int, int]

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
    Make one with `shopsched.load` or `Instance.from_jobs`.
    """

    name: str
    problem: str
    machines: int
    job_offsets: Integers = field(repr=False)
    choice_offsets: Integers = field(repr=False)
    choice_machines: Integers = field(repr=False)
    choice_durations: Integers = field(repr=False)
    source: str = field(default="built in Python", repr=False)
    # A problem that the user asked for is never exchanged to suit an algorithm.
    problem_is_fixed: bool = field(default=False, repr=False)
    known_as: str | None = None
    lower_bound: int | None = None
    best_known: int | None = None

    @classmethod
    def from_jobs(
        cls,
        jobs: Iterable[Iterable[Choice | Mapping[int, int]]],
        *,
        name: str = "shop",
        machines: int | None = None,
    ) -> Self:
        """Build from jobs whose operations are `(machine, duration)` or `{machine: duration}`.

        Machines count from 0. `machines` declares how many there are, if some stay unused.
        """
        lengths, widths, choices = _flatten(jobs)
        needed = max(machine for machine, _ in choices) + 1
        if machines is not None and not (_is_count(machines) and machines >= needed):
            raise InputError(f"machines is {quote(machines)}, but the jobs use {needed}")
        if (machines or needed) > MAX_MACHINES:
            raise InputError(f"a shop can have at most {MAX_MACHINES:,} machines")
        if sum(duration for _, duration in choices) > MAX_TOTAL_DURATION:
            raise InputError(
                f"the durations add up to more than {MAX_TOTAL_DURATION:,}; use a coarser unit"
            )
        instance = cls(
            name=name,
            problem="fjsp",
            machines=int(machines or needed),
            job_offsets=_frozen(accumulate(lengths, initial=0)),
            choice_offsets=_frozen(accumulate(widths, initial=0)),
            choice_machines=_frozen(machine for machine, _ in choices),
            choice_durations=_frozen(duration for _, duration in choices),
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
    def total_min_time(self) -> int:
        """The sum of each operation's shortest duration."""
        return int(self.shortest_durations().sum())

    def shortest_durations(self) -> Integers:
        return np.minimum.reduceat(self.choice_durations, self.choice_offsets[:-1])

    def to_jobs(self) -> list[list[dict[int, int]]]:
        """The jobs as `from_jobs` takes them, each operation as `{machine: duration}`."""
        pairs = list(
            zip(self.choice_machines.tolist(), self.choice_durations.tolist(), strict=True)
        )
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


def check_problem(problem: str) -> str:
    if problem not in PROBLEMS:
        raise InputError(f"unknown problem {quote(problem)}.{suggest(str(problem), PROBLEMS)}")
    return problem


def _flatten(
    jobs: Iterable[Iterable[Choice | Mapping[int, int]]],
) -> tuple[list[int], list[int], list[Choice]]:
    """The operations of each job, the choices of each operation, and all choices in a row."""
    lengths: list[int] = []
    widths: list[int] = []
    choices: list[Choice] = []
    for job, operations in enumerate(jobs):
        first = len(widths)
        for operation in operations if isinstance(operations, Iterable) else ():
            options = _choices_of(operation)
            if not options:
                raise InputError(
                    f"job {job}, operation {len(widths) - first}: expected (machine, duration) "
                    "or {machine: duration}, in whole numbers from 0"
                )
            widths.append(len(options))
            choices += options
        if len(widths) == first:
            raise InputError(f"job {job} has no operations")
        lengths.append(len(widths) - first)
    if not lengths:
        raise InputError("a shop needs at least one job")
    return lengths, widths, choices


def _choices_of(operation: Choice | Mapping[int, int]) -> list[Choice]:
    """Empty unless the operation is well formed."""
    is_pair = type(operation) is tuple or not isinstance(operation, Mapping)
    choices = []
    try:
        for machine, duration in [operation] if is_pair else operation.items():  # type: ignore[union-attr]
            if not (_is_count(machine) and _is_count(duration)):
                return []
            choices.append((int(machine), int(duration)))
    except (TypeError, ValueError):
        return []
    return choices


def _is_count(value: object) -> bool:
    if type(value) is int:
        return value >= 0
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= 0


def _frozen(values: Iterable[int]) -> Integers:
    array = np.fromiter(values, np.int64)
    array.flags.writeable = False
    return array


def _spans(offsets: Integers) -> Iterable[slice]:
    return map(slice, offsets[:-1].tolist(), offsets[1:].tolist())
