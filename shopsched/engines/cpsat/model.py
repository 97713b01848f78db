"""The usual interval model of a shop."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import combinations, pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule


class ShopModel:
    def __init__(self, instance: Instance, horizon: int) -> None:
        self.model = cp_model.CpModel()
        self._instance, self._horizon = instance, horizon
        self._makespan = self.model.new_int_var(0, horizon, "")
        self._starts: list[Any] = []
        self._ends: list[Any] = []
        self._durations: list[Any] = []
        self._is_chosen: list[Any] = []
        self._is_before: dict[tuple[int, int], Any] = {}
        self._on_machine: dict[int, list[Any]] = defaultdict(list)

    def build(self) -> Iterator[None]:
        """Yields often, so that a caller who is out of time can give up."""
        for job in self._instance.to_jobs():
            first = len(self._starts)
            for choices in job:
                self._add_operation(choices)
            for earlier, later in pairwise(range(first, len(self._starts))):
                self.model.add(self._ends[earlier] <= self._starts[later])
            self.model.add(self._ends[-1] <= self._makespan)
            yield
        for intervals in self._on_machine.values():
            self.model.add_no_overlap(intervals)
        if self._instance.problem == "pfsp":
            yield from self._keep_one_job_order()
        self.model.minimize(self._makespan)

    def hint(self, schedule: Schedule) -> None:
        rows = np.lexsort((schedule.operation, schedule.job))
        starts, ends = schedule.start[rows], schedule.end[rows]
        machines = schedule.machine[rows][self._instance.choice_operations()]
        values = [
            (self._makespan, schedule.makespan),
            *zip(self._starts, starts.tolist(), strict=True),
            *zip(self._ends, ends.tolist(), strict=True),
            *zip(self._durations, (ends - starts).tolist(), strict=True),
            *zip(
                self._is_chosen, (machines == self._instance.choice_machines).tolist(), strict=True
            ),
        ]
        middles = np.add.reduceat(starts + ends, self._instance.job_offsets[:-1]).tolist()
        values += [(flag, middles[a] <= middles[b]) for (a, b), flag in self._is_before.items()]
        for variable, value in values:
            if isinstance(variable, cp_model.IntVar):
                self.model.add_hint(variable, int(value))

    def schedule(self, value_of: Callable[[Any], int]) -> Schedule:
        starts = np.array(list(map(value_of, self._starts)), np.int64)
        choices = np.flatnonzero([flag is True or value_of(flag) for flag in self._is_chosen])
        return Schedule.from_starts(self._instance, starts, choices)

    def _add_operation(self, choices: dict[int, int]) -> None:
        model = self.model
        start, end = (model.new_int_var(0, self._horizon, "") for _ in range(2))
        self._starts.append(start)
        self._ends.append(end)
        flags = [True] if len(choices) == 1 else [model.new_bool_var("") for _ in choices]
        self._is_chosen += flags
        model.add_exactly_one(flags)
        self._durations.append(self._chosen_duration(list(choices.values()), flags))
        model.add(end == start + self._durations[-1])
        for (machine, duration), flag in zip(choices.items(), flags, strict=True):
            interval = model.new_optional_fixed_size_interval_var(start, duration, flag, "")
            self._on_machine[machine].append(interval)

    def _chosen_duration(self, durations: list[int], flags: list[Any]) -> Any:
        if len(set(durations)) == 1:
            return durations[0]
        # CP-SAT finds far shorter schedules with this variable than with a sum over the flags.
        chosen = self.model.new_int_var_from_domain(cp_model.Domain.from_values(durations), "")
        for duration, flag in zip(durations, flags, strict=True):
            self.model.add(chosen == duration).only_enforce_if(flag)
        return chosen

    def _keep_one_job_order(self) -> Iterator[None]:
        stages = self._instance.operations // self._instance.jobs
        for one, other in combinations(range(self._instance.jobs), 2):
            flag = self._is_before[one, other] = self.model.new_bool_var("")
            for stage in range(stages):
                ours, theirs = one * stages + stage, other * stages + stage
                self.model.add(self._ends[ours] <= self._starts[theirs]).only_enforce_if(flag)
                self.model.add(self._ends[theirs] <= self._starts[ours]).only_enforce_if(~flag)
            yield
