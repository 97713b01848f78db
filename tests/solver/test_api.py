import sys
from dataclasses import replace

import numpy as np
import pytest

import shopsched
from shopsched import CheckError, InputError, Instance, Interrupted, Schedule, load, solve, verify
from shopsched.search.budget import Budget
from shopsched.solver.solving import execute
from shopsched.solver.task import prepare
from tests.shops import ZERO_DURATIONS, job_shop_optimum

FLEXIBLE = Instance.from_jobs([[{0: 1, 1: 2}]], name="flex")


def test_every_public_name_exists():
    assert all(hasattr(shopsched, name) for name in shopsched.__all__)
    assert not hasattr(shopsched, "nothing")


def test_the_default_stops_at_a_proven_optimum():
    result = solve("ft06")
    assert (result.algorithm, result.makespan, result.relative_error) == ("tspr", 55, 0)
    assert (result.status, result.stop_reason) == ("optimal", "target")


def test_targets():
    assert solve("ft06", target="none", iterations=50_000).stop_reason == "iterations"
    assert solve("ft06", target="best-known").makespan == 55
    early = solve("ft10", target=1200, threads=1)
    assert (early.status, early.stop_reason) == ("feasible", "target")
    assert early.relative_error == pytest.approx(100 * (early.makespan - 930) / 930)


@pytest.mark.parametrize("name", ["tabu", "tspr"])
def test_threads_that_race_to_the_target_still_repeat(name):
    results = [solve("la16", name, threads=4, seed=3, iterations=10**7) for _ in range(3)]
    assert results[0].stop_reason == "target"
    assert results[0].schedule == results[1].schedule == results[2].schedule


def test_a_job_shop_algorithm_takes_a_flow_shop_as_a_job_shop():
    result = solve("ta001", "hicats", max_evaluations=100)
    assert (result.problem, result.best_known, result.relative_error) == ("jsp", None, None)
    assert verify("ta001", result).valid
    assert not verify("ta001", result, problem="pfsp").valid


@pytest.mark.parametrize(
    ("instance", "options", "message"),
    [
        ("ft06", {"algorithm": "hicat"}, "Did you mean hicats"),
        (FLEXIBLE, {"algorithm": "hicats"}, "cannot take flex: .* choice of machines"),
        ("ta001", {"algorithm": "hicats", "problem": "pfsp"}, "asked for as pfsp"),
        ("ft06", {"problem": "jps"}, "unknown problem"),
        ("ft06", {"algorithm": "hicats", "params": {"countries": 12}}, "at least 20 countries"),
        ("ft06", {"time_limit": 0}, "time limit"),
        ("ft06", {"time_limit": float("nan")}, "time limit"),
        ("ft06", {"iterations": 2.5}, "iterations"),
        ("ft06", {"max_evaluations": 10**30}, "at most"),
        ([[(0, 1)]], {}, "Instance.from_jobs"),
        ("ft06", {"params": "a=1"}, "params must map"),
        ("ft06", {"seed": -1}, "seed"),
        ("ft06", {"threads": 0}, "threads"),
        ("ft06", {"target": "soon"}, "target"),
        ("ta001", {"problem": "jsp", "target": "best-known"}, "no best known"),
    ],
)
def test_bad_requests_are_refused(instance, options, message):
    with pytest.raises(InputError, match=message):
        solve(instance, **options)


def run_in_place_of_tabu(search):
    task = prepare(load("ft06"), "tabu", params={}, budget=Budget(), target=None, seed=1, threads=1)
    return execute(replace(task, algorithm=replace(task.algorithm, search=search)))


def test_an_invalid_schedule_never_gets_out():
    def all_at_once(shop, _params, run):
        run.offer(10, Schedule.from_starts, shop, np.zeros(shop.operations, np.int64))

    with pytest.raises(CheckError, match="invalid schedule"):
        run_in_place_of_tabu(all_at_once)


def test_a_false_makespan_never_gets_out():
    schedule = solve("ft06").schedule
    with pytest.raises(CheckError, match="given as 54, but is 55"):
        run_in_place_of_tabu(lambda _shop, _params, run: run.offer(54, lambda: schedule))


def test_algorithms_see_neither_name_nor_bounds():
    seen, schedule = set(), solve("ft06").schedule

    def spy(shop, _params, run):
        seen.add((shop.name != "ft06", shop.known_as, shop.best_known, shop.lower_bound))
        run.offer(55, lambda: schedule)

    run_in_place_of_tabu(spy)
    assert seen == {(True, None, None, None)}


def test_a_contradicted_lower_bound_is_reported(caplog):
    result = solve(replace(load("ft06"), lower_bound=60), target=55)
    assert (result.status, result.lower_bound) == ("feasible", None)
    assert "contradicts" in caplog.text


def test_ctrl_c_carries_the_best_result():
    def press_ctrl_c(_progress):
        raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        solve("ta41", time_limit=600, on_progress=press_ctrl_c)
    assert caught.value.result.stop_reason == "interrupted"
    assert verify("ta41", caught.value.result).valid


@pytest.mark.parametrize("name", ["best.json", "new folder/best.CSV"])
def test_a_saved_result_verifies(tmp_path, name):
    solve("ft06").save(tmp_path / name)
    assert verify("ft06", tmp_path / name).makespan == 55
    assert verify("ft06", tmp_path / name).valid
    assert not verify("la01", tmp_path / name).valid


@pytest.mark.parametrize("name", ["hicats", "tabu", "tspr", "dde2"])
def test_zero_durations_agree_with_brute_force(name):
    shop = Instance.from_jobs(ZERO_DURATIONS)
    assert solve(shop, name, max_evaluations=3000).makespan == job_shop_optimum(shop)


def test_a_false_proof_never_gets_out():
    schedule = solve("ft06", iterations=1).schedule

    def boast(_shop, _params, run):
        run.offer(schedule.makespan, lambda: schedule)
        run.prove_optimal()

    with pytest.raises(CheckError, match="claims a lower bound"):
        run_in_place_of_tabu(boast)


def test_an_easy_shop_of_ones_own_stops_at_once_as_optimal():
    result = solve(Instance.from_jobs([[(0, 3), (1, 2)], [(1, 4), (0, 1)]]))
    assert (result.makespan, result.gap) == (6, 0)
    assert (result.status, result.stop_reason) == ("optimal", "target")


def test_an_initial_schedule_comes_from_a_file_and_must_be_valid(tmp_path):
    solve("ft06").save(path := tmp_path / "best.csv")
    assert solve("ft06", initial=path, threads=1).iterations == 1
    with pytest.raises(InputError, match=r"best\.csv: is not valid for la01 as jsp"):
        solve("la01", initial=path)


def test_a_missing_extra_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    with pytest.raises(InputError, match=r"pip install '\.\[cpsat\]'"):
        solve("ft06", "cpsat")
