import json
import signal

import pytest

from shopsched import load, solve, verify
from shopsched.catalog.entries import entries
from tests.commands import in_process, shopsched, start


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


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
    done = in_process("solve", "ft10", "--json", *options.split())
    document = json.loads(done.stdout)
    assert document == json.loads((tmp_path / "a.json").read_text())
    expected = solve("ft10", seed=4, iterations=50, threads=1, params={"tenure": 7}).to_dict()
    assert all(document[key] == expected[key] for key in expected if "seconds" not in key)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.json", "a.svg"]


def test_verify_names_violations_and_exits_with_1(write):
    document = solve("ft06").to_dict()
    assert in_process("verify", "ft06", write(json.dumps(document))).returncode == 0
    broken = write(json.dumps(document | {"schedule": document["schedule"][1:]}))
    done = in_process("verify", "ft06", broken)
    assert done.returncode == 1
    assert "missing operation: job 0 operation 0 is not scheduled" in done.stdout
    verdict = json.loads(in_process("verify", "ft06", broken, "--json").stdout)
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
        ("solve flexible.json --out flexible.json", "is an input file"),
        ("solve ft06 --out a.json --gantt a.bmp", "must end in .png"),
        ("solve ft06 --out broken.txt/a.json", "cannot be written"),
        ("verify ft06 none.json", "none.json: cannot be read"),
        ("verify plan.csv ft06", "plan.csv: is a schedule; give the instance first"),
        ("run bad.yaml --out results", "bad.yaml, line 2"),
        ("run demo --workers 0", "workers must be"),
        ("run demo --shard 3/2", "a shard is I/N"),
        ("run demo --scheduler tcp://127.0.0.1:1 --workers 2", "the cluster decides"),
        ("solve ft06 --pick energy", "need --problem maofjsp"),
        ("solve flexible.json --problem maofjsp --pick enrgy", "Did you mean energy"),
        ("solve ft06 --plugin broken.txt", "broken.txt: cannot be loaded: SyntaxError"),
        ("instances export flexible.json --format orlib --out a.txt", "choice of machines"),
        ("instances generate --jobs 3000 --machines 1000", "at most 2,000,000 operations"),
        ("report .", "not a result folder"),
        ("instances list carlire", "Did you mean carlier"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(write, tmp_path, arguments, message):
    files = {
        write("1 2\n0 1 1 x", "broken.txt"),
        write("1 2 2\n1 2 1 3 2 4", "flexible.json"),
        write("job,operation,machine,start,end\n0,0,0,0,1", "plan.csv"),
        write("instances: [ft06, flexible.json]\nalgorithms: hicats", "bad.yaml"),
    }
    done = in_process(*arguments.split())
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert message in done.stderr
    assert set(tmp_path.iterdir()) == files


def test_ctrl_c_and_sigterm_print_and_save_the_best_schedule():
    command = ("solve", "ta41", "--time-limit", 50, "--threads", 1, "--json", "--out")
    processes = {sent: start(*command, f"{sent}.json") for sent in (signal.SIGINT, signal.SIGTERM)}
    for sent, process in processes.items():
        progress = next(line for line in process.stderr if "best" in line)
        process.send_signal(sent)
        output, _ = process.communicate(timeout=60)
        assert "gap" in progress
        assert (process.returncode, json.loads(output)["stop_reason"]) == (130, "interrupted")
        assert verify("ta41", f"{sent}.json").valid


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
    assert "4 runs in all" in in_process("run", "a.yaml", "--dry-run").stdout
    assert not (tmp_path / "results").exists()
    ran = in_process("run", "a.yaml")
    assert "average (1 of 2)" in ran.stdout
    assert in_process("report", "results/a", "results/a").stdout.startswith(ran.stdout)
    assert in_process("report", "results/a", "--out", "a.md").returncode == 0
    assert "| ft06 | tabu | 2 | 55 | 55 | 55.00 |" in (tmp_path / "a.md").read_text()
    assert in_process("report", "results/a", "--out", "results/a/runs.csv").returncode == 2


def test_instances():
    shown = json.loads(in_process("instances", "show", "ft06", "--json").stdout)
    expected = {"name": "ft06", "problem": "jsp", "jobs": 6, "machines": 6, "operations": 36}
    expected |= {"total_min_time": 197, "known_as": "ft06", "lower_bound": 55, "best_known": 55}
    assert shown.items() >= expected.items()
    assert len(in_process("instances", "list").stdout.splitlines()) == 2 + 1511
    listed = json.loads(
        in_process("instances", "list", "ta00?", "ft", "--problem", "jsp", "--json").stdout
    )
    assert [entry["name"] for entry in listed["instances"]] == ["ft06", "ft10", "ft20"]


def test_fetch_fills_the_cache_for_use_offline(shared, tmp_path):
    done = shopsched("instances", "fetch", "carlier", "ft06", SHOPSCHED_CACHE=str(tmp_path))
    assert done.stdout.startswith("Fetched 8 instances")
    offline = {"SHOPSCHED_CACHE": str(tmp_path), "SHOPSCHED_MIRROR": str(tmp_path / "nothing")}
    assert "7720" in shopsched("instances", "show", "car5", **offline).stdout


def test_algorithms():
    assert "hicats" in in_process("algorithms").stdout
    assert "countries 100 paper" in " ".join(in_process("algorithms", "hicats").stdout.split())


def test_a_point_is_picked_while_solving_or_later(tmp_path):
    options = "--algo ica --max-evaluations 3000 --pick energy --out a.json --front a.csv --json"
    document = json.loads(in_process("solve", "la16", *options.split()).stdout)
    thrifty = min(document["front"], key=lambda point: point["energy"])
    assert document["schedule"] == thrifty["schedule"]
    assert len((tmp_path / "a.csv").read_text().splitlines()) == 1 + len(document["front"])
    done = in_process("pick", "la16", "a.json", "energy", "--out", "b.csv", "--front", "b.svg")
    assert f"energy {thrifty['energy']}," in done.stdout
    assert verify("la16", "b.csv").makespan == thrifty["makespan"]
    thrifty["energy"] -= 1
    (tmp_path / "a.json").write_text(json.dumps(document))
    assert "wrong objective: point" in in_process("verify", "la16", "a.json").stdout
    assert in_process("pick", "la16", "a.json").returncode == 2


@pytest.mark.parametrize(
    ("lower_bound", "remark"),
    [
        (50, "is better than the best known, 60"),
        (58, "contradicts the catalog's lower bound of 58"),
    ],
)
def test_a_schedule_that_beats_the_catalog_is_announced_and_kept(
    tmp_path, monkeypatch, lower_bound, remark
):
    monkeypatch.setitem(
        entries(), "ft06", entries()["ft06"]._replace(lower_bound=lower_bound, best_known=60)
    )
    monkeypatch.setattr("platformdirs.user_data_path", lambda name: tmp_path)
    page = ("--out", tmp_path / "plan.html") if lower_bound == 50 else ()
    done = in_process("solve", "ft06", "--iterations", 20000, "--target", 55, "--quiet", *page)
    assert (done.returncode, remark in done.stderr) == (0, True)
    assert verify("ft06", tmp_path / "ft06-55.json").valid


@pytest.mark.parametrize("problem", ["jsp", "pfsp", "fjsp"])
def test_generated_shops_follow_their_seed(write, problem):
    def generated(seed):
        sizes = "--jobs 7 --machines 4 --min-time 5 --max-time 6"
        return in_process("instances", "generate", problem, *sizes.split(), "--seed", seed).stdout

    assert generated(1) == generated(1) != generated(2)
    shop = load(write(generated(1)))
    assert (shop.problem, shop.operations, set(shop.choice_durations)) == (problem, 28, {5, 6})


def test_export_goes_by_the_suffix_and_says_what_is_lost(write):
    write("job,machine,duration\nA,Saw,3\nA,Drill,2\n", "plan.csv")
    assert in_process("instances", "export", "plan.csv", "--out", "a.xlsx").returncode == 0
    assert load("a.xlsx").machine_names == ("Saw", "Drill")
    done = in_process("instances", "export", "plan.csv", "--format", "orlib")
    assert (done.stdout, "no place for the job names" in done.stderr) == ("1 2\n0 3 1 2\n", True)


@pytest.mark.parametrize("command", ["solve", "verify", "run", "report", "instances fetch"])
def test_a_missing_argument_gets_a_message(command):
    done = in_process(*command.split())
    assert (done.returncode, "Missing argument" in done.stderr) == (2, True)


def test_a_plugin_that_prints_leaves_the_json_whole(write):
    plugin = write(
        "import shopsched\nprint('loading')\n"
        "@shopsched.algorithm('jsp', 'pfsp')\n"
        "def chatty(instance, request):\n"
        "    print('running')\n"
        "    return [dict(job=0, operation=0, machine=0, start=0, end=2)]\n",
        "chatty.py",
    )
    shop = write("job,machine,time\nA,X,2\n")
    done = in_process("solve", shop, "--plugin", plugin, "--algo", "chatty", "--json")
    assert json.loads(done.stdout)["makespan"] == 2
    assert {"loading", "running"} <= set(done.stderr.splitlines())
