"""Objectives from a config through the result folder to gates, reports and `compare`."""

import csv
import shutil

import pytest

import shopsched
from shopsched import InputError, Instance
from shopsched.experiment.batch import plan_of
from shopsched.formats.writers.shops import export
from shopsched.report.gallery import exhibits
from shopsched.report.results import read_results
from tests.commands import in_process
from tests.folders import table
from tests.test_stored_data import V1

PLUGIN = """
import shopsched

@shopsched.algorithm("pfsp", objectives="all")
def listed(instance, request):
    now = 0
    for job, [times] in list(enumerate(instance.to_jobs()))[:: request.params["step"]]:
        yield dict(job=job, operation=0, machine=0, start=now, end=(now := now + times[0]))
"""
ALGORITHMS = """
algorithms:
  - {name: listed, label: ahead, params: {step: 1}}
  - {name: listed, label: back, params: {step: -1}}
"""
# Jobs of 2 and 4 end at 2 and 6 under `ahead`, and at 6 and 4 under `back`.
DUE_DATES = {"tight": [1, 5], "loose": [2, 6], "early": [6, 8]}
CONFIG = """
objective: tardiness
instances:
  - {name: tight.json, objective: tardiness, best_known: 2}
  - {name: loose.json, best_known: 0}
  - {name: early.json, objective: max-lateness, best_known: -2}
  - {name: tight.json, objective: flow_time, best_known: 8}
gates:
  - {algorithm: ahead, max_wre: 0, max_makespan: 6}
  - {algorithm: back, objective: tardiness, average: true, max_are: 100}
  - {objective: flow-time, max_value: 9}
"""


def run_config(folder, text, name="out"):
    for shop, dues in DUE_DATES.items():
        instance = Instance.from_jobs([[(0, 2)], [(0, 4)]], due_dates=dues)
        (folder / f"{shop}.json").write_bytes(export(instance, "json"))
    (folder / "mine.py").write_text(PLUGIN)
    (config := folder / "config.yaml").write_text(text)
    return shopsched.run(config, out=folder / name, plugins=[folder / "mine.py"], workers=1)


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    return run_config(tmp_path_factory.mktemp("objectives"), CONFIG + ALGORITHMS)


def cells(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def test_rows_and_summaries_are_about_the_value(batch):
    runs = table(batch.folder / "runs.csv")
    assert list(runs[0])[-2:] == ["objective", "value"]
    assert {row["makespan"] for row in runs} == {"6"}
    assert cells(table(batch.folder / "summary.csv"), "objective", "best", "are", "rdi") == [
        *[("tardiness", "2", "0.0", "0.0"), ("tardiness", "5", "150.0", "100.0")],
        *[("flow-time", "8", "0.0", ""), ("flow-time", "10", "25.0", "")],
        *[("tardiness", "0", "0.0", "0.0"), ("tardiness", "4", "", "100.0")],
        *[("max-lateness", "-2", "0.0", ""), ("max-lateness", "0", "100.0", "")],
    ]
    assert [row["relative_error"] for row in runs[4:]] == ["0.0", "", "0.0", "100.0"]


def test_gates_name_the_objective_and_what_they_left_out(batch):
    assert batch.broken_gates == (
        "back on loose by tardiness: ARE breaks any max_are, as it misses a best known value of 0",
        "back on average by tardiness: ARE is 150, above max_are 100 "
        "(left out for a best known value of 0: loose)",
        "back on tight by flow-time: the worst value is 10, above max_value 9",
    )


def test_reports_keep_objectives_apart(batch):
    printed = in_process("report", batch.folder, "--format", "csv")
    rows = csv.DictReader(printed.stdout.splitlines())
    averages = [row for row in rows if row["instance"].startswith("av") and row["label"] == "back"]
    assert cells(averages, "objective", "instance", "are", "rdi") == [
        ("flow-time", "average", "25.0", ""),
        ("tardiness", "average (1 of 2)", "150.0", "100.0"),
        ("max-lateness", "average", "100.0", ""),
    ]
    assert "left out of the average: loose" in printed.stderr
    text = in_process("report", batch.folder).stdout
    assert text.count("Ranks: ") == 3
    assert not {"inf", "nan"} & set(text.split())


def test_charts_show_the_objective(batch):
    shown = dict(exhibits(read_results([batch.folder])))
    charts = {kind: figure.axes[0] for kind, figure in shown["tight by flow-time"]}
    assert charts["convergence"].get_ylabel() == charts["boxes"].get_xlabel()
    assert charts["boxes"].get_xlabel() == "Weighted flow time"
    assert charts["convergence"].lines[0].get_ydata()[-1] == 8
    assert "weighted flow time 8" in charts["gantt"].get_title(loc="left")


def test_compare_judges_values_from_zero_and_below(batch, tmp_path):
    worse = run_config(tmp_path, CONFIG + ALGORITHMS.replace("step: 1", "step: -1"))
    printed = in_process("compare", batch.folder, worse.folder, "--format", "csv")
    rows = [row for row in csv.DictReader(printed.stdout.splitlines()) if row["label"] == "ahead"]
    assert cells(rows, "measure", "verdict", "worse_by") == [
        ("flow-time", "worse", "25.0"),
        ("tardiness", "worse", "150.0"),
        ("tardiness", "worse", ""),
        ("max-lateness", "worse", "100.0"),
    ]
    other = run_config(tmp_path, "instances: tight.json" + ALGORITHMS, "other")
    assert "different objectives" in in_process("compare", batch.folder, other.folder).stderr


def test_a_batch_resumes_with_its_values(batch):
    again = run_config(batch.folder.parent, CONFIG + ALGORITHMS)
    assert again.runs.equals(batch.runs)


def test_a_folder_without_the_columns_reports_and_resumes(tmp_path):
    folder = shutil.copytree(V1 / "results", tmp_path / "old")
    results = read_results([folder])
    assert results.runs["value"].tolist() == [55, 55, 6, 6]
    assert results.homes[id_ := results.runs["run_id"][0]].read_trace(id_)[-1, 1] == 55
    again = shopsched.run(V1 / "config.yaml", out=folder)
    assert again.runs[["objective", "value", "seconds"]].equals(
        results.runs[["objective", "value", "seconds"]]
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("objective: tardy\ninstances: ft06\nalgorithms: tabu", "line 1: unknown objective"),
        ("instances: {name: ft06, objective: tardiness}\nalgorithms: tabu", "needs due dates"),
        ("objective: flow-time\ninstances: ft06\nalgorithms: tabu", "the objective flow-time"),
        ("instances: ft06\nalgorithms: {name: tabu, features: lags}", "describe a command"),
    ],
)
def test_an_objective_that_cannot_be_had_is_refused(write, text, cause):
    with pytest.raises(InputError, match=cause):
        plan_of(write(text, "config.yaml"))
