"""The results that the repository publishes are valid, and say what their runs show."""

import json
import shutil

import pytest

import shopsched
from scripts.keep_better import BETTER, keep_if_better
from shopsched.reproduction.findings import papers_named
from tests.commands import in_process
from tests.conftest import ROOT
from tests.folders import table


def test_the_schedules_called_better_beat_the_catalog(shared):
    listed = (BETTER / "README.md").read_text(encoding="utf-8")
    paths = sorted(BETTER.glob("*.json"))
    assert len(paths) == listed.count(".json)") > 0
    for path in paths:
        shop = shopsched.load(path.stem)
        verdict = shopsched.verify(shop, path, problem=shop.problem)
        assert verdict.valid, path
        assert verdict.makespan < shop.best_known
        assert f"({path.name}) | {shop.best_known} | {verdict.makespan} |" in listed


@pytest.mark.parametrize("paper", papers_named("all"))
def test_a_papers_best_schedules_and_verdict(shared, paper):
    folder, shortest = ROOT / "results" / paper, {}
    for run in table(folder / "runs.csv"):
        shortest.setdefault(run["instance"], []).append(int(run["makespan"]))
    for name, makespans in shortest.items():
        verdict = shopsched.verify(name, folder / "best" / f"{name}.json")
        assert (verdict.valid, verdict.makespan) == (True, min(makespans))
    verdict = json.loads((folder / "verdict.json").read_text(encoding="utf-8"))["verdict"]
    findings = (ROOT / "docs" / "reproduction.md").read_text(encoding="utf-8")
    assert f"(../results/{paper}/tables.md) | {verdict} |" in findings


def test_only_a_valid_and_shorter_schedule_is_kept(shared, write, tmp_path):
    path = min(BETTER.glob("*.json"))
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
