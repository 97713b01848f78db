"""Confidence intervals and rank tests. Each gives NaN where there are too few values to tell.

Makespans often tie, and approximations then find significance where there is none. So small samples
get permutation tests. For Wilcoxon's two, the permutations are counted by their sums: scipy's exact
method ignores ties, and listing them all is out of reach from about ten runs a side.
"""

import math
from collections.abc import Sequence

import numpy as np
import scipy  # loads `stats`, which takes a second, only when it is used

from shopsched.search.jit import Counts, Reals

LEVEL = 0.05
# With fewer, the two Wilcoxon tests cannot reach p < 0.05, and Friedman's test is too rough.
LEAST_PAIRS = 6
LEAST_RUNS = 4
LEAST_BLOCKS, LEAST_TREATMENTS = 5, 3

_DECIMALS = 9
_MOST_EXACT_PAIRS = 200
# The smaller sample's size times that of both: up to 50 runs a side.
_MOST_EXACT_WORK = 5000
_MOST_PERMUTED_BLOCKS = 30


def confidence_interval(values: Reals) -> tuple[float, float]:
    """For the mean, by Student's t."""
    if len(values) < 2:
        return math.nan, math.nan
    margin = scipy.stats.t.ppf(1 - LEVEL / 2, len(values) - 1) * scipy.stats.sem(values)
    return float(values.mean() - margin), float(values.mean() + margin)


def signed_rank_p(differences: Reals) -> float:
    """Wilcoxon's two-sided test on pairs. Ties are left out."""
    unequal = (rounded := differences.round(_DECIMALS))[rounded != 0]
    if len(unequal) < LEAST_PAIRS:
        return math.nan
    if len(unequal) > _MOST_EXACT_PAIRS:
        return float(scipy.stats.wilcoxon(unequal).pvalue)
    ranks = _doubled_ranks(np.abs(unequal))
    ways = np.zeros(ranks.sum() + 1)
    ways[0] = 1
    for rank in ranks:
        ways[rank:] += ways[:-rank]
    return _two_sided_p(ways, ranks[unequal > 0].sum())


def rank_sum_p(one: Reals, other: Reals) -> float:
    """Wilcoxon's two-sided test on two samples, which is Mann and Whitney's."""
    fewer, more = sorted((one, other), key=len)
    if len(fewer) < LEAST_RUNS:
        return math.nan
    if np.ptp(pooled := np.append(fewer, more)) == 0:
        return 1.0
    if len(fewer) * len(pooled) > _MOST_EXACT_WORK:
        return float(scipy.stats.mannwhitneyu(one, other, method="asymptotic").pvalue)
    ranks = _doubled_ranks(pooled)
    # By the number of ranks chosen, and their sum.
    ways = np.zeros((len(fewer) + 1, np.sort(ranks)[-len(fewer) :].sum() + 1))
    ways[0, 0] = 1
    for rank in ranks:
        ways[1:, rank:] += ways[:-1, :-rank]
    return _two_sided_p(ways[-1], ranks[: len(fewer)].sum())


def _doubled_ranks(values: Reals) -> Counts:
    """Whole numbers, though tied values share their mean rank."""
    return np.asarray(2 * scipy.stats.rankdata(values), np.int64)


def _two_sided_p(ways: Reals, observed: int) -> float:
    """`ways[s]` counts the permutations whose sum of ranks is s."""
    return min(1.0, float(2 * min(ways[: observed + 1].sum(), ways[observed:].sum()) / ways.sum()))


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
    ranks = scipy.stats.rankdata(table.round(_DECIMALS), axis=1)
    ranks = ranks[np.ptp(ranks, axis=1) > 0]
    if len(ranks) < 2:
        return 1.0
    if len(ranks) > _MOST_PERMUTED_BLOCKS:
        return float(scipy.stats.friedmanchisquare(*ranks.T).pvalue)
    outcome = scipy.stats.permutation_test(
        tuple(ranks.T),
        lambda *columns, axis: sum(column.sum(axis) ** 2 for column in columns),
        permutation_type="samples",
        alternative="greater",
        batch=1000,
        rng=0,
    )
    return float(outcome.pvalue)
