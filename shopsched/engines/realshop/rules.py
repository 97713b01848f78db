"""Priority rules for the dispatcher."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from shopsched.engines.realshop.backlog import Rule
from shopsched.engines.realshop.problem import Problem
from shopsched.model.objectives import OBJECTIVES
from shopsched.search.jit import Reals


class Tuning(NamedTuple):
    """Of the apparent tardiness cost. By default the rule of Lee, Bhaskaran and Pinedo (1997).

    Its logarithm is log weight − `own_work` × log duration − `later_work` × log of the job's
    remaining work − slack / (`look_ahead` × mean duration) − changeover / (`setup_scale` × mean
    changeover). Slack allows `lead` times the remaining work. That work counts for more on busy
    machines, by their load to the power `scarcity`, as in the bottleneck dynamics of Morton and
    Pentico (1993). `detour` holds back a choice that is slower than the operation's quickest.
    """

    own_work: float = 1.0
    later_work: float = 0.0
    look_ahead: float = 3.0
    setup_scale: float = 1.0
    lead: float = 1.5
    scarcity: float = 0.0
    detour: float = 0.0
    weight: float = 1.0


class Rules:
    def __init__(self, problem: Problem) -> None:
        self._problem, instance = problem, problem.instance
        self._owner, self._job = instance.choice_operations(), instance.operation_jobs()
        self._work = instance.shortest_durations().astype(np.float64)
        self._mean_work = float(self._work.mean()) or 1.0
        self._duration = instance.choice_durations.astype(np.float64)
        self._time_left = problem.remaining(problem.elapsed + instance.operation_lags())
        given = instance.changeovers
        setups = given.duration[given.duration > 0] if given else np.zeros(0)
        self._mean_setup = float(setups.mean()) if len(setups) else 1.0

    def plain(self, name: str) -> Rule:
        if name == "atc":
            return self.apparent_cost(Tuning())
        remaining, due = self._problem.remaining, self._due(self._problem.jobs.due)
        urgency = {
            "spt": lambda: -self._duration,
            "lpt": lambda: self._duration,
            "mwkr": lambda: remaining(self._work)[self._owner],
            "mopnr": lambda: remaining(np.ones(len(due)))[self._owner],
            "fifo": lambda: 0 * self._duration,
            "edd": lambda: -due[self._owner],
            "slack": lambda: (self._time_left - due)[self._owner],
        }[name]()
        return Rule(urgency, urgency, 0.0, 0.0)

    def apparent_cost(self, tuning: Tuning) -> Rule:
        problem, floor = self._problem, 0.01 * self._mean_work
        kind = OBJECTIVES[problem.instance.objectives[0]]
        due = self._problem.jobs.due if kind.needs_due_dates else np.zeros(len(problem.jobs.due))
        latest = self._due(due) - tuning.lead * self._time_left
        if kind.is_sum:
            priced = problem.remaining(self._work * self._load**tuning.scarcity) + floor
            weight = problem.inherited(problem.jobs.weight[self._job]) + 1e-3
            urgency = tuning.weight * np.log(weight) - tuning.later_work * np.log(priced)
        else:
            # The largest cost falls with the slack, however late a job is.
            urgency, latest = 0 * latest, latest - latest.min() + 2 * problem.makespan
        urgency = urgency[self._owner] - tuning.own_work * np.log(self._duration + floor)
        urgency -= tuning.detour * (self._duration - self._work[self._owner]) / self._mean_work
        rates = (
            1 / (tuning.look_ahead * problem.pace),
            1 / (tuning.setup_scale * self._mean_setup),
        )
        has_slack = kind.needs_due_dates or not kind.is_sum
        return Rule(urgency, latest[self._owner] * has_slack, *rates)

    def _due(self, due: Reals) -> Reals:
        """By operation: the earliest of the jobs that wait for it. None counts as long after."""
        never = max(due[np.isfinite(due)].max(initial=0), 0) + 2 * self._problem.makespan
        return -self._problem.inherited(-due.clip(max=never)[self._job])

    @cached_property
    def _load(self) -> Reals:
        """By operation: of its least busy machine when the first come are served first, up to 1."""
        instance, nodes = self._problem.instance, self._problem.first_come
        own = nodes[: instance.operations]
        busy = np.bincount(own["machine"], own["duration"] + own["setup"], instance.machines)[
            : instance.machines
        ]
        load = (busy / self._problem.open_shares)[instance.choice_machines]
        return np.asarray(
            np.minimum.reduceat(load, instance.choice_offsets[:-1]) / (load.max() or 1)
        )
