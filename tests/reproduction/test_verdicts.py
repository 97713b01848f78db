import numpy as np
import pytest

from shopsched.reproduction.verdicts import makespan_difference, overall, pooled, rank_difference

# The mean is 1000, and the standard deviation 10.
RUNS = np.array([990.0, 1010] * 10)


@pytest.mark.parametrize(
    ("printed", "printed_runs", "verdict"),
    [(1005, 20, "matches"), (1008, 20, "better"), (992, 20, "worse"), (992, 1, "matches")],
)
def test_a_mean_is_allowed_two_standard_errors(printed, printed_runs, verdict):
    difference = makespan_difference(RUNS, np.mean, printed, printed_runs)
    assert difference.error == pytest.approx((1 / 20 + 1 / printed_runs) ** 0.5, rel=0.07)
    assert difference.verdict == verdict


def test_runs_that_all_agree_still_get_the_margin():
    verdicts = [makespan_difference(np.full(9, 2000.0), np.min, p, 9).verdict for p in (1999, 1997)]
    assert verdicts == ["matches", "worse"]


def test_many_small_lags_add_up_to_a_worse_paper():
    rows = [makespan_difference(RUNS, np.mean, 996, 20)] * 9
    assert (rows[0].verdict, pooled(rows).verdict) == ("matches", "worse")


def test_one_worse_column_makes_the_paper_worse():
    better, same, worse = (makespan_difference(RUNS, np.mean, p, 20) for p in (1100, 1000, 990))
    assert overall([better, worse]) == "worse"
    assert overall([better, same]) == "better"
    assert overall([same]) == "matches"


@pytest.mark.parametrize(("printed", "verdict"), [(1, "worse"), (2, "matches"), (3, "better")])
def test_a_steady_second_place(printed, verdict):
    assert rank_difference(np.full(5, 2.0), printed).verdict == verdict
