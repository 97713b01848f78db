"""The one rule by which our figures match, beat or miss the printed ones, or cannot tell."""

import math
from collections.abc import Callable, Iterable, Sequence
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
import scipy

from shopsched.search.jit import Reals

MATCHES, BETTER, WORSE, INCONCLUSIVE = WORDS = ("matches", "better", "worse", "inconclusive")


class Scale(NamedTuple):
    """A difference counts from `margin` on. A match must rule out one of more than `tolerance`."""

    unit: str
    margin: float
    tolerance: float


MAKESPANS, PLACES = Scale("%", 0.1, 1.0), Scale("places", 0.5, 0.5)
RULE = (
    "Below zero is better. A figure is better or worse than the printed one if the 95% interval "
    f"of the difference excludes zero, and the difference is more than {MAKESPANS.margin}% of a "
    "makespan or half a place in a ranking. Otherwise it matches if the whole interval lies "
    f"within {MAKESPANS.tolerance:g}% or half a place, and a ranking has the printed leader. All "
    "else is inconclusive. A column of verdicts is judged by the same rule on its mean. A paper "
    "gets the first of worse, inconclusive, better and matches that a column listed here has."
)

_RESAMPLES = 2000
# Two runs that happen to agree say nothing about the spread.
_LEAST_FREEDOM = 2


class Difference(NamedTuple):
    """Ours less the printed figure, so that below zero is better.

    `freedom` is the degrees of freedom of the standard `error`. Unless it `may_match`, the mean
    hides a difference: another leader, or rows that are far off in both directions.
    """

    size: float
    error: float
    freedom: int
    scale: Scale
    may_match: bool = True

    @property
    def verdict(self) -> str:
        if self.freedom < _LEAST_FREEDOM or math.isnan(self.error):
            return INCONCLUSIVE
        doubt = scipy.stats.t.ppf(0.975, self.freedom) * self.error
        if abs(self.size) > max(doubt, self.scale.margin):
            return BETTER if self.size < 0 else WORSE
        is_close = abs(self.size) + doubt <= self.scale.tolerance
        return MATCHES if is_close and self.may_match else INCONCLUSIVE


def makespan_difference(
    ours: Reals, statistic: Callable[..., Any], printed: float, printed_runs: int
) -> Difference:
    """In percent of the printed makespan, which is the `statistic` of that many runs."""
    return _difference(100 * ours / printed, statistic, 100, printed_runs, MAKESPANS)


def rank_difference(ours: Reals, printed: float) -> Difference:
    """The printed rank is taken to come from one run."""
    return _difference(ours, np.mean, printed, 1, PLACES)


def pooled(differences: Sequence[Difference]) -> Difference:
    sizes, errors, freedoms, (scale, *_), _ = zip(*differences, strict=True)
    # A printed place is from one run, so those rows scatter whatever the truth.
    are_rows_near = scale == PLACES or fmean(map(abs, sizes)) <= scale.tolerance
    error = math.hypot(*errors) / len(errors)
    return Difference(fmean(sizes), error, sum(freedoms), scale, are_rows_near)


def overall(columns: Iterable[Difference]) -> str:
    found = {column.verdict for column in columns} or {INCONCLUSIVE}
    return next((word for word in (WORSE, INCONCLUSIVE, BETTER) if word in found), MATCHES)


def _difference(
    ours: Reals, statistic: Callable[..., Any], printed: float, printed_runs: int, scale: Scale
) -> Difference:
    random, freedom = np.random.default_rng(0), len(ours) - 1
    errors = (
        statistic(random.choice(ours, (_RESAMPLES, runs)), axis=1).std()
        for runs in (len(ours), printed_runs)
    )
    # Resampling understates the spread of few runs by this factor.
    correction = math.sqrt(len(ours) / freedom) if freedom else math.nan
    size = float(statistic(ours) - printed)
    return Difference(size, correction * math.hypot(*errors), freedom, scale)
