"""Against values from tables and from counting."""

import math

import numpy as np
import pytest
import scipy

from shopsched.report import statistics


def test_the_interval_uses_students_t():
    margin = 2.776445 * math.sqrt(2.5 / 5)
    assert statistics.confidence_interval(np.arange(1.0, 6)) == pytest.approx(
        (3 - margin, 3 + margin)
    )


def test_signed_ranks_by_counting_sign_patterns():
    assert statistics.signed_rank_p(np.arange(0.0, 7)) == pytest.approx(2 / 2**6)
    # The negative ranks add up to 2, and three of the 128 patterns give at most that.
    assert statistics.signed_rank_p(np.array([1.0, -2, 3, 4, 5, 6, 7])) == pytest.approx(6 / 128)


def test_rank_sums_by_counting_splits():
    low, high = np.arange(4.0), np.arange(4.0, 8)
    assert statistics.rank_sum_p(low, high) == pytest.approx(2 / math.comb(8, 4))
    assert statistics.rank_sum_p(np.ones(4), np.ones(5)) == 1


def test_holm_steps_down_and_skips_missing_tests():
    corrected = statistics.holm([0.04, math.nan, 0.01, 0.03, 0.9])
    assert corrected == pytest.approx([0.09, math.nan, 0.04, 0.09, 0.9], nan_ok=True)


def test_identical_runs_are_no_more_significant_than_distinct_ones():
    samples = [np.full(4, makespan) for makespan in (1.0, 2, 3)]
    p_values = [statistics.rank_sum_p(samples[a], samples[b]) for a, b in ((0, 1), (0, 2), (1, 2))]
    assert statistics.holm(p_values) == pytest.approx([3 * 2 / 70] * 3)


@pytest.mark.parametrize("seed", range(5))
def test_tied_samples_against_listing_every_permutation(seed):
    rng, every = np.random.default_rng(seed), scipy.stats.PermutationMethod(n_resamples=np.inf)
    one, other = rng.integers(0, 3, 7), rng.integers(1, 4, 5)
    listed = scipy.stats.mannwhitneyu(one, other, method=every).pvalue
    assert statistics.rank_sum_p(one, other) == pytest.approx(listed)
    differences = rng.choice([-1.0, 1, 2], 8)
    listed = scipy.stats.wilcoxon(differences, method=every).pvalue
    assert statistics.signed_rank_p(differences) == pytest.approx(listed)


def test_equal_leads_come_down_to_the_sign_test():
    differences = np.repeat([1.0, -1], [12, 4])
    assert statistics.signed_rank_p(differences) == pytest.approx(
        2 * sum(math.comb(16, losses) for losses in range(5)) / 2**16
    )


def test_large_samples_are_approximated():
    one, other = np.random.default_rng(1).normal([[0], [0.2]], size=(2, 300))
    assert statistics.rank_sum_p(one, other) == scipy.stats.mannwhitneyu(one, other).pvalue
    assert statistics.signed_rank_p(one - other) == scipy.stats.wilcoxon(one - other).pvalue


def test_friedman_by_its_formula():
    table = np.array([[1, 2, 3]] * 4 + [[2, 1, 3], [3, 2, 1]] * 14, np.float64) * 7
    assert statistics.mean_ranks(table).tolist() == [74 / 32, 50 / 32, 68 / 32]
    statistic = 12 / (32 * 3 * 4) * (74**2 + 50**2 + 68**2) - 3 * 32 * 4
    assert statistics.friedman_p(table) == pytest.approx(math.exp(-statistic / 2))
    assert statistics.friedman_p(np.ones((5, 3))) == 1


def test_friedman_on_few_instances_by_counting():
    """By chance, one of three wins all three in 1 of 9 cases. Chi-squared says 0.0498."""
    table = np.array([[1, 2, 2]] * 3 + [[5, 5, 5]] * 2, np.float64)
    assert statistics.friedman_p(table) == pytest.approx(1 / 9)


def test_too_few_values_give_no_figure():
    assert all(
        map(
            math.isnan,
            (
                *statistics.confidence_interval(np.ones(1)),
                statistics.signed_rank_p(np.array([0, 0, 1.0, 2, 3, 4, 5])),
                statistics.rank_sum_p(np.arange(3.0), np.arange(9.0)),
                statistics.friedman_p(np.eye(4)),
                statistics.friedman_p(np.eye(9)[:, :2]),
            ),
        )
    )
