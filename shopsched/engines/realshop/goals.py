"""Objectives as kernels see them, and the smoother energy that guides the annealing."""

from typing import NamedTuple

import numpy as np

from shopsched.engines.realshop.calendars import FOREVER
from shopsched.engines.realshop.graph import Node, Nodes, Shop
from shopsched.model.objectives import OBJECTIVES, Jobs
from shopsched.search.jit import Counts, inline

# Of the jobs' lateness: the weighted sum above 0, the weight of those above 0, or the largest.
SUM, COUNT, LARGEST = range(3)


class Goal(NamedTuple):
    """Flow time is lateness after the release, and the makespan lateness after 0."""

    kind: int
    weight: Counts
    due: Counts


def new_goal(objective: str, jobs: Jobs) -> Goal:
    given, weight = OBJECTIVES[objective], jobs.weight.astype(np.int64)
    due = given.counts_from(jobs)
    kind = LARGEST if not given.is_sum else SUM if given.is_time else COUNT
    return Goal(
        kind, weight if given.is_sum else 0 * weight + 1, due.clip(max=FOREVER).astype(np.int64)
    )


@inline
def value_of(shop: Shop, nodes: Nodes, goal: Goal) -> int:
    total, largest = 0, -2 * FOREVER
    for job in range(len(shop.last)):
        lateness = nodes[shop.last[job]].end - goal.due[job]
        total += goal.weight[job] * (lateness > 0 if goal.kind == COUNT else max(lateness, 0))
        largest = max(largest, lateness)
    return largest if goal.kind == LARGEST else total


@inline
def aim(shop: Shop, nodes: Nodes, goal: Goal, allowed: int) -> None:
    """Have each job's last node pay for the lateness beyond that which is `allowed`."""
    for job in range(len(shop.last)):
        node = nodes[shop.last[job]]
        node.weight, node.due = goal.weight[job], goal.due[job] + allowed


@inline
def energy_at(node: Node, end: int, saturation: float) -> float:
    """With a `saturation`, any lateness costs about that much, and more lateness a little more."""
    lateness = max(end - node.due, 0)
    if saturation > 0 and lateness > 0:
        return node.weight * saturation * (2 - 1.2 * saturation / (lateness + saturation))  # type: ignore[no-any-return]
    return float(node.weight * lateness)
