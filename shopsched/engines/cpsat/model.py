"""The usual interval model of a shop, with a circuit for each machine that has changeovers."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, combinations
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from shopsched.engines.cpsat.hours import Hours
from shopsched.engines.cpsat.objectives import add_objective
from shopsched.model.changeovers import NO_FAMILY, Changeovers
from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule


class _Visit(NamedTuple):
    """An operation on one of its machines. `open_start` counts that machine's open time."""

    operation: int
    is_chosen: Any
    open_start: Any
    work: int


class ShopModel:
    def __init__(self, instance: Instance, hours: list[Hours], horizon: int) -> None:
        self.model = cp_model.CpModel()
        self.objectives: list[Any] = []
        self._instance, self._hours, self._horizon = instance, hours, horizon
        self._starts: list[Any] = []
        self._ends: list[Any] = []
        self._lengths: list[Any] = []
        self._is_chosen: list[Any] = []
        self._is_before: dict[tuple[int, int], Any] = {}
        self._visits: dict[int, list[_Visit]] = defaultdict(list)

    def build(self) -> Iterator[None]:
        """Yields often, so that a caller who is out of time can give up."""
        instance, jobs = self._instance, self._instance.job_terms()
        releases = jobs.release.clip(0).astype(np.int64)[instance.operation_jobs()].tolist()
        for choices, release in zip(chain(*instance.to_jobs()), releases, strict=True):
            self._add_operation(choices, release)
            yield
        lags = instance.operation_lags().astype(np.int64).tolist()
        for earlier, later in np.transpose(instance.arcs()).tolist():
            self.model.add(self._ends[earlier] + lags[earlier] <= self._starts[later])
        for machine, visits in self._visits.items():
            self._keep_apart(visits, self._hours[machine])
            if instance.changeovers:
                yield from self._add_changeovers(instance.changeovers, machine, visits)
        if instance.problem == "pfsp":
            yield from self._keep_one_job_order()
        ends = self._completions()
        self.objectives = [
            add_objective(self.model, name, ends, jobs, self._horizon)
            for name in instance.objectives
        ]

    def hint(self, schedule: Schedule) -> None:
        rows = np.lexsort((schedule.operation, schedule.job))
        starts, ends = schedule.start[rows], schedule.end[rows]
        machines = schedule.machine[rows][self._instance.choice_operations()]
        values = [
            *zip(self._starts, starts.tolist(), strict=True),
            *zip(self._ends, ends.tolist(), strict=True),
            *zip(self._lengths, (ends - starts).tolist(), strict=True),
            *zip(
                self._is_chosen, (machines == self._instance.choice_machines).tolist(), strict=True
            ),
        ]
        if self._instance.is_classic:
            values.append((self.objectives[0], schedule.makespan))
        middles = np.add.reduceat(starts + ends, self._instance.job_offsets[:-1]).tolist()
        values += [(flag, middles[a] <= middles[b]) for (a, b), flag in self._is_before.items()]
        self.model.clear_hints()
        for variable, value in values:
            if isinstance(variable, cp_model.IntVar):
                self.model.add_hint(variable, int(value))

    def schedule(self, value_of: Callable[[Any], int]) -> Schedule:
        starts, ends = (
            np.array(list(map(value_of, times)), np.int64) for times in (self._starts, self._ends)
        )
        choices = np.flatnonzero([flag is True or value_of(flag) for flag in self._is_chosen])
        return replace(Schedule.from_starts(self._instance, starts, choices), end=ends)

    def _add_operation(self, choices: dict[int, int], release: int) -> None:
        model, operation = self.model, len(self._starts)
        start, end = (model.new_int_var(release, self._horizon, "") for _ in range(2))
        self._starts.append(start)
        self._ends.append(end)
        flags = [True] if len(choices) == 1 else [model.new_bool_var("") for _ in choices]
        self._is_chosen += flags
        model.add_exactly_one(flags)
        if all(self._hours[machine].is_always_open for machine in choices):
            self._lengths.append(self._chosen_duration(list(choices.values()), flags))
            open_starts = [start] * len(choices)
        else:
            self._lengths.append(model.new_int_var(min(choices.values()), self._horizon, ""))
            open_starts = [
                self._open_start(operation, self._hours[machine], work, flag)
                for (machine, work), flag in zip(choices.items(), flags, strict=True)
            ]
        model.add(end == start + self._lengths[-1])
        for (machine, work), flag, begin in zip(choices.items(), flags, open_starts, strict=True):
            self._visits[machine].append(_Visit(operation, flag, begin, work))

    def _chosen_duration(self, durations: list[int], flags: list[Any]) -> Any:
        if len(set(durations)) == 1:
            return durations[0]
        # CP-SAT finds far shorter schedules with this variable than with a sum over the flags.
        chosen = self.model.new_int_var_from_domain(cp_model.Domain.from_values(durations), "")
        for duration, flag in zip(durations, flags, strict=True):
            self.model.add(chosen == duration).only_enforce_if(flag)
        return chosen

    def _open_start(self, operation: int, hours: Hours, work: int, is_chosen: Any) -> Any:
        """Work begins and ends with an open tick. An operation without any only touches one."""
        model, start, end = self.model, self._starts[operation], self._ends[operation]
        open_start = model.new_int_var(0, self._horizon, "")
        first, rank = hours.add_open_tick(model)
        if hours.is_always_open:
            rules = [start == open_start, end == start + work]
        elif work:
            last, last_rank = hours.add_open_tick(model)
            rules = [start == first, open_start == rank]
            rules += [end == last + 1, last_rank + 1 == rank + work]
        else:
            follows = model.new_bool_var("")
            rules = [start == first + follows, open_start == rank + follows, end == start]
        for rule in rules:
            model.add(rule).only_enforce_if(is_chosen)
        return open_start

    def _keep_apart(self, visits: list[_Visit], hours: Hours) -> None:
        model = self.model
        model.add_no_overlap(
            model.new_optional_fixed_size_interval_var(begin, work, is_chosen, "")
            for _, is_chosen, begin, work in visits
        )
        if not hours.is_always_open:
            # Open time alone would let an operation without work stand within another's pause.
            model.add_no_overlap(
                model.new_optional_interval_var(
                    self._starts[at], self._lengths[at], self._ends[at], is_chosen, ""
                )
                for at, is_chosen, _, _ in visits
            )

    def _add_changeovers(
        self, table: Changeovers, machine: int, visits: list[_Visit]
    ) -> Iterator[None]:
        """Only neighbours need one, so they need not obey the triangle inequality."""
        names, model = self._instance.operation_families(), self.model
        families = table.numbers_of(names[visit.operation] for visit in visits)

        def after(family: int) -> list[int]:
            keys = (np.full(len(visits), key) for key in (machine, family))
            return list(map(int, table.between(next(keys), next(keys), families)))

        if not any(any(after(family)) for family in {NO_FAMILY, *families.tolist()}):
            return
        # Node 0 is the machine at rest. An unused machine, or an operation elsewhere, is a loop.
        arcs = [(0, 0, model.new_bool_var(""))]
        for node, (visit, first) in enumerate(zip(visits, after(NO_FAMILY), strict=True), start=1):
            is_first = model.new_bool_var("")
            model.add(visit.open_start >= first).only_enforce_if(is_first)
            model.add_implication(visit.is_chosen, ~arcs[0][2])
            arcs += [(0, node, is_first), (node, 0, model.new_bool_var(""))]
            arcs += [] if visit.is_chosen is True else [(node, node, ~visit.is_chosen)]
            for next_node, changeover in enumerate(after(families[node - 1]), start=1):
                if next_node != node:
                    arcs.append(
                        (node, next_node, self._follows(visit, visits[next_node - 1], changeover))
                    )
            yield
        model.add_circuit(arcs)

    def _follows(self, one: _Visit, other: _Visit, changeover: int) -> Any:
        model, flag = self.model, self.model.new_bool_var("")
        model.add(one.open_start + one.work + changeover <= other.open_start).only_enforce_if(flag)
        if not (one.work or other.work or changeover):
            # Both ends of a pause have the same open time.
            start, next_start = self._starts[one.operation], self._starts[other.operation]
            model.add(start <= next_start).only_enforce_if(flag)
        return flag

    def _keep_one_job_order(self) -> Iterator[None]:
        stages = self._instance.operations // self._instance.jobs
        for one, other in combinations(range(self._instance.jobs), 2):
            flag = self._is_before[one, other] = self.model.new_bool_var("")
            for stage in range(stages):
                ours, theirs = one * stages + stage, other * stages + stage
                self.model.add(self._ends[ours] <= self._starts[theirs]).only_enforce_if(flag)
                self.model.add(self._ends[theirs] <= self._starts[ours]).only_enforce_if(~flag)
            yield

    def _completions(self) -> list[Any]:
        """For each job, a variable that is at least its last end."""
        (earlier, later), job_of = self._instance.arcs(), self._instance.operation_jobs()
        is_last = np.ones(len(job_of), np.bool_)
        is_last[earlier[job_of[earlier] == job_of[later]]] = False
        lasts = defaultdict(list)
        for operation in np.flatnonzero(is_last).tolist():
            lasts[job_of[operation]].append(self._ends[operation])
        return [ends[0] if len(ends) == 1 else self._latest(ends) for ends in lasts.values()]

    def _latest(self, ends: list[Any]) -> Any:
        latest = self.model.new_int_var(0, self._horizon, "")
        self.model.add_max_equality(latest, ends)
        return latest
