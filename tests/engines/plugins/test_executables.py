import json
import sys
from pathlib import Path

import pytest

import shopsched
from tests import commands

PROGRAM = """
import json, pathlib, subprocess, sys, time
instance, solution, mode, word = sys.argv[1:]
pathlib.Path(f"heard-{mode}").write_text(word)
rows, now = [], 0
for job, line in enumerate(open(instance).read().splitlines()[1:]):
    numbers = list(map(int, line.split()))
    for step, (machine, duration) in enumerate(zip(numbers[::2], numbers[1::2])):
        rows.append(dict(job=job, operation=step, machine=machine, start=now, end=now + duration))
        now += duration
if mode == "hang":
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(99)"])
    pathlib.Path("child").write_text(str(child.pid))
    time.sleep(99)
if mode == "exit":
    sys.exit("out of licence")
claims = {"short": {"makespan": 55}, "proud": {"status": "optimal"}}.get(mode, {})
text = json.dumps({"schedule": rows, **claims})
if mode == "csv":
    text = "\\n".join(",".join(map(str, row)) for row in [rows[0], *(r.values() for r in rows)])
if mode != "mute":
    pathlib.Path(solution).write_text(text)
"""
WORD = "a b; $(touch pwned) {unknown} *"


def is_gone(pid):
    status = Path(f"/proc/{pid}/stat")
    return not status.exists() or status.read_text().split()[2] == "Z"


def test_each_way_a_program_can_end(write, tmp_path):
    write(PROGRAM, "solver.py")
    entry = {
        "name": "mine",
        "command": [
            sys.executable,
            "solver.py",
            "{instance}",
            "{solution}",
            "{mode}",
            WORD + "{seed}",
        ],
        "grid": {"mode": ["json", "csv", "short", "proud", "exit", "mute", "hang"]},
        "timeout": 2,
    }
    config = write(json.dumps({"instances": "ft06", "algorithms": [entry]}), "a.yaml")
    runs = shopsched.run(config, out=tmp_path / "out", workers=1).runs
    assert runs["makespan"].dropna().tolist() == [197, 197]
    assert [cause.rpartition("seed 1")[2] for cause in runs["stop_reason"][2:]] == [
        ": the makespan is given as 55, but is 197",
        " claims that no makespan is below 197, but 55 is possible",
        ": the program ended with code 1: out of licence",
        ": the program wrote no schedule",
        "it was ended at its time-out of 2 s",
    ]
    assert (tmp_path / "heard-json").read_text() == WORD + "1"
    assert not (tmp_path / "pwned").exists()
    commands.wait_until(lambda: is_gone((tmp_path / "child").read_text()), seconds=20)


def test_a_dry_run_starts_no_program(write, tmp_path):
    write(PROGRAM, "solver.py")
    entry = {"name": "mine", "command": [sys.executable, "solver.py", "{instance}", "", "json", ""]}
    config = write(
        json.dumps({"instances": "ft06", "algorithms": [entry], "stop": {"iterations": 1}}),
        "a.yaml",
    )
    assert "1 run of unknown length" in commands.in_process("run", config, "--dry-run").stdout
    assert not (tmp_path / "heard-json").exists()


def test_a_program_declares_its_objectives(write, tmp_path):
    write(PROGRAM, "solver.py")
    command = [sys.executable, "solver.py", "{instance}", "{solution}", "plain", "{objective}"]
    entry = {"name": "mine", "command": command}

    def run(entry):
        config = {"objective": "flow-time", "instances": "ft06", "algorithms": [entry]}
        return shopsched.run(write(json.dumps(config), "batch.yaml"), out=tmp_path / "out")

    with pytest.raises(shopsched.InputError, match="cannot honour the objective flow-time"):
        run(entry)
    assert run(entry | {"objectives": ["flow-time"]}).runs["value"].tolist() == [712]
    assert (tmp_path / "heard-plain").read_text() == "flow-time"
