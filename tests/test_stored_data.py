"""Files of each format version open whole. The samples are never edited."""

from pathlib import Path

import pytest

import shopsched
from shopsched.catalog.fingerprint import fingerprint
from shopsched.experiment.config import read_config
from shopsched.experiment.plan import make_plan
from shopsched.experiment.store import ResultFolder
from shopsched.model.instance import FEATURES
from shopsched.report.results import read_results

V1 = Path(__file__).parent / "stored" / "v1"


@pytest.mark.parametrize("name", ["solution.json", "solution.csv", "solution.xlsx"])
def test_solutions(name):
    verdict = shopsched.verify("ft06", V1 / name)
    assert (verdict.valid, verdict.makespan) == (True, 55)


def test_an_instance_with_names_and_decimals_and_its_front():
    shop = shopsched.load(V1 / "plan.json")
    assert (shop.to_jobs(), shop.machine_names) == ([[{0: 2.5, 1: 1.5}]], ("Saw", "Laser"))
    verdict = shopsched.verify(shop, V1 / "front.json")
    assert (verdict.valid, verdict.problem, verdict.makespan) == (True, "maofjsp", 1.5)


def test_the_result_folder():
    summary = read_results([V1 / "results"]).summary
    assert summary[["instance", "label", "runs", "best"]].to_numpy().tolist() == [
        ["ft06", "tabu", 1, 55],
        ["ft06", "small", 1, 55],
        ["shop", "tabu", 1, 6],
        ["shop", "small", 1, 6],
    ]


def test_the_config_finds_its_runs_finished():
    plan, folder = make_plan(read_config(str(V1 / "config.yaml"))), ResultFolder(V1 / "results")
    assert [row["makespan"] for row in folder.stored_rows(plan.runs).values()] == [55, 55, 6, 6]
    stored = [shop["fingerprint"] for shop in folder.read_manifest()["instances"]]
    assert stored == [fingerprint(shop) for shop in plan.instances]


@pytest.mark.parametrize(
    ("algorithm", "released_digest", "is_kept"),
    [
        ("hicats", "78de28aa9c", True),
        ("dde1", "32d3c77c0b", True),
        ("dde2", "58d11a555a", False),
        ("ica", "b4d9c29bd3", False),
        ("{name: ica, params: {many_rebels: true}}", "b4d9c29bd3", True),
        ("moga", "33250787d0", False),
    ],
)
def test_only_runs_that_would_come_out_the_same_are_resumed(
    write, algorithm, released_digest, is_kept
):
    config = write(f"instances: ft06\nalgorithms: [{algorithm}]", "config.yaml")
    [run] = make_plan(read_config(str(config))).runs
    assert (run.settings_digest == released_digest) == is_kept


def test_a_better_lower_bound_keeps_the_id_that_the_release_gave(write):
    """The release stopped this shop's runs at 21."""
    write("3 3\n0 5 1 9 2 5\n0 5 1 9 2 5\n1 1 0 1 2 1\n", "own.txt")
    config = write("instances: own.txt\nalgorithms: [dispatch]", "config.yaml")
    [run] = make_plan(read_config(str(config))).runs
    assert (run.task.target, run.run_id) == (28, "own-dispatch-1-24e42fb3ae")


def test_an_instance_with_the_rules_of_a_real_shop():
    shop = shopsched.load(V1.with_name("v2") / "plan.json")
    assert (shop.features(), shop.unit, str(shop.start)) == (FEATURES, "min", "2027-01-04 00:00:00")
    assert (shop.due_dates, shop.weights) == ((2880, 2280, None), (2, 1, 1))
    assert (shop.steps[0], shop.lags[0]) == (("10", "20", "30"), (0, 30, 0))
    assert (shop.shifts[0], shop.downtime[-1]) == ((None, 360, 840), (None, 2880, 4320))
