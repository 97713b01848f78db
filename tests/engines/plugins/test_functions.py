import pytest

import shopsched
from shopsched import CheckError, InputError, Instance, solve
from shopsched.engines.plugins import loading

# The optimum is 7, and the simple bound too.
SHOP = Instance.from_jobs([[(0, 3), (1, 2)], [(1, 4), (0, 3)]])
PLUGIN = """
import os
import shopsched

@shopsched.algorithm("jsp")
def serial(instance, request):
    print("chatter")
    if request.seed == request.params.get("crash"):
        os._exit(7)
    now = 0
    for job, operations in enumerate(instance.to_jobs()):
        for step, choices in enumerate(operations):
            [(machine, duration)] = choices.items()
            yield dict(job=job, operation=step, machine=machine, start=now, end=now + duration)
            now += duration
"""


def serial(instance, request):
    scope = {}
    exec(PLUGIN, scope)
    return list(scope["serial"](instance, request))


def test_a_function_gets_the_request_but_no_bounds():
    seen = []

    def spy(instance, request):
        seen.extend([instance.best_known, instance.name + instance.source, request])
        return serial(instance, request)

    result = solve("ft06", spy, seed=4, threads=2, time_limit=3, params={"a": "1.5", "b": "007"})
    assert (result.algorithm, result.makespan, result.status) == ("spy", 197, "feasible")
    limits = {"time_limit": 3, "iterations": None, "max_evaluations": None}
    assert seen == [
        None,
        "",
        shopsched.Request(seed=4, threads=2, params={"a": 1.5, "b": "007"}, **limits),
    ]


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (lambda rows: {"schedule": rows, "makespan": 7}, "the makespan is given as 7, but is 12"),
        (lambda rows: {"schedule": rows, "status": "optimal"}, "below 12, but 7 is possible"),
        (lambda rows: {"schedule": rows, "lower_bound": 8}, "below 8, but 7 is possible"),
        (lambda rows: rows[1:], "job 0 operation 0 is not scheduled"),
        (lambda rows: [row | {"start": 0} for row in rows], "invalid schedule"),
        (lambda rows: None, "expected a list of operations"),
        (lambda rows: 1 / 0, r"ZeroDivisionError: .*test_functions.py, line"),
    ],
)
def test_a_false_or_broken_answer_fails(answer, cause):
    with pytest.raises(CheckError, match=cause):
        solve(SHOP, lambda instance, request: answer(serial(instance, request)))


def test_a_claim_that_cannot_be_refuted_is_still_not_reported():
    shop = Instance.from_jobs(shopsched.load("ft06").to_jobs()[:5])
    best = solve(shop, iterations=5000)
    result = solve(shop, lambda *_: {"schedule": best.schedule, "status": "optimal"})
    assert (result.status, result.lower_bound < result.makespan) == ("feasible", True)


def test_a_front_is_checked_too():
    @shopsched.algorithm("maofjsp")
    def borrowed(instance, request):
        front = solve(instance, "vns", max_evaluations=200).front
        return {
            "front": [
                point._replace(energy=point.energy - request.params["lie"]) for point in front
            ]
        }

    assert shopsched.verify(SHOP, solve(SHOP, borrowed, params={"lie": 0})).valid
    with pytest.raises(CheckError, match="energy is given as"):
        solve(SHOP, borrowed, params={"lie": 1})


def test_a_file_joins_a_batch_and_its_edits_are_new_runs(write, tmp_path):
    config = write(
        "instances: ft06\nalgorithms: {name: serial, params: {crash: 2}}\nruns: 3", "a.yaml"
    )
    with pytest.raises(InputError, match="unknown algorithm 'serial'"):
        shopsched.run(config, out=tmp_path / "out")
    first, edited = (
        shopsched.run(
            config, out=tmp_path / "out", workers=1, plugins=[write(text, "mine.py")]
        ).runs
        for text in (PLUGIN, PLUGIN.replace("now = 0", "now = 1").replace("request.seed", "0"))
    )
    assert first["stop_reason"].tolist() == [
        "completed",
        "its process ended with code 7",
        "completed",
    ]
    assert edited["makespan"].tolist() == [198] * 3


def test_an_entry_point_needs_no_option(write, tmp_path, monkeypatch):
    write(PLUGIN, "site/their_package.py")
    write("Metadata-Version: 2.1\nName: theirs\nVersion: 1\n", "site/theirs-1.dist-info/METADATA")
    write(
        "[shopsched.algorithms]\ntheirs = their_package:serial\n",
        "site/theirs-1.dist-info/entry_points.txt",
    )
    monkeypatch.syspath_prepend(tmp_path / "site")
    loading._entry_points.cache_clear()
    try:
        batch = shopsched.run(
            write("instances: ft06\nalgorithms: theirs", "a.yaml"), out=tmp_path / "o"
        )
    finally:
        loading._entry_points.cache_clear()
    assert batch.runs[["algorithm", "makespan"]].to_numpy().tolist() == [["theirs", 197]]


LATE = Instance.from_jobs(SHOP.to_jobs(), due_dates=[5, 10], weights=[1, 0.5])


def test_a_function_is_refused_what_it_does_not_declare():
    with pytest.raises(InputError, match=r"serial cannot take .* the objective tardiness"):
        solve(LATE, serial, objective="tardiness")
    with pytest.raises(InputError, match="cannot honour its releases"):
        solve(Instance.from_jobs(SHOP.to_jobs(), releases=[0, 1]), serial)
    with pytest.raises(InputError, match="Did you mean releases"):
        shopsched.algorithm("jsp", features=["release"])


def test_a_declared_objective_is_judged_by_its_value():
    @shopsched.algorithm("jsp", features=["releases"], objectives=["tardiness", "makespan"])
    def claiming(instance, request):
        assert (instance.objective, instance.weights) == ("tardiness", (10, 5))
        return {"schedule": serial(instance, request), **request.params}

    result = solve(LATE, claiming, objective="tardiness", params={"value": 10})
    assert (result.value, result.makespan, result.trace[-1].value) == (1, 12, 1)
    with pytest.raises(CheckError, match="the value is given as 9, but is 10"):
        solve(LATE, claiming, objective="tardiness", params={"value": 9})


def test_the_tie_breaking_makespan_needs_no_declaring():
    mine = shopsched.algorithm("jsp", objectives="flow-time")(lambda *both: serial(*both))
    assert solve(SHOP, mine, objective="flow-time").value == 17
