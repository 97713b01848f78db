"""`--json` of the commands that work on batches."""

import json

import pytest

from tests.commands import in_process, shopsched
from tests.folders import table

CONFIG = """
instances: [ft06, la01]
algorithms: [{name: %s, label: ours}]
runs: 2
stop: {iterations: 2000}
gates: {max_are: 1}
"""
NOISY = """
import shopsched

print("loading")


@shopsched.algorithm("jsp")
def noisy(instance, request):
    print("solving")
    return []
"""


def document(*arguments, code=0, run=in_process):
    done = run(*arguments, "--json")
    assert done.returncode == code, done.stderr
    found = json.loads(done.stdout, parse_constant=pytest.fail)
    assert found["format_version"] == 1
    return found


@pytest.fixture(scope="module")
def batches(tmp_path_factory):
    home, documents = tmp_path_factory.mktemp("json"), []
    for algorithm, code in (("tabu", 0), ("dispatch", 1)):
        (config := home / f"{algorithm}.yaml").write_text(CONFIG % algorithm)
        out = home / algorithm
        documents.append(document("run", config, "--out", out, "--workers", 1, code=code))
    return documents


def test_run_gives_the_summary_and_the_gates(batches):
    good, weak = batches
    assert (good["runs"], good["failed"], good["passed"], good["broken_gates"]) == (4, 0, True, [])
    assert [(row["instance"], row["best"], row["rdi"]) for row in good["summary"]] == [
        ("ft06", 55, None),
        ("la01", 666, None),
    ]
    assert (weak["passed"], len(weak["broken_gates"])) == (False, 2)


def test_a_dry_run_gives_the_plan(write, tmp_path):
    config = write("instances: [ft06]\nalgorithms: [tabu]\nruns: 3\nstop: {time_limit: 2}")
    found = document("run", config, "--dry-run", "--workers", 1, "--out", tmp_path / "out")
    assert (found["runs"], found["to_do"], found["seconds"]) == (3, 3, 6)
    assert [(row["label"], row["seconds_each"]) for row in found["plan"]] == [("tabu", 2)]


def test_a_failing_plugin_that_prints_leaves_the_document_whole(write, tmp_path):
    config, plugin = write("instances: [ft06]\nalgorithms: [noisy]"), write(NOISY, "noisy.py")
    arguments = ("run", config, "--plugin", plugin, "--out", tmp_path / "out", "--workers", 1)
    found = document(*arguments, code=1, run=shopsched)
    assert (found["failed"], found["passed"], found["summary"]) == (1, False, [])


def test_report_gives_the_rows_of_its_csv(batches, tmp_path):
    found = document("report", batches[0]["folder"], "--out", tmp_path / "errors.csv")
    errors = found["tables"][0]
    assert (errors["name"], found["runs"], found["broken_gates"]) == ("errors", 4, None)
    rows, saved = errors["rows"] + errors["footer"], table(tmp_path / "errors.csv")
    assert [(list(row), row["instance"]) for row in rows] == [
        (list(row), row["instance"]) for row in saved
    ]


def test_report_keeps_its_exit_code(batches):
    found = document("report", batches[1]["folder"], "--gates", "--table", "sizes", code=1)
    assert [each["name"] for each in found["tables"]] == ["sizes"]
    assert found["broken_gates"] == batches[1]["broken_gates"]


@pytest.mark.parametrize(("flags", "code"), [([], 0), (["--fail-on-regression"], 1)])
def test_compare_lists_the_regressions(batches, flags, code):
    found = document("compare", *(batch["folder"] for batch in batches), *flags, code=code)
    assert (found["passed"], len(found["regressions"])) == (False, 2)
    assert [(row["baseline"], row["verdict"]) for row in found["rows"]] == [
        (55, "worse"),
        (666, "worse"),
    ]


@pytest.mark.parametrize("command", [["report", "a"], ["compare", "a", "b"]])
def test_two_formats_are_refused(command):
    done = in_process(*command, "--json", "--format", "csv")
    assert (done.returncode, done.stdout) == (2, "")
    assert "leave one out" in done.stderr


def test_reproduce_gives_the_estimate_and_then_the_verdict(write, tmp_path):
    config = write("instances: [la02]\nalgorithms: [hicats]\nruns: 2\nstop: {iterations: 1}")
    arguments = ("reproduce", "yang2017", "--config", config, "--out", tmp_path / "out")
    [planned] = document(*arguments, "--dry-run")["papers"]
    assert (planned["paper"], planned["to_do"]) == ("yang2017", 2)
    [paper] = document(*arguments, "--workers", 1)["papers"]
    stored = json.loads((tmp_path / "out" / "verdict.json").read_text())
    assert (paper["verdict"], paper["columns"]) == (stored["verdict"], stored["columns"])
    assert paper["tables"][0]["name"] == "table2"
