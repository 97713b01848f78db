import numpy as np
import pytest

from shopsched import InputError, Instance


@pytest.mark.parametrize(
    ("jobs", "problem"),
    [
        ([[(1, 3), (0, 2)], [(1, 1), (0, 4)]], "pfsp"),
        ([[(0, 3), (1, 2)], [(1, 1), (0, 4)]], "jsp"),
        ([[(0, 3), (1, 2)], [(0, 1)]], "jsp"),
        ([[(0, 3), (0, 2)], [(0, 1), (0, 4)]], "jsp"),
        ([[{0: 3, 1: 4}], [(1, 1)]], "fjsp"),
    ],
)
def test_the_content_decides_the_problem(jobs, problem):
    assert Instance.from_jobs(jobs).problem == problem


def test_sizes_and_round_trip():
    jobs = [[{0: 3, 2: 1}, {1: 2}], [{1: 5}]]
    shop = Instance.from_jobs(jobs, machines=4)
    assert (shop.jobs, shop.machines, shop.operations, shop.total_min_time) == (2, 4, 3, 8)
    assert shop.to_jobs() == jobs


def test_numpy_arrays_are_accepted():
    shop = Instance.from_jobs(np.array([[[0, 3], [1, 2]], [[1, 1], [0, 4]]]))
    assert shop.to_jobs() == [[{0: 3}, {1: 2}], [{1: 1}, {0: 4}]]


@pytest.mark.parametrize(
    ("jobs", "message"),
    [
        ([], "at least one job"),
        ([[(0, 1)], []], "job 1 has no operations"),
        ([[(0, 1), (0, -1)]], "job 0, operation 1"),
        ([[(0.5, 1)]], "whole machine number"),
        ([[(0, True)]], "job 0, operation 0"),
        ([[(0, 1, 2)]], "expected"),
        ([[{}]], "expected"),
        ([[3]], "expected"),
        ([[(0, 10**9)] * 3], "durations add up"),
        ([[(10**30, 1)]], "at most 100,000 machines"),
    ],
)
def test_bad_jobs_are_refused(jobs, message):
    with pytest.raises(InputError, match=message):
        Instance.from_jobs(jobs)


def test_too_few_declared_machines_are_refused():
    with pytest.raises(InputError, match="the jobs use 3"):
        Instance.from_jobs([[(2, 1)]], machines=2)
