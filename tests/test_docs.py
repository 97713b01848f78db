"""The docs' examples work, and their tables and links are current."""

import re
import shlex

import pytest

from scripts.update_docs import PAGES, with_current_tables
from shopsched import load
from shopsched.solver.registry import algorithm_names, find_algorithm
from tests.commands import in_process
from tests.conftest import ROOT

DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.mark.parametrize("page", DOCS, ids=lambda page: page.name)
def test_examples_run_and_links_lead_somewhere(page, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    for language, code in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if language == "python":
            exec(code, {})
        elif language == "yaml":
            write(code, "example.yaml")
        elif language == "text":
            assert load(write(code)).operations > 1
        else:
            for command in re.findall(r"^(?:\$ )?shopsched (.*)", code, re.MULTILINE):
                done = in_process(*shlex.split(command, comments=True))
                assert done.returncode == 0, done.stderr
    for target in re.findall(r"\]\(([^)#:]+)[)#]", text):
        assert (page.parent / target).exists(), target


def test_parameter_tables_are_current():
    pages = "".join(page.read_text(encoding="utf-8") for page in PAGES.glob("*.md"))
    assert pages == with_current_tables(pages), "run scripts/update_docs.py"
    documented = {
        find_algorithm(name).parameters for name in re.findall(r"parameters: (\S+) -->", pages)
    }
    for algorithm in map(find_algorithm, algorithm_names()):
        assert any(issubclass(each, algorithm.parameters) for each in documented), algorithm.name
