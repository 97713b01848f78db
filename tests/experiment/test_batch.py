import json
import os
import resource
import shutil
import signal
import subprocess
import time
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

import shopsched
from shopsched import InputError
from shopsched.experiment.batch import plan_of
from shopsched.experiment.estimate import estimate
from shopsched.report.results import read_results
from tests import commands
from tests.folders import outcomes, solutions, table

CONFIG = """
instances: [ft06, la16]
algorithms:
  - {name: tabu, stop: {iterations: 300}}
  - {name: hicats, label: "=../small", params: {countries: 20, crossovers: 2}}
runs: 2
stop: {iterations: 2}
"""
LONG_CONFIG = "instances: ta41\nalgorithms: tabu\nruns: 8\nstop: {iterations: 40000}"


def test_the_result_folder(write, tmp_path):
    folder = tmp_path / "out"
    batch = shopsched.run(write(CONFIG, "batch.yaml"), out=folder)
    runs, summary = table(folder / "runs.csv"), table(folder / "summary.csv")
    assert ",".join(runs[0]) == (
        "run_id,instance,problem,jobs,machines,algorithm,label,params,run,seed,status,stop_reason,"
        "makespan,best_known,lower_bound,relative_error,seconds,seconds_to_best,iterations,evaluations"
        ",objective,value"
    )
    assert (
        ",".join(summary[0])
        == "instance,label,runs,best,mean,worst,std,bre,are,wre,mean_seconds,objective,rdi"
    )
    assert len(runs) == len(batch.runs) == 8
    assert len(summary) == len(batch.summary) == 4
    assert batch.failed == 0
    assert runs[-1]["label"] == summary[-1]["label"] == "'=../small"
    for row in runs:
        verdict = shopsched.verify(row["instance"], folder / "solutions" / f"{row['run_id']}.json")
        trace = table(folder / "traces" / f"{row['run_id']}.csv")
        assert verdict.valid
        assert str(verdict.makespan) == row["makespan"] == trace[-1]["makespan"]
    manifest = json.loads((folder / "manifest.json").read_text())
    assert (manifest["format_version"], manifest["config"]["runs"]) == (1, 2)
    assert [len(shop["fingerprint"]) for shop in manifest["instances"]] == [24, 24]
    alone = shopsched.solve("la16", "tabu", seed=2, threads=1, iterations=300)
    assert runs[5]["makespan"] == str(alone.makespan)


def test_the_number_of_workers_changes_no_result(write, tmp_path):
    for workers in (1, 3):
        shopsched.run(write(CONFIG, "batch.yaml"), out=tmp_path / str(workers), workers=workers)
    assert outcomes(tmp_path / "1") == outcomes(tmp_path / "3")


def test_only_new_changed_or_damaged_runs_are_computed(write, tmp_path, caplog):
    folder = tmp_path / "out"
    shopsched.run(write(CONFIG, "batch.yaml"), out=folder)
    kept = solutions(folder)
    damaged = min(name for name in kept if "tabu" in name)
    write(kept.pop(damaged).replace(b'"start": 0', b'"start": 1'), f"out/solutions/{damaged}")
    changed = CONFIG.replace("runs: 2", "runs: 3").replace("crossovers: 2", "crossovers: 3")
    progress = []
    batch = shopsched.run(write(changed, "batch.yaml"), out=folder, on_progress=progress.append)
    assert (progress[0].done, progress[-1].done, len(batch.runs)) == (3, 12, 12)
    assert kept.items() <= solutions(folder).items()
    assert "also holds 4 runs outside this config" in caplog.text
    assert not batch.runs["params"].str.contains('"crossovers": 2,').any()


def test_a_folder_with_other_files_is_left_alone(write, tmp_path):
    precious = write("my own table", "out/runs.csv")
    with pytest.raises(InputError, match="not a result folder"):
        shopsched.run(write(CONFIG, "batch.yaml"), out=tmp_path / "out")
    assert list(precious.parent.iterdir()) == [precious]


def start_long_batch(write, folder):
    config = write(LONG_CONFIG, "long.yaml")
    process = commands.start("run", config, "--out", folder, "--workers", 1)
    commands.wait_until(lambda: solutions(folder))
    return config, process


