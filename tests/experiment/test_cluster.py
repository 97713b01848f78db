"""Against a real scheduler and two workers on loopback."""

import json
import subprocess
import sys
from contextlib import ExitStack

import pytest

import shopsched
from tests import commands
from tests.folders import outcomes, solutions

pytest.importorskip("distributed", reason="needs the extra 'cluster'")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
# Each run waits for the test's word, and leaves the number of the Dask worker that has it.
PLUGIN = """
import os, pathlib, time
import shopsched

@shopsched.algorithm("jsp")
def waiting(instance, request):
    folder = pathlib.Path(request.params["folder"])
    (folder / f"busy-{os.getppid()}").touch()
    while request.seed > 2 and not (folder / "go").exists():
        time.sleep(0.02)
    return shopsched.solve(instance, "tabu", seed=request.seed, iterations=99, threads=1).schedule
"""


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address, and the workers' processes."""
    with ExitStack() as stack:

        def dask(*arguments):
            command = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
            process = stack.enter_context(
                subprocess.Popen(command, stderr=subprocess.DEVNULL, cwd=tmp_path)
            )
            stack.callback(process.kill)
            return process

        card = tmp_path / "scheduler.json"
        dask("scheduler", "--port", 0, "--scheduler-file", card)
        workers = [
            dask("worker", "--scheduler-file", card, "--nthreads", 1, "--no-nanny") for _ in "ab"
        ]
        commands.wait_until(lambda: card.exists() and card.read_text().endswith("}"))
        yield json.loads(card.read_text())["address"], workers


def test_a_lost_worker_costs_no_run(write, tmp_path, cluster):
    address, workers = cluster
    text = (
        f"instances: la16\nruns: 8\nalgorithms: {{name: waiting, params: {{folder: {tmp_path}}}}}"
    )
    config, plugin = write(text, "a.yaml"), write(PLUGIN, "plugin.py")
    shopsched.solve("ft06", "tabu")
    out = tmp_path / "cluster"
    batch = commands.start("run", config, "--plugin", plugin, "--scheduler", address, "--out", out)
    commands.wait_until(lambda: all((tmp_path / f"busy-{each.pid}").exists() for each in workers))
    plugin.unlink()
    workers[0].kill()
    assert len(solutions(out)) < 8
    write("", "go")
    _, errors = batch.communicate(timeout=120)
    assert batch.returncode == 0, errors
    shopsched.run(config, out=tmp_path / "local", plugins=[write(PLUGIN, "plugin.py")], workers=1)
    assert outcomes(out) == outcomes(tmp_path / "local")


def test_a_missing_scheduler_is_refused_before_anything_is_written(tmp_path, monkeypatch):
    monkeypatch.setattr("shopsched.experiment.cluster._CONNECT_SECONDS", 0.2)
    with pytest.raises(shopsched.InputError, match="cannot reach a Dask scheduler"):
        shopsched.run("demo", out=tmp_path / "out", scheduler="tcp://127.0.0.1:1")
    assert not (tmp_path / "out").exists()
