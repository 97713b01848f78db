"""One type for every kind of shop."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property
from itertools import chain, compress
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from shopsched.errors import InputError, count_of, quote, suggest
from shopsched.model.changeovers import Changeovers
from shopsched.model.clock import Clock
from shopsched.model.columns import Columns, Operation, check_size, columns_of
from shopsched.model.details import OWNERS
from shopsched.model.objectives import MAKESPAN, Jobs, names_in
from shopsched.model.precedence import Arcs, Predecessors, arcs_of, refuse_cycle
from shopsched.model.rules import LABELS, RULES, Span, checked_shop_data
from shopsched.model.units import Integers, Time, exact, in_ticks, to_units

PROBLEMS = {
    "jsp": "job shop",
    "pfsp": "permutation flow shop",
    "fjsp": "flexible job shop",
    "maofjsp": "many-objective flexible job shop",
}

FEATURES = ("releases", "lags", "precedence graphs", "changeovers", "shifts", "downtime")
WORK_UNDER_WAY = "work under way"

Moment = float | date | str

MAX_MACHINES = 100_000
# Kernels keep times in 32 bits, and no schedule they build is longer than all work end to end.
MAX_TOTAL_DURATION = 2_000_000_000


class Started(NamedTuple):
    """An operation, by its number in the whole shop, that keeps its place."""

    operation: int
    machine: int
    start: Time
    end: Time


@dataclass(frozen=True, eq=False)
class Instance:
    """Jobs are lists of operations, each with one or more (machine, duration) choices.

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
    releases: tuple[Time, ...] | None = field(default=None, repr=False)
    weights: tuple[float, ...] | None = field(default=None, repr=False)
    after_jobs: tuple[tuple[int, ...], ...] | None = field(default=None, repr=False)
    machine_groups: tuple[str | None, ...] | None = field(default=None, repr=False)
    steps: tuple[tuple[str, ...], ...] | None = field(default=None, repr=False)
    lags: tuple[tuple[Time, ...], ...] | None = field(default=None, repr=False)
    families: tuple[tuple[str, ...], ...] | None = field(default=None, repr=False)
    after: tuple[Predecessors | None, ...] | None = field(default=None, repr=False)
    changeovers: Changeovers | None = field(default=None, repr=False)
    shifts: tuple[Span, ...] | None = field(default=None, repr=False)
    shift_period: Time | None = field(default=None, repr=False)
    downtime: tuple[Span, ...] | None = field(default=None, repr=False)
    unit: str | None = field(default=None, repr=False)
    start: datetime | None = field(default=None, repr=False)
    # What its file holds that no schedule takes account of, and the role that each heading got.
    ignored: tuple[str, ...] = field(default=(), repr=False)
    roles: tuple[tuple[str, str], ...] = field(default=(), repr=False)
    # For planning again: nothing starts before `now` but what has `started`, listed by start.
    now: Time | None = field(default=None, repr=False)
    started: tuple[Started, ...] = field(default=(), repr=False)
    # A machine, the operation that it is being set up for, and the part of that which is done.
    changeovers_begun: tuple[tuple[int, int, Time], ...] = field(default=(), repr=False)
    objective: str = field(default=MAKESPAN, repr=False)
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
        due_dates: Iterable[Moment | None] | None = None,
        processing_power: Iterable[float] | None = None,
        idle_power: Iterable[float] | None = None,
        releases: Iterable[Moment | None] | None = None,
        weights: Iterable[float] | None = None,
        after_jobs: Iterable[Iterable[int]] | None = None,
        machine_groups: Iterable[str | None] | None = None,
        steps: Iterable[Iterable[str]] | None = None,
        lags: Iterable[Iterable[float]] | None = None,
        families: Iterable[Iterable[str]] | None = None,
        after: Iterable[Iterable[Iterable[int]] | None] | None = None,
        changeovers: Iterable[tuple[int | None, str | None, str, float]] | None = None,
        shifts: Iterable[tuple[Any, ...]] | None = None,
        shift_period: float | None = None,
        downtime: Iterable[tuple[int | None, Moment, Moment]] | None = None,
        unit: str | None = None,
        start: date | str | None = None,
    ) -> Self:
        """Build from jobs whose operations are `(machine, duration)` or `{machine: duration}`.

        Machines count from 0. `machines` declares how many there are, if some stay unused.
        `steps`, `lags`, `families` and `after` have a list for each job, with an item for each of
        its operations. A shift is `(machine, "Mon-Fri", "06:00", "14:00")`; the machine None
        stands for all. Dates and weekdays need `start` and `unit`.
        """
        arguments = locals()
        details = {key: arguments[key] for key in (*OWNERS, *RULES, *LABELS)}
        return cls._from_columns(columns_of(jobs), name=name, machines=machines, **details)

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
            **checked_shop_data(details, columns.lengths, declared),
        )
        instance._refuse_cycles()
        # Only a bare table of times suggests one job order.
        problems = ("jsp", "fjsp") if instance.features() else ("pfsp", "jsp", "fjsp")
        narrowest = next(problem for problem in problems if instance.obstacle_to(problem) is None)
        return replace(instance, problem=narrowest)

    def _refuse_cycles(self) -> None:
        refuse_cycle("after_jobs", self.after_jobs or (), self.job_names or range(self.jobs))
        for job, predecessors in enumerate(self.after or ()):
            if predecessors:
                steps = self.steps[job] if self.steps else range(len(predecessors))
                refuse_cycle("after", predecessors, steps, job)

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
        """What it has besides its durations, as `from_jobs` takes it, but without `LABELS`."""
        given = ((name, getattr(self, name)) for name in (*OWNERS, *RULES))
        return {name: values for name, values in given if values is not None}

    def features(self) -> tuple[str, ...]:
        """The constraints that it has beyond a benchmark's."""
        return self._features

    @cached_property
    def _features(self) -> tuple[str, ...]:
        has = (
            max(self.releases or [0]) > 0,
            any(map(any, self.lags or ())),
            self._has_graph(),
            self.changeovers,
            self.shifts,
            self.downtime,
        )
        return (*compress(FEATURES, has), *[WORK_UNDER_WAY] * (self.now is not None))

    @property
    def objectives(self) -> tuple[str, ...]:
        """The objective, and the one that breaks its ties if there is one."""
        return names_in(self.objective)

    @property
    def is_classic(self) -> bool:
        """Whether it asks for no more than a benchmark's least makespan."""
        return self.objective == MAKESPAN and not self.features()

    @property
    def clock(self) -> Clock | None:
        return Clock(self.start, self.unit) if self.start and self.unit else None

    def job_terms(self) -> Jobs:
        due = np.array(self.due_dates or [np.inf] * self.jobs, np.float64)
        return Jobs(
            release=np.array(self.releases or np.zeros(self.jobs), np.float64),
            due=np.where(np.isnan(due), np.inf, due),
            weight=np.array(self.weights or np.ones(self.jobs), np.float64),
        )

    def arcs(self) -> Arcs:
        return arcs_of(self.job_offsets, self.after, self.after_jobs)

    def operation_lags(self) -> NDArray[np.float64]:
        return np.array(
            [*chain(*self.lags)] if self.lags else np.zeros(self.operations), np.float64
        )

    def operation_steps(self) -> list[str]:
        """The user's labels, or else each job's count from 1."""
        lengths = np.diff(self.job_offsets).tolist()
        return list(chain.from_iterable(self.steps or (map(str, range(1, n + 1)) for n in lengths)))

    def operation_families(self) -> list[str]:
        """Without `families`, each job is a family, under its name or number."""
        if self.families:
            return list(chain.from_iterable(self.families))
        names = self.job_names or tuple(map(str, range(self.jobs)))
        return [names[job] for job in self.operation_jobs().tolist()]

    @cached_property
    def family_numbers(self) -> Integers:
        """By operation, as its changeovers number them."""
        table = self.changeovers
        return _frozen(
            table.numbers_of(self.operation_families()) if table else [0] * self.operations
        )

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
        if problem == "pfsp" and self._has_graph():
            return "some of its operations wait for others than their job's previous step"
        if problem == "pfsp" and not self._has_one_route():
            return "its jobs do not all take the same route, once through each machine"
        return None

    def _has_graph(self) -> bool:
        return any(self.after_jobs or ()) or any(
            list(earlier) != [step - 1] * (step > 0)
            for predecessors in self.after or ()
            for step, earlier in enumerate(predecessors or ())
        )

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
