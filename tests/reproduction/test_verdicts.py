import numpy as np
import pytest

from shopsched.reproduction.verdicts import makespan_difference, overall, pooled, rank_difference

# The mean is 1000, and the standard deviation 10.
RUNS = np.array([990.0, 1010] * 10)


@pytest.mark.parametrize(
    ("printed", "printed_runs", "verdict"),
    [
        (1002, 20, "matches"),
        (1005, 20, "inconclusive"),
        (1008, 20, "better"),
        (992, 20, "worse"),
        (1000, 1, "inconclusive"),
    ],
)
def test_a_mean_is_judged_by_its_interval(printed, printed_runs, verdict):
    difference = makespan_difference(RUNS, np.mean, printed, printed_runs)
    assert difference.error == pytest.approx((1 / 20 + 1 / printed_runs) ** 0.5, rel=0.07)
    assert difference.verdict == verdict


@pytest.mark.parametrize("runs", [1, 2])
def test_a_run_or_two_cannot_tell(runs):
    assert makespan_difference(RUNS[:1].repeat(runs), np.mean, 990, 20).verdict == "inconclusive"


def test_a_ranking_does_not_match_by_chance_or_under_another_leader():
    assert rank_difference(np.array([1.0, 3, 2, 1, 3]), 1).verdict == "inconclusive"
    steady = rank_difference(np.ones(5), 1)
    assert steady.verdict == "matches"
    assert steady._replace(may_match=False).verdict == "inconclusive"


def test_runs_that_all_agree_still_get_the_margin():
    verdicts = [makespan_difference(np.full(9, 2000.0), np.min, p, 9).verdict for p in (1999, 1997)]
    assert verdicts == ["matches", "worse"]


def test_many_small_lags_add_up_to_a_worse_paper():
    rows = [makespan_difference(RUNS, np.mean, 996, 20)] * 9
    assert (rows[0].verdict, pooled(rows).verdict) == ("inconclusive", "worse")


def test_one_worse_column_makes_the_paper_worse():
    better, same, worse = (makespan_difference(RUNS, np.mean, p, 20) for p in (1100, 1000, 990))
    assert overall([better, worse]) == "worse"
    assert overall([better, same]) == "better"
    assert overall([same]) == "matches"
    assert overall([better, makespan_difference(RUNS, np.mean, 1005, 20)]) == "inconclusive"


@pytest.mark.parametrize(("printed", "verdict"), [(1, "worse"), (2, "matches"), (3, "better")])
def test_a_steady_second_place(printed, verdict):
    assert rank_difference(np.full(5, 2.0), printed).verdict == verdict


def test_errors_that_cancel_or_nothing_to_judge_are_no_match():
    rows = [makespan_difference(RUNS, np.mean, printed, 20) for printed in (970, 1032)]
    assert pooled(rows).verdict == overall([]) == "inconclusive"
