"""The results that the repository publishes are valid, and say what their runs show."""

import json
import shutil

import pytest

import shopsched
from scripts.keep_better import (
    BETTER,
    checked_value,
    claimed_value,
    keep_if_better,
    kept_files,
    table_row,
)
from scripts.packing import packed, read_document, shop_of
from scripts.rejudge import rejudge
from shopsched.model.schedule import Entry
from shopsched.reproduction.findings import paper_of, papers_named
from tests.commands import in_process
from tests.conftest import ROOT
from tests.folders import table


def test_the_schedules_called_better_beat_the_catalog(shared):
    listed = (BETTER / "README.md").read_text(encoding="utf-8")
    assert len(kept_files()) == listed.count("\n| [") > 0
    for path in kept_files():
        shop = shop_of(document := read_document(path))
        claimed = claimed_value(document)
        assert shop.lower_bound <= checked_value(document, shop) == claimed < shop.best_known, path
        assert table_row(path, document, shop) in listed


@pytest.mark.parametrize("name", ["mk01", "dafjs01", "la01-f13"])
def test_packing_loses_nothing(shared, tmp_path, name):
    shopsched.solve(name, "dispatch").save(tmp_path / "whole.json")
    whole = read_document(tmp_path / "whole.json")
    backwards = whole | {"schedule": whole["schedule"][::-1]}
    (tmp_path / "short.json.xz").write_bytes(packed(backwards, shop_of(whole)))
    rows = [{name: row[name] for name in Entry._fields} for row in whole["schedule"]]
    assert read_document(tmp_path / "short.json.xz") == whole | {"schedule": rows}


@pytest.mark.parametrize("paper", papers_named("all"))
def test_a_papers_best_schedules_and_verdict(shared, paper):
    folder, shortest = ROOT / "results" / paper, {}
    for run in table(folder / "runs.csv"):
        shortest.setdefault(run["instance"], []).append(int(run["makespan"]))
    for name, makespans in shortest.items():
        verdict = shopsched.verify(name, folder / "best" / f"{name}.json")
        assert (verdict.valid, verdict.makespan) == (True, min(makespans))
    verdict = json.loads((folder / "verdict.json").read_text(encoding="utf-8"))["verdict"]
    assert verdict == paper_of(paper).committed_verdict
    findings = (ROOT / "docs" / "reproduction.md").read_text(encoding="utf-8")
    assert f"(../results/{paper}/tables.md) | {verdict} |" in findings


def test_only_a_valid_and_shorter_schedule_is_kept(shared, write, tmp_path):
    path = BETTER / "rec37.json"
    home, document = tmp_path / "better", json.loads(path.read_text(encoding="utf-8"))
    broken = document | {"schedule": document["schedule"][1:]}
    assert not keep_if_better(write(json.dumps(broken)), home)
    shopsched.solve(path.stem, "palmer").save(tmp_path / "long.json")
    assert not keep_if_better(tmp_path / "long.json", home)
    assert not home.exists()
    assert keep_if_better(path, home)
    assert not keep_if_better(path, home)
    assert (home / path.name).read_bytes() == path.read_bytes()


def test_a_report_says_when_the_fronts_are_not_kept(tmp_path):
    for name in ("manifest.json", "runs.csv"):
        shutil.copy(ROOT / "results" / "li2019" / name, tmp_path)
    done = in_process("report", tmp_path)
    assert (done.returncode, "has no fronts/" in done.stderr) == (2, True)


@pytest.mark.parametrize("paper", ["yang2017", "pan2010", "gu2010", "zheng2022"])
def test_the_committed_verdict_follows_from_the_committed_runs(shared, tmp_path, paper):
    folder = shutil.copytree(committed := ROOT / "results" / paper, tmp_path / paper)
    rejudge(folder)
    facts = [json.loads((each / "verdict.json").read_bytes()) for each in (folder, committed)]
    assert (facts[0], facts[0]["indicative"]) == (facts[1], False)


@pytest.mark.parametrize(
    ("paper", "instance", "label"),
    [
        ("yang2017", "la19", "hicats"),
        ("pan2010", "la26", "dde2"),
        ("gu2010", "rec07", "igsa"),
        ("zheng2022", "rec13", "ihccm-iaga"),
        ("li2019", "mk04", "ica"),
        ("li2019", "mk04", "moga"),
    ],
)
def test_a_committed_run_can_be_made_again(shared, paper, instance, label):
    """The cheapest of its kind. Its evaluations stand in for a time limit."""
    runs = table(ROOT / "results" / paper / "runs.csv")
    own = (run for run in runs if (run["instance"], run["label"]) == (instance, label))
    run = min(own, key=lambda run: int(run["evaluations"]))
    result = shopsched.solve(
        instance,
        run["algorithm"],
        problem=run["problem"],
        params=json.loads(run["params"]),
        seed=int(run["seed"]),
        **{"max_evaluations": int(run["evaluations"])} if paper == "pan2010" else {},
    )
    counts = ("makespan", "iterations", "evaluations")
    assert [getattr(result, name) for name in counts] == [int(run[name]) for name in counts]
