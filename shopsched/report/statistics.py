"""Confidence intervals and rank tests. Each gives NaN where there are too few values to tell."""

import math
from collections.abc import Sequence

import numpy as np
import scipy  # loads `stats`, which takes a second, only when it is used

from shopsched.search.jit import Reals

LEVEL = 0.05
# With fewer, the two Wilcoxon tests cannot reach p < 0.05, and Friedman's test is too rough.
LEAST_PAIRS = 6
LEAST_RUNS = 4
LEAST_BLOCKS, LEAST_TREATMENTS = 5, 3

_DECIMALS = 9


def confidence_interval(values: Reals) -> tuple[float, float]:
    """For the mean, by Student's t."""
    if len(values) < 2:
        return math.nan, math.nan
    margin = scipy.stats.t.ppf(1 - LEVEL / 2, len(values) - 1) * scipy.stats.sem(values)
    return float(values.mean() - margin), float(values.mean() + margin)


def signed_rank_p(differences: Reals) -> float:
    """Wilcoxon's two-sided test on pairs. Ties are left out."""
    unequal = (rounded := differences.round(_DECIMALS))[rounded != 0]
    return float(scipy.stats.wilcoxon(unequal).pvalue) if len(unequal) >= LEAST_PAIRS else math.nan


def rank_sum_p(one: Reals, other: Reals) -> float:
    """Wilcoxon's two-sided test on two samples, which is Mann and Whitney's."""
    if min(len(one), len(other)) < LEAST_RUNS:
        return math.nan
    return (
        1.0
        if np.ptp(np.append(one, other)) == 0
        else float(scipy.stats.mannwhitneyu(one, other).pvalue)
    )


def can_reach_significance(runs: int, other_runs: int, tests: int) -> bool:
    """Whether two samples that do not overlap at all would pass the corrected rank-sum test."""
    return math.comb(runs + other_runs, min(runs, other_runs, 30)) > 2 * tests / LEVEL


def holm(p_values: Sequence[float]) -> Reals:
    """Holm's correction, over the tests that could be made."""
    given = np.array(p_values, np.float64)
    order = given.argsort()[: np.count_nonzero(~np.isnan(given))]
    corrected = np.full(len(given), np.nan)
    corrected[order] = np.maximum.accumulate(given[order] * np.arange(len(order), 0, -1)).clip(
        max=1
    )
    return corrected


def mean_ranks(table: Reals) -> Reals:
    """For a row an instance and a column an algorithm. The lowest value has rank 1."""
    return np.asarray(scipy.stats.rankdata(table.round(_DECIMALS), axis=1).mean(axis=0))


def friedman_p(table: Reals) -> float:
    if len(table) < LEAST_BLOCKS or table.shape[1] < LEAST_TREATMENTS:
        return math.nan
    table = table.round(_DECIMALS)
    return (
        float(scipy.stats.friedmanchisquare(*table.T).pvalue)
        if np.ptp(table, axis=1).any()
        else 1.0
    )
