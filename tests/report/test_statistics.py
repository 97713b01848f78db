"""Against values from tables and from counting."""

import math

import numpy as np
import pytest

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


def test_friedman_by_its_formula():
    table = np.array([[1, 2, 3]] * 4 + [[2, 1, 3]], np.float64) * 7
    assert statistics.mean_ranks(table).tolist() == [1.2, 1.8, 3]
    statistic = 12 / (5 * 3 * 4) * (6**2 + 9**2 + 15**2) - 3 * 5 * 4
    assert statistics.friedman_p(table) == pytest.approx(math.exp(-statistic / 2))
    assert statistics.friedman_p(np.ones((5, 3))) == 1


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
