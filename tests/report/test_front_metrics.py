import numpy as np
import pytest

from shopsched.report.front_metrics import compare_fronts


def test_two_fronts_worked_out():
    # Scaled: ours is (0, 1) and (0.5, 0.5); theirs (0, 1), (0.8, 0.9) and (1, 0).
    ours = np.array([[10, 200], [15, 150]], np.float64)
    theirs = np.array([[10, 200], [18, 190], [20, 100]], np.float64)
    one, other = compare_fronts([ours, theirs])
    assert (one.points, one.nd, one.rho, other.points, other.nd) == (2, 2, 2 / 3, 3, 2)
    assert one.di_r == pytest.approx(100 * 0.5**0.5 / 3)
    assert other.di_r == pytest.approx(100 * 0.5 / 3)
    assert one.hypervolume == pytest.approx(0.5 * 0.1 + 0.6 * 0.6)
    assert other.hypervolume == pytest.approx(0.8 * 0.1 + 0.2 * 0.2 + 0.1 * 1.1)
    assert (one.igd_plus, other.igd_plus) == pytest.approx((0.5 / 3, 0.5 / 3))


def test_a_single_point_in_four_objectives():
    [alone] = compare_fronts([np.array([[5.0, 0, 7, 5]])])
    assert alone == pytest.approx((1, 0, 1, 1, 1.1**4, 0))
