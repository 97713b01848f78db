"""How long runs will take: by their time limits, or by timing a moment of those without one."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from shopsched.errors import count_of
from shopsched.experiment.plan import PlannedRun
from shopsched.solver.solving import execute
from shopsched.solver.task import Task

_PROBE_SECONDS = (0.1, 2.0)
_ENOUGH_ITERATIONS = 3


class Estimate(NamedTuple):
    """`each` is a run's seconds by its settings digest; None where they cannot be told."""

    each: dict[str, float | None]
    runs: int
    unknown: int
    workers: int
    seconds: float

    def to_dict(self) -> dict[str, float]:
        return {
            "to_do": self.runs,
            "of_unknown_length": self.unknown,
            "workers": self.workers,
            "seconds": self.seconds,
        }

    def __str__(self) -> str:
        if not self.runs:
            return "Nothing is left to run."
        rest = f", plus {count_of(self.unknown, 'run')} of unknown length" * (self.unknown > 0)
        return (
            f"{count_of(self.runs, 'run')} to do: about {duration_text(self.seconds)} on "
            f"{count_of(self.workers, 'worker')}{rest}, or less if runs reach their targets."
        )


def estimate(runs: Sequence[PlannedRun], workers: int) -> Estimate:
    by_size: dict[tuple[object, ...], float | None] = {}
    each: dict[str, float | None] = {}
    for run in runs:
        if run.settings_digest not in each:
            task, shop = run.task, run.task.instance
            kind = (shop.objective, shop.features(), shop.jobs, shop.operations)
            size = (run.label, str(task.params), task.budget, *kind)
            if size not in by_size:
                by_size[size] = _seconds_of(task)
            each[run.settings_digest] = by_size[size]
    known = [seconds for run in runs if (seconds := each[run.settings_digest]) is not None]
    seconds = max([sum(known) / workers, *known])
    return Estimate(each, len(runs), len(runs) - len(known), workers, seconds)


def duration_text(seconds: float) -> str:
    for unit, length in (("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.{int(seconds < 10 * length)}f} {unit}"
    return f"{seconds:.2g} s" if seconds < 10 else f"{seconds:.0f} s"


def _seconds_of(task: Task) -> float | None:
    """A plug-in is never run for this."""
    budget = task.budget
    is_counted = budget.iterations or budget.max_evaluations
    if task.algorithm.is_plugin or (budget.time_limit and not is_counted):
        return budget.time_limit
    limit = budget.time_limit or math.inf
    for seconds in _PROBE_SECONDS:
        probe = execute(
            replace(task, budget=replace(budget, time_limit=min(seconds, limit)), target=None)
        )
        if probe.stop_reason == "interrupted":
            raise KeyboardInterrupt
        if probe.stop_reason != "time_limit":
            return probe.seconds
        if probe.iterations >= _ENOUGH_ITERATIONS:
            break
    share = max(
        probe.iterations / (budget.iterations or math.inf),
        probe.evaluations / (budget.max_evaluations or math.inf),
    )
    if not share:
        return budget.time_limit
    return min(probe.seconds * (1 + task.algorithm.slowdown * (1 / share - 1)), limit)
