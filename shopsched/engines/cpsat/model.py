"""The usual interval model of a shop, with a circuit for each machine that has changeovers."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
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
    """An operation on one of its machines."""

    operation: int
    is_chosen: Any
    interval: Any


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
            self.model.add_no_overlap(visit.interval for visit in visits)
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
        lengths = [
            self._hours[machine].add_length(model, work, start, flag, is_work=True)
            for (machine, work), flag in zip(choices.items(), flags, strict=True)
        ]
        self._lengths.append(self._chosen_length(lengths, flags))
        model.add(end == start + self._lengths[-1])
        for machine, length, flag in zip(choices, lengths, flags, strict=True):
            stop = start + length if isinstance(length, int) else end
            interval = model.new_optional_interval_var(start, length, stop, flag, "")
            self._visits[machine].append(_Visit(operation, flag, interval))

    def _chosen_length(self, lengths: list[Any], flags: list[Any]) -> Any:
        are_fixed = all(isinstance(length, int) for length in lengths)
        if len(set(lengths) if are_fixed else lengths) == 1:
            return lengths[0]
        # CP-SAT finds far shorter schedules with this variable than with a sum over the flags.
        domain = (
            cp_model.Domain.from_values(lengths) if are_fixed else cp_model.Domain(0, self._horizon)
        )
        chosen = self.model.new_int_var_from_domain(domain, "")
        for length, flag in zip(lengths, flags, strict=True):
            self.model.add(chosen == length).only_enforce_if(flag)
        return chosen

    def _add_changeovers(
        self, table: Changeovers, machine: int, visits: list[_Visit]
    ) -> Iterator[None]:
        """Only neighbours need one, so they need not obey the triangle inequality."""
        model = self.model
        families = self._instance.family_numbers[[visit.operation for visit in visits]]

        def after(family: int) -> list[int]:
            keys = (np.full(len(visits), key) for key in (machine, family))
            return list(map(int, table.between(next(keys), next(keys), families)))

        if not any(any(after(family)) for family in {NO_FAMILY, *families.tolist()}):
            return
        hours, starts = self._hours[machine], [self._starts[visit.operation] for visit in visits]
        # Node 0 is the machine at rest. An unused machine, or an operation elsewhere, is a loop.
        arcs = [(0, 0, is_unused := model.new_bool_var(""))]
        for node, (visit, first) in enumerate(zip(visits, after(NO_FAMILY), strict=True), start=1):
            model.add_implication(visit.is_chosen, ~is_unused)
            arcs += [(0, node, self._flag_for(starts[node - 1] >= hours.end_of(first, 0)))]
            arcs += [(node, 0, model.new_bool_var(""))]
            arcs += [] if visit.is_chosen is True else [(node, node, ~visit.is_chosen)]
            ready = cache(partial(self._ready_after, visit, hours))
            arcs += [
                (node, other, self._flag_for(starts[other - 1] >= ready(changeover)))
                for other, changeover in enumerate(after(families[node - 1]), start=1)
                if other != node
            ]
            yield
        model.add_circuit(arcs)

    def _ready_after(self, visit: _Visit, hours: Hours, changeover: int) -> Any:
        end = self._ends[visit.operation]
        if not changeover:
            return end
        return end + hours.add_length(self.model, changeover, end, visit.is_chosen, is_work=False)

    def _flag_for(self, condition: Any) -> Any:
        flag = self.model.new_bool_var("")
        self.model.add(condition).only_enforce_if(flag)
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
