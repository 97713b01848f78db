"""The docs' examples work, and their tables and links are current."""

import re
import shlex
import sys
from unittest.mock import MagicMock

import pandas as pd
import pytest

from scripts.update_docs import PAGES, with_current_tables
from shopsched import load
from shopsched.solver.registry import algorithm_names, find_algorithm
from tests.commands import in_process
from tests.conftest import ROOT

DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
COMMAND = r"^(?:\$ )?shopsched (.*)\n((?:(?!\$ |shopsched ).*\n)*)"


def without_seconds(output):
    return re.sub(r"\d+\.\d\d s\b", "", output)


@pytest.mark.parametrize("page", DOCS, ids=lambda page: page.name)
def test_examples_run_and_links_lead_somewhere(page, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    blocks = re.findall(r"(?:`(\S+\.(?:py|csv))`:\n\n)?```(\w+)\n(.*?)```", text, re.DOTALL)
    for script, language, code in blocks:
        if script:
            write(code, script)
        elif language == "python":
            exec(code, {})
        elif language == "yaml":
            write(code, "example.yaml")
        elif language == "text":
            assert load(write(code)).operations > 1
        elif language in ("sh", "console"):
            for command, shown in re.findall(COMMAND, code, re.MULTILINE):
                done = in_process(*shlex.split(command, comments=True))
                assert done.returncode == 0, done.stderr
                if language == "console" and page.name == "tutorial.md":
                    assert without_seconds(done.stdout) == without_seconds(shown)
    for target, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", text):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_parameter_tables_are_current():
    pages = "".join(page.read_text(encoding="utf-8") for page in PAGES.glob("*.md"))
    assert pages == with_current_tables(pages), "run scripts/update_docs.py"
    documented = {
        find_algorithm(name).parameters for name in re.findall(r"parameters: (\S+) -->", pages)
    }
    for algorithm in map(find_algorithm, algorithm_names()):
        names = algorithm.parameters.specs().keys()
        assert any(names <= each.specs().keys() for each in documented), algorithm.name


def test_the_slurm_recipe_replaces_its_workers_before_their_walltime(monkeypatch):
    text = (ROOT / "docs" / "clusters-and-ci.md").read_text(encoding="utf-8")
    monkeypatch.setitem(sys.modules, "dask_jobqueue", jobqueue := MagicMock())
    monkeypatch.setattr("shopsched.run", MagicMock())
    exec(re.search(r"```py\n(.*?)```", text, re.DOTALL)[1], {})
    options = jobqueue.SLURMCluster.call_args.kwargs
    flags, spans = options["worker_extra_args"][::2], options["worker_extra_args"][1::2]
    assert flags == ["--lifetime", "--lifetime-stagger"]
    assert pd.to_timedelta(spans).sum() < pd.Timedelta(options["walltime"])
    assert jobqueue.SLURMCluster().__enter__().adapt.call_args.kwargs["minimum_jobs"] > 0


def test_the_github_recipe_uses_actions_that_run_on_node_24():
    text = (ROOT / "docs" / "clusters-and-ci.md").read_text(encoding="utf-8")
    versions = dict(re.findall(r"uses: actions/(\S+)@v(\d+)", text))
    assert int(versions["checkout"]) >= 5
    assert int(versions["setup-python"]) >= 6
