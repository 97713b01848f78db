"""The one rule by which our figures match, beat or miss the printed ones."""

import math
from collections.abc import Callable, Iterable, Sequence
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from shopsched.search.jit import Reals

MATCHES, BETTER, WORSE = "matches", "better", "worse"
MAKESPAN_MARGIN, RANK_MARGIN = 0.1, 0.5
RULE = (
    "Below zero is better. A figure is better or worse than the printed one if it differs by more "
    f"than twice the standard error of the difference, and by more than {MAKESPAN_MARGIN}% of a "
    "makespan or half a place in a ranking; otherwise it matches. The error comes from resampling "
    "our runs, as many as each side has. A column of verdicts is judged by the same rule on its "
    "mean. A paper is worse if any column listed here is, else better if any is, and otherwise "
    "matches."
)

_RESAMPLES = 2000


class Difference(NamedTuple):
    """Ours less the printed figure, so that below zero is better."""

    size: float
    error: float
    margin: float

    @property
    def verdict(self) -> str:
        if abs(self.size) <= max(2 * self.error, self.margin):
            return MATCHES
        return BETTER if self.size < 0 else WORSE


def makespan_difference(
    ours: Reals, statistic: Callable[..., Any], printed: float, printed_runs: int
) -> Difference:
    """In percent of the printed makespan, which is the `statistic` of that many runs."""
    return _difference(100 * ours / printed, statistic, 100, printed_runs, MAKESPAN_MARGIN)


def rank_difference(ours: Reals, printed: float) -> Difference:
    """The printed rank is taken to come from one run."""
    return _difference(ours, np.mean, printed, 1, RANK_MARGIN)


def pooled(differences: Sequence[Difference]) -> Difference:
    error = math.hypot(*(each.error for each in differences)) / len(differences)
    return Difference(fmean(each.size for each in differences), error, differences[0].margin)


def overall(columns: Iterable[Difference]) -> str:
    found = {column.verdict for column in columns}
    return next((verdict for verdict in (WORSE, BETTER) if verdict in found), MATCHES)


def _difference(
    ours: Reals, statistic: Callable[..., Any], printed: float, printed_runs: int, margin: float
) -> Difference:
    random = np.random.default_rng(0)
    errors = (
        statistic(random.choice(ours, (_RESAMPLES, runs)), axis=1).std()
        for runs in (len(ours), printed_runs)
    )
    return Difference(float(statistic(ours) - printed), math.hypot(*errors), margin)
