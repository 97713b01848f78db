import json

import pytest

from shopsched.solver.registry import algorithm_names
from tests.commands import in_process, shopsched


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*.nb?")}


def test_a_later_solve_compiles_nothing(tmp_path, write):
    cache = {"SHOPSCHED_CACHE": str(tmp_path / "cache")}
    first = shopsched("compile", "igsa", "--json", **cache)
    document, kept = json.loads(first.stdout), files_in(tmp_path)
    assert [(each["name"], each["compiled"]) for each in document["algorithms"]] == [("igsa", True)]
    assert document["cache"] == cache["SHOPSCHED_CACHE"]
    assert kept

    for shop in ("ta001", write("2 2\n0 70000 1 2\n0 4 1 90000")):
        done = shopsched("solve", shop, "--algo", "igsa", "--iterations", 3, **cache)
        assert (done.returncode, "Compiling" in done.stderr) == (0, False)
    assert files_in(tmp_path) == kept
    assert shopsched("compile", "IGSA", **cache).stdout.splitlines() == [
        "igsa   up to date",
        f"Cache  {document['cache']}",
        f"CPU    {document['cpu']}",
    ]


def test_it_fails_if_the_kernels_cannot_be_kept(write):
    done = shopsched("compile", "neh", SHOPSCHED_CACHE=str(write("not a folder")))
    assert (done.returncode, done.stdout) == (1, "")
    assert "Set SHOPSCHED_CACHE to a writable folder" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "names"),
    [
        ([], ["tspr", "beam-ig", "pareto-ts", "planner"]),
        (["hicats", "auto", "tspr"], ["hicats", "tspr", "beam-ig", "pareto-ts", "planner"]),
        (["--all"], algorithm_names()),
    ],
)
def test_which_algorithms_it_takes(monkeypatch, arguments, names):
    monkeypatch.setattr("shopsched.solver.ahead.compile_ahead", lambda _algorithm: False)
    document = json.loads(in_process("compile", *arguments, "--json").stdout)
    assert [each["name"] for each in document["algorithms"]] == names


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["tspr", "hicat"], "unknown algorithm 'hicat'"), (["tspr", "--all"], "either --all or")],
)
def test_bad_usage_is_refused(arguments, message):
    done = in_process("compile", *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
