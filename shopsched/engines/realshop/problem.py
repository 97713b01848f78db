"""An instance with its graph: what dispatching and the search both work from."""

from functools import cached_property

import numpy as np

from shopsched.engines.realshop.backlog import Rule
from shopsched.engines.realshop.calendars import new_calendars, open_shares
from shopsched.engines.realshop.dispatcher import dispatched
from shopsched.engines.realshop.goals import LARGEST, Goal, new_goal, value_of
from shopsched.engines.realshop.graph import (
    Nodes,
    Shop,
    build,
    new_graph,
    predecessor_counts,
    schedule_of,
)
from shopsched.engines.realshop.remainder import from_now_on
from shopsched.model.bounds import lower_bound
from shopsched.model.instance import Instance
from shopsched.model.objectives import MAKESPAN
from shopsched.model.schedule import Schedule
from shopsched.model.units import LARGEST_VALUE, Integers
from shopsched.search.jit import Counts, Reals, kernel, signed
from shopsched.search.run import Run, Score

# Shifts are listed for so many times as long as a first-come, first-served schedule takes.
_HORIZON_ROOM = 3
_MOST_FOR_A_BOUND = 2000


class Problem:
    def __init__(self, instance: Instance, least_horizon: int = 0) -> None:
        self.instance, self.jobs = from_now_on(instance), instance.job_terms()
        self._given = instance
        self.goals = [new_goal(name, self.jobs) for name in (*instance.objectives, MAKESPAN)[:2]]
        self.first_come = self._lay_out(least_horizon)
        self.makespan = max(int(self.first_come["end"].max()), 1)

    def _lay_out(self, least: int) -> Nodes:
        instance, nothing = self.instance, np.zeros(len(self.instance.choice_machines))
        spread_work = instance.shortest_durations().sum() // instance.machines
        guess = int(instance.shift_period or 0) + 8 * int(spread_work)
        horizon = _HORIZON_ROOM * max(least, guess + int(self.jobs.release.clip(0).max()))
        while True:
            self.calendars = new_calendars(instance, horizon)
            self.shop, self.empty = new_graph(instance, self.calendars)
            nodes = dispatched(self.shop, self.empty, Rule(nothing, nothing, 0.0, 0.0))
            if (needed := _HORIZON_ROOM * int(nodes["end"].max())) <= self.calendars.horizon:
                return nodes
            horizon = 2 * needed

    @cached_property
    def order(self) -> Integers:
        """Of the nodes, with each after its job's predecessors."""
        nodes, order = self.empty, np.zeros(self.shop.size, np.int64)
        _sort_by_precedence(self.shop, nodes, predecessor_counts(self.shop, nodes), order)
        return order

    @cached_property
    def open_shares(self) -> Reals:
        """By machine."""
        now = int(self.instance.now or 0)
        return open_shares(self.calendars, now, max(self.makespan, now + 1))[:-1]

    def remaining(self, amounts: Reals) -> Reals:
        """For each operation, the largest sum of `amounts` on a way from it to a job's end."""
        sums = np.append(amounts, np.zeros(len(self.empty) - len(amounts)))
        _add_successors(self.shop, self.empty, self.order, sums, True)
        return sums[: len(amounts)]

    def inherited(self, amounts: Reals) -> Reals:
        """For each operation, the largest of the `amounts` of itself and all that wait for it."""
        largest = np.append(amounts, np.full(len(self.empty) - len(amounts), -np.inf))
        _add_successors(self.shop, self.empty, self.order, largest, False)
        return largest[: len(amounts)]

    @cached_property
    def elapsed(self) -> Reals:
        """The clock time that each operation takes, at the least, with its share of closed time."""
        instance = self.instance
        times = instance.choice_durations / self.open_shares[instance.choice_machines]
        return np.asarray(np.minimum.reduceat(times, instance.choice_offsets[:-1]))

    @cached_property
    def pace(self) -> float:
        """The clock time that a usual operation takes."""
        return float(self.elapsed.mean()) or 1.0

    @cached_property
    def least_value(self) -> float:
        """A bound on the first objective, where it is of use and quick to work out."""
        instance = self.instance
        is_quick = instance.operations <= _MOST_FOR_A_BOUND and self.makespan < LARGEST_VALUE
        if is_quick and len(instance.objectives) > 1:
            return lower_bound(self._given, instance.objectives[0])
        return -np.inf if self.goals[0].kind == LARGEST else 0

    def middles(self, nodes: Nodes) -> Reals:
        own = nodes[: self.shop.size]
        return np.asarray(own["end"] - own["duration"] / 2)

    def built(self, times: Reals, choices: Integers) -> Nodes:
        """Each machine takes its operations in order of time, as far as their jobs allow."""
        nodes, times = (
            self.empty.copy(),
            np.append(times, np.full(len(self.empty) - len(times), -np.inf)),
        )
        _delay_to_predecessors(self.shop, nodes, self.order, times)
        order = self.order[times[self.order].argsort(kind="stable")]
        build(self.shop, nodes, order, choices.astype(np.int64))
        return nodes

    def retimed(self, schedule: Schedule, stand_in: Nodes) -> Nodes:
        """Its machines and orders, as early as can be. What it lacks goes as in `stand_in`."""
        instance, numbers = self.instance, schedule.operation_numbers(self.instance)
        times, choices = self.middles(stand_in), stand_in["choice"].copy()
        times[instance.operations :] = -np.inf
        times[numbers], machine = (
            (schedule.start + schedule.end) / 2,
            np.full(instance.operations, -1),
        )
        machine[numbers], owner = schedule.machine, instance.choice_operations()
        taken = np.flatnonzero(instance.choice_machines == machine[owner])
        choices[owner[taken]] = taken
        return self.built(times, choices)

    def score(self, nodes: Nodes) -> Score:
        value, tie = (_value(self.shop, nodes, goal) for goal in self.goals)
        return Score(value, tie * (len(self.instance.objectives) > 1), int(nodes["end"].max()))

    def offer(self, nodes: Nodes, run: Run) -> Score:
        if (score := self.score(nodes)).makespan <= self.calendars.horizon:
            run.offer(score, schedule_of, self.instance, self.shop, nodes)
        return score


@kernel
def _value(shop: Shop, nodes: Nodes, goal: Goal) -> int:
    return value_of(shop, nodes, goal)


@kernel
def _delay_to_predecessors(shop: Shop, nodes: Nodes, order: Counts, times: Reals) -> None:
    for number in order:
        node = nodes[number]
        times[number] = max(times[number], times[node.job_prev])
        for at in range(node.first_in, node.stop_in):
            times[number] = max(times[number], times[shop.links[at].node])


@kernel
def _sort_by_precedence(shop: Shop, nodes: Nodes, waits_for: Counts, order: Counts) -> None:
    count = 0
    for number in range(shop.size):
        if waits_for[number] == 0:
            order[count], count = number, count + 1
    for place in range(shop.size):
        node = nodes[order[place]]
        for at in range(signed(node.first_out) - 1, node.stop_out):
            later = signed(node.job_next) if at < node.first_out else shop.links[at].node
            waits_for[later] -= 1
            if waits_for[later] == 0:
                order[count], count = later, count + 1


@kernel
def _add_successors(shop: Shop, nodes: Nodes, order: Counts, amounts: Reals, is_sum: bool) -> None:
    for place in range(len(order) - 1, -1, -1):
        node, own = nodes[order[place]], amounts[order[place]]
        largest = amounts[node.job_next]
        for at in range(node.first_out, node.stop_out):
            largest = max(largest, amounts[shop.links[at].node])
        amounts[order[place]] = own + largest if is_sum else max(own, largest)
