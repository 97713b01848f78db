import json
import signal

import pytest

from shopsched import solve, verify
from tests.commands import shopsched, start


def imported_by(*arguments):
    done = shopsched(*arguments, PYTHONPROFILEIMPORTTIME="1")
    assert done.returncode == 0
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


def test_heavy_libraries_load_only_when_needed():
    assert imported_by("--help") & {"typer", "numpy", "numba", "pandas"} == {"typer"}
    assert imported_by("solve", "ft06") & {"numba", "pandas", "matplotlib"} == {"numba"}


def test_solve_prints_a_short_result():
    done = shopsched("solve", "FT06", "--algo", "hicats", "--quiet")
    assert (done.returncode, done.stderr) == (0, "")
    assert "Makespan   55 (optimal)" in done.stdout.splitlines()


def test_solve_writes_json_and_files(tmp_path):
    options = "--seed 4 --iterations 50 --threads 1 --param tenure=7 --out a.json --gantt a.svg"
    done = shopsched("solve", "ft10", "--json", *options.split(), cwd=tmp_path)
    document = json.loads(done.stdout)
    assert document == json.loads((tmp_path / "a.json").read_text())
    expected = solve("ft10", seed=4, iterations=50, threads=1, params={"tenure": 7}).to_dict()
    assert all(document[key] == expected[key] for key in expected if "seconds" not in key)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.json", "a.svg"]


def test_verify_names_violations_and_exits_with_1(write):
    document = solve("ft06").to_dict()
    assert shopsched("verify", "ft06", write(json.dumps(document))).returncode == 0
    broken = write(json.dumps(document | {"schedule": document["schedule"][1:]}))
    done = shopsched("verify", "ft06", broken)
    assert done.returncode == 1
    assert "missing operation: job 0 operation 0 is not scheduled" in done.stdout
    verdict = json.loads(shopsched("verify", "ft06", broken, "--json").stdout)
    assert (verdict["valid"], verdict["violations"][0]["kind"]) == (False, "missing_operation")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve broken.txt --out a.json", "broken.txt, line 2: expected a whole number"),
        ("solve ft100 --out a.json", "Did you mean ft10"),
        ("solve ft06 --algo nope --out a.json", "unknown algorithm 'nope'"),
        ("solve ft06 --param tenure=-1 --out a.json", "parameter tenure must be"),
        ("solve ft06 --param tenure", "KEY=VALUE"),
        ("solve flexible.json --algo hicats --out a.json", "choice of machines"),
        ("solve flexible.json --out flexible.json", "is the instance file"),
        ("solve ft06 --out a.json --gantt a.bmp", "must end in .png"),
        ("solve ft06 --out broken.txt/a.json", "cannot be written"),
        ("verify ft06 none.json", "none.json: cannot be read"),
        ("run bad.yaml --out results", "bad.yaml, line 2"),
        ("run demo --workers 0", "workers must be"),
        ("report .", "not a result folder"),
        ("instances list carlire", "Did you mean carlier"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(write, tmp_path, arguments, message):
    files = {
        write("1 1\n0 x", "broken.txt"),
        write("1 2 2\n1 2 1 3 2 4", "flexible.json"),
        write("instances: [ft06, flexible.json]\nalgorithms: hicats", "bad.yaml"),
    }
    done = shopsched(*arguments.split(), cwd=tmp_path)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert message in done.stderr
    assert set(tmp_path.iterdir()) == files


@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGTERM])
def test_ctrl_c_prints_and_saves_the_best_schedule(tmp_path, signal_number):
    process = start("solve", "ta41", "--time-limit", 50, "--json", "--out", tmp_path / "a.json")
    progress = next(line for line in process.stderr if "best" in line)
    process.send_signal(signal_number)
    output, _ = process.communicate(timeout=60)
    assert "gap" in progress
    assert (process.returncode, json.loads(output)["stop_reason"]) == (130, "interrupted")
    assert verify("ta41", tmp_path / "a.json").valid


def test_a_first_run_says_that_it_compiles_and_can_be_interrupted(tmp_path):
    process = start("solve", "ft06", "--out", tmp_path / "a.json", SHOPSCHED_CACHE=str(tmp_path))
    assert any(line.startswith("Compiling") for line in process.stderr)
    process.send_signal(signal.SIGINT)
    output, errors = process.communicate(timeout=60)
    assert (process.returncode, output, "Traceback" in errors) == (130, "", False)
    assert not (tmp_path / "a.json").exists()


def test_run_then_report(write, tmp_path):
    write("2 2\n0 3 1 2\n1 4 0 1", "mine.txt")
    write(
        "instances: [ft06, mine.txt]\nalgorithms: tabu\nruns: 2\nstop: {iterations: 9000}", "a.yaml"
    )
    assert "4 runs in all" in shopsched("run", "a.yaml", "--dry-run", cwd=tmp_path).stdout
    assert not (tmp_path / "results").exists()
    ran = shopsched("run", "a.yaml", cwd=tmp_path)
    assert "average (1 of 2)" in ran.stdout
    assert shopsched("report", "results/a", "results/a", cwd=tmp_path).stdout == ran.stdout
    assert shopsched("report", "results/a", "--out", "a.md", cwd=tmp_path).returncode == 0
    assert "| ft06 | tabu | 2 | 55 | 55 | 55.00 |" in (tmp_path / "a.md").read_text()
    assert (
        shopsched("report", "results/a", "--out", "results/a/runs.csv", cwd=tmp_path).returncode
        == 2
    )


def test_instances():
    shown = json.loads(shopsched("instances", "show", "ft06", "--json").stdout)
    expected = {"name": "ft06", "problem": "jsp", "jobs": 6, "machines": 6, "operations": 36}
    expected |= {"total_min_time": 197, "known_as": "ft06", "lower_bound": 55, "best_known": 55}
    assert shown.items() >= expected.items()
    assert len(shopsched("instances", "list").stdout.splitlines()) == 2 + 929
    listed = json.loads(
        shopsched("instances", "list", "ta00?", "ft", "--problem", "jsp", "--json").stdout
    )
    assert [entry["name"] for entry in listed["instances"]] == ["ft06", "ft10", "ft20"]


def test_fetch_fills_the_cache_for_use_offline(shared, tmp_path):
    done = shopsched("instances", "fetch", "carlier", "ft06", SHOPSCHED_CACHE=str(tmp_path))
    assert done.stdout.startswith("Fetched 8 instances")
    offline = {"SHOPSCHED_CACHE": str(tmp_path), "SHOPSCHED_MIRROR": str(tmp_path / "nothing")}
    assert "7720" in shopsched("instances", "show", "car5", **offline).stdout


def test_algorithms():
    assert "hicats" in shopsched("algorithms").stdout
    assert "countries 100 paper" in " ".join(shopsched("algorithms", "hicats").stdout.split())