def workers_of(process):
    paths = Path(f"/proc/{process.pid}/task").glob("*/children")
    if not (workers := [int(pid) for path in paths for pid in path.read_text().split()]):
        process.kill()
        pytest.skip("needs /proc to list child processes")
    return workers


@pytest.mark.parametrize(("signal_number", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_broken_batch_loses_nothing(write, tmp_path, signal_number, code):
    config, process = start_long_batch(write, tmp_path / "broken")
    process.send_signal(signal_number)
    # The pipes close only when the worker has ended too.
    _, errors = process.communicate(timeout=60)
    assert (process.returncode, "Traceback" in errors) == (code, False)
    finished = solutions(tmp_path / "broken")
    assert 0 < len(finished) < 8
    shopsched.run(config, out=tmp_path / "broken")
    shopsched.run(config, out=tmp_path / "whole")
    assert finished.items() <= solutions(tmp_path / "broken").items()
    assert outcomes(tmp_path / "broken") == outcomes(tmp_path / "whole")


def test_rows_without_solution_files_are_copied_aside(write, tmp_path):
    folder, config = tmp_path / "out", "algorithms: dispatch\ninstances: "
    shopsched.run(write(config + "[ft06, la16]"), out=folder, workers=1)
    shopsched.run(write(config + "[ft06, la16, la17]"), out=folder, workers=1)
    assert not list(folder.glob("runs-*"))
    before = (folder / "runs.csv").read_bytes()
    shutil.rmtree(folder / "solutions")
    shopsched.run(write(config + "ft06"), out=folder, workers=1)
    assert [path.read_bytes() for path in folder.glob("runs-earlier-*.csv")] == [before]


def test_a_crash_costs_one_run_which_is_tried_again(write, tmp_path):
    folder = tmp_path / "out"
    config, process = start_long_batch(write, folder)
    os.kill(workers_of(process)[0], signal.SIGKILL)
    output, _ = process.communicate(timeout=120)
    assert (process.returncode, "1 failed run" in output) == (1, True)
    assert (
        sorted(row["status"] for row in table(folder / "runs.csv")) == ["failed"] + ["feasible"] * 7
    )
    assert shopsched.run(config, out=folder).failed == 0


def test_a_folder_takes_one_batch_at_a_time(write, tmp_path):
    config, process = start_long_batch(write, tmp_path / "out")
    try:
        with pytest.raises(InputError, match="another batch"):
            shopsched.run(config, out=tmp_path / "out")
    finally:
        process.kill()
        process.communicate()


def test_a_hung_run_is_ended_and_the_batch_goes_on(write, tmp_path):
    folder = tmp_path / "out"
    config = write(LONG_CONFIG.replace("runs: 8", "runs: 3\ntimeout: 2"), "long.yaml")
    process = commands.start("run", config, "--out", folder, "--workers", 1)
    commands.wait_until(lambda: list(folder.glob("solutions/*.json")))
    time.sleep(0.05)
    os.kill(workers_of(process)[0], signal.SIGSTOP)
    process.communicate(timeout=120)
    causes = [row["stop_reason"] for row in table(folder / "runs.csv") if row["status"] == "failed"]
    assert (process.returncode, causes) == (1, ["it was ended at its time-out of 2 s"])


def test_a_full_disk_stops_the_batch_and_loses_nothing(write, tmp_path):
    """A limit on file sizes lets ft06's solutions through, and fails ta41's in mid-write."""
    config = write(
        "instances: [ft06, ta41]\nalgorithms: tabu\nruns: 2\nstop: {iterations: 50}", "a.yaml"
    )
    shopsched.run(config, out=tmp_path / "whole")
    done = subprocess.run(
        [*commands.COMMAND, "run", config, "--out", tmp_path / "full", "--workers", "1"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000)),
    )
    assert (done.returncode, "File too large" in done.stderr) == (1, True)
    assert len(list((tmp_path / "full" / "solutions").iterdir())) == 2
    shopsched.run(config, out=tmp_path / "full")
    assert outcomes(tmp_path / "full") == outcomes(tmp_path / "whole")


def test_shards_add_up_to_the_whole_batch(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    config = write(CONFIG + "gates: {max_makespan: 1}", "batch.yaml")
    parts = [shopsched.run(config, shard=f"{k}/3", workers=1) for k in (3, 1, 2)]
    assert [(len(part.runs), part.broken_gates) for part in parts] == [(2, ()), (3, ()), (3, ())]
    assert read_results(part.folder for part in parts[:2]).missing == 3
    merged, whole = read_results(part.folder for part in parts), shopsched.run(config, workers=1)
    assert (all(parts), bool(whole), whole.failed) == (True, False, 0)
    columns = ["run_id", "makespan", "evaluations"]
    assert (merged.runs[columns].equals(whole.runs[columns]), merged.missing) == (True, 0)


def test_gates_name_what_exceeds_them(write, tmp_path):
    write("job,machine,duration\nA,M,5.5\nB,M,5.5", "mine.csv")
    config = """
instances: [ft06, {name: mine.csv, problem: jsp, best_known: 11}]
algorithms: [dispatch]
gates:
  - {instance: mine, max_are: 0, max_makespan: 10.5}
  - {max_wre: 0}
  - {max_are: 50, average: true}
"""
    done = commands.in_process("run", write(config, "a.yaml"), "--out", tmp_path / "out")
    reasons = [line for line in done.stderr.splitlines() if line.startswith("Gate failed")]
    assert (done.returncode, len(reasons)) == (1, 2)
    assert reasons[0].endswith(
        "dispatch on mine: the worst makespan is 11, above max_makespan 10.5"
    )
    assert "dispatch on ft06: WRE is" in reasons[1]


def test_the_estimate_uses_limits_and_probes_the_rest(write):
    config = "instances: ta41\nruns: 4\nalgorithms: [{name: tabu, stop: {%s}}]"
    timed = estimate(plan_of(write(config % "time_limit: 90", "a.yaml")).runs, workers=2)
    assert str(timed).startswith("4 runs to do: about 3.0 min on 2 workers")
    counted = estimate(plan_of(write(config % "iterations: 1e14", "a.yaml")).runs, workers=2)
    assert counted.seconds > 86_400


def test_the_estimate_allows_for_a_search_that_slows_down(write, monkeypatch):
    probe = SimpleNamespace(stop_reason="time_limit", seconds=2, iterations=10, evaluations=10)
    monkeypatch.setattr("shopsched.experiment.estimate.execute", lambda _task: probe)
    config = "instances: ta001\nalgorithms: [igsa, ihccm-iaga]\nstop: {iterations: 100}"
    steady, slowing = estimate(plan_of(write(config)).runs, workers=1).each.values()
    assert (steady, slowing) == pytest.approx((20, 2 + 3 * 18))


TINY_CONFIG = "instances: la16\nalgorithms: tabu\nstop: {iterations: 9}"


def test_a_run_whose_worker_got_ctrl_c_first_is_not_stored(write, tmp_path, monkeypatch):
    result = replace(shopsched.solve("la16", "tabu", iterations=9), stop_reason="interrupted")
    monkeypatch.setattr("shopsched.experiment.worker.Worker.execute", lambda *_: result)
    batch = shopsched.run(write(TINY_CONFIG, "batch.yaml"), out=tmp_path / "out")
    assert (batch.failed, solutions(batch.folder)) == (1, {})


def test_an_interrupted_run_that_an_earlier_release_stored_is_done_again(write, tmp_path):
    config = write(TINY_CONFIG, "batch.yaml")
    [path] = shopsched.run(config, out=tmp_path / "out").folder.glob("solutions/*.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | {"stop_reason": "interrupted"}))
    assert shopsched.run(config, out=tmp_path / "out").runs["stop_reason"].tolist() == [
        "iterations"
    ]


def test_a_file_system_without_locks_only_warns(write, tmp_path, no_locks, caplog):
    write("", "out/.lock")
    assert shopsched.run(write(TINY_CONFIG, "batch.yaml"), out=tmp_path / "out").passed
    assert "file system without locks" in caplog.text
