"""Each paper end to end, on a tiny part of its protocol."""

import json
from statistics import fmean

import pytest

from shopsched import InputError, verify
from shopsched.experiment.batch import plan_of
from shopsched.reproduction.findings import paper_of, papers_named
from shopsched.reproduction.reductions import describe_reduction
from shopsched.reproduction.side_by_side import published
from tests.commands import in_process
from tests.conftest import ROOT
from tests.folders import table

ABLATION = """{name: ihccm-iaga, label: ablation, grid: {concentration: [improved, plain]}}"""
TINY = {
    "yang2017": ("[ft10, la02]", "hicats", "table2 table3 table4", "convergence decoding"),
    "pan2010": (
        "[ft06, ft10]",
        "[dde, dde1, dde2, {name: dde2, label: cool, params: {temperature: 0.08}}]",
        "table1 table2",
        "convergence-ft10",
    ),
    "gu2010": (
        "[car5, rec01, {name: ta001, algorithms: igsa}]",
        "[palmer, gupta, cds, ra, neh, igsa]",
        "table4 table5 table6 table7 table8",
        "convergence",
    ),
    "zheng2022": (
        "[{name: car1, algorithms: ihccm-iaga}, rec41, {name: ta010, algorithms: ihccm-iaga}]",
        f"[ihccm-iaga, {ABLATION}]",
        "ablation carlier table4 table5",
        "ablation errors hormone-rates",
    ),
    "li2019": (
        "[mk01, mk02]",
        "[ica, ica1, ica2, ica3, vns, moga]",
        "table2 table3 table4 table5 table6",
        "distances fronts",
    ),
}


@pytest.mark.parametrize("paper", TINY)
def test_tables_figures_and_verdict(shared, write, tmp_path, paper):
    instances, algorithms, tables, figures = TINY[paper]
    config = f"instances: {instances}\nalgorithms: {algorithms}\nruns: 3\nstop: {{iterations: 2}}"
    out = tmp_path / "out"
    done = in_process("reproduce", paper, "--config", write(config), "--out", out, "--workers", 1)
    assert done.returncode == 0, done.stderr
    assert "runs to do: about" in done.stderr
    assert sorted(path.stem for path in out.glob("tables/*.csv")) == tables.split()
    assert sorted(path.stem for path in out.glob("figures/*.png")) == figures.split()
    page = (out / "tables.md").read_text()
    assert page.count("Reduced from the full protocol") == 1 + len(tables.split())
    assert "nan" not in page.lower().replace("dominan", "")
    facts = json.loads((out / "verdict.json").read_text())
    assert facts["reduced"] is True
    verdict = facts["verdict"]
    committed = paper_of(paper).committed_verdict
    assert f"{paper}: {verdict} (indicative only; the committed verdict is: {committed})" in page
    assert f"We tested whether {facts['claim']}, and found: {facts['finding']}." in done.stdout
    assert verdict == "worse" or paper == "li2019", "two iterations cannot match a paper"
    assert all(verify(path.stem, path).valid for path in out.glob("best/*.json"))
    if paper == "gu2010":
        [car5] = table(out / "tables" / "table4.csv")
        assert (float(car5["ours:neh:best"]), float(car5["printed:neh:best"])) == (7835, 8190)
        assert "npso best†" in page
        runs = [row for row in table(out / "runs.csv") if row["label"] == "igsa"]
        mean = fmean(int(row["makespan"]) for row in runs if row["instance"] == "rec01")
        error = float(table(out / "tables" / "table7.csv")[0]["ours:igsa:re"])
        assert error == pytest.approx(100 * (mean / 1247 - 1), abs=1e-5)
        assert "table7" in [column["name"] for column in facts["columns"]]
    if paper == "li2019":
        printed = published("li2019-table4").loc["mk01"]
        place = 1 + (printed < printed["ica:di_r"]).sum()
        assert float(table(out / "tables" / "table4.csv")[0]["printed:ica:place"]) == place
    if paper == "zheng2022":
        best = min(int(r["makespan"]) for r in table(out / "runs.csv") if r["instance"] == "car1")
        bre = float(table(out / "tables" / "carlier.csv")[0]["ours:ihccm-iaga:bre"])
        assert bre == pytest.approx(100 * (best / 7038 - 1), abs=1e-5)


@pytest.mark.parametrize("paper", papers_named("all"))
def test_a_protocol_covers_its_tables_and_quick_is_a_part_of_it(shared, paper):
    protocol = plan_of(paper)
    for path in (ROOT / "shopsched" / "reproduction" / "published").glob(f"{paper}-*.csv"):
        if (printed := published(path.stem)).index.name == "instance":
            assert set(printed.index) <= {shop.name for shop in protocol.instances}
    assert describe_reduction(protocol, protocol) == "The full protocol."
    assert describe_reduction(plan_of(f"{paper}-quick"), protocol).startswith("Reduced")


def test_a_reduction_is_worked_out_from_the_configs(write):
    protocol = plan_of("pan2010")
    assert describe_reduction(plan_of("pan2010-twentieth"), protocol).endswith(
        ": 5% of the time limit."
    )
    with pytest.raises(InputError, match="the paper has no dde on la02"):
        describe_reduction(plan_of(write("instances: la02\nalgorithms: dde")), protocol)
    with pytest.raises(InputError, match="lacks dde1, dde2, which"):
        describe_reduction(plan_of(write("instances: ft06\nalgorithms: dde")), protocol)
    smaller = write("instances: ft10\nalgorithms: [{name: hicats, params: {countries: 40}}]")
    assert "countries 40 in place of" in describe_reduction(plan_of(smaller), plan_of("yang2017"))


def reproduce_yang(write, instances, *options):
    text = f"instances: {instances}\nalgorithms: hicats\nstop: {{iterations: 1}}"
    config = write(text, "yang2017.yaml")
    return in_process("reproduce", "yang2017", "--config", config, "--workers", 1, *options)


def test_a_reduction_has_its_own_folder_and_clears_only_its_own_files(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert reproduce_yang(write, "[ft10, la02]").returncode == 0
    [folder] = (tmp_path / "results").iterdir()
    assert folder.name == "yang2017-reduced"
    write("mine", "results/yang2017-reduced/figures/mine.png")
    assert reproduce_yang(write, "[la02]").returncode == 0
    assert sorted(path.stem for path in folder.glob("figures/*")) == ["decoding", "mine"]
    assert [path.stem for path in folder.glob("best/*")] == ["la02"]


@pytest.mark.parametrize("name", ["tables.md", "verdict.json", "figures/decoding.png"])
def test_foreign_files_are_not_overwritten(write, tmp_path, name):
    precious = write("precious", f"out/{name}")
    done = reproduce_yang(write, "[la02]", "--out", tmp_path / "out")
    assert (done.returncode, precious.read_text()) == (2, "precious")
    assert "that is not ours" in done.stderr


def test_the_main_algorithm_names_its_paper():
    assert papers_named("IGSA") == papers_named("gu2010") == ["gu2010"]
