"""`report` and `compare` on real result folders."""

import base64
import re
import shutil
from html.parser import HTMLParser

import pytest

import shopsched
from tests.commands import in_process

NAME = "<script>$x^$ ../=[red]"
CONFIG = f"""
name: "{NAME}"
instances:
  - {{name: la16, algorithms: [tabu, "{NAME}"]}}
  - {{name: ft06, problem: maofjsp, algorithms: [ica, vns], stop: {{max_evaluations: 900}}}}
algorithms: [tabu, {{name: dispatch, label: "{NAME}"}}, ica, vns]
runs: 3
stop: {{iterations: 3000}}
gates: {{algorithm: tabu, max_are: 10}}
"""


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    home = tmp_path_factory.mktemp("reports")
    weak = CONFIG.replace("iterations: 3000", "iterations: 1").replace(": 900", ": 1")
    for name, text in (("good", CONFIG), ("weak", weak)):
        (home / "batch.yaml").write_text(text)
        shopsched.run(home / "batch.yaml", out=home / name, workers=1)
    return home / "good", home / "weak"


def test_the_page_is_whole_offline_and_keeps_names_as_text(folders):
    page = in_process("report", folders[0], "--format", "html").stdout
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(page)
    assert not {"script", "link", "iframe"} & {tag for tag, _ in tags}
    assert all(a["href"].startswith("#") for _, a in tags if "href" in a)
    images = [attributes for tag, attributes in tags if tag == "img"]
    assert [image["class"] for image in images] == [
        *("convergence", "time-to-target", "boxes", "gantt"),
        *("convergence", "time-to-target", "boxes", "fronts", "gantt"),
    ]
    chart = base64.b64decode(images[0]["src"].removeprefix("data:image/svg+xml;base64,")).decode()
    assert "&lt;script&gt;$x^$ ../=[red]" in chart
    assert re.findall("<h2[^>]*>(.*)</h2>", page)[:2] == ["Makespans by instance", "Fronts"]


def test_charts_are_exported(folders, tmp_path):
    done = in_process("report", folders[0], "--plots", tmp_path, "--plot-format", "pdf")
    assert "Saved 9 charts" in done.stderr
    assert (tmp_path / "la16-boxes.pdf").read_bytes().startswith(b"%PDF")


def test_fronts_are_stored_and_measured(folders):
    assert len(list(folders[0].glob("fronts/*.csv"))) == 6
    lines = in_process("report", folders[0], "--table", "fronts", "--format", "csv").stdout
    assert lines.startswith("instance,label,runs,points,di_r,rho,nd,hypervolume,igd_plus,")
    assert lines.splitlines()[1].startswith("ft06,ica,3,")


def test_a_regression_fails_with_its_reason(folders):
    good, weak = folders
    assert in_process("compare", good, good, "--fail-on-regression").returncode == 0
    assert in_process("compare", weak, good, "--fail-on-regression").returncode == 0
    assert in_process("compare", good, weak).returncode == 0
    done = in_process("compare", good, weak, "--fail-on-regression")
    assert done.returncode == 1
    assert "Regression: tabu on la16: the mean makespan went from" in done.stderr
    assert "Regression: ica on ft06: the mean hypervolume" in done.stderr
    assert (
        in_process("compare", good, weak, "--fail-on-regression", "--tolerance", 100).returncode
        == 0
    )


def test_a_row_that_is_gone_is_a_regression(folders, tmp_path):
    copy = shutil.copytree(folders[0], tmp_path / "copy")
    rows = (copy / "runs.csv").read_text().splitlines(keepends=True)
    (copy / "runs.csv").write_text("".join(row for row in rows if ",tabu," not in row))
    done = in_process("compare", folders[0], copy, "--fail-on-regression")
    assert (done.returncode, "in the baseline only" in done.stderr) == (1, True)


def test_stored_gates_are_checked_on_request(folders):
    assert in_process("report", folders[0], "--gates").returncode == 0
    assert in_process("report", folders[1]).returncode == 0
    done = in_process("report", folders[1], "--gates")
    assert (done.returncode, "tabu on la16: ARE is" in done.stderr) == (1, True)


def test_a_run_id_cannot_lead_out_of_its_folder(folders, tmp_path):
    copy = shutil.copytree(folders[0], tmp_path / "copy")
    (copy / "runs.csv").write_text((copy / "runs.csv").read_text().replace("la16-tabu", "../x"))
    done = in_process("report", copy, "--format", "html")
    assert (done.returncode, "line 2: '../x" in done.stderr) == (2, True)
