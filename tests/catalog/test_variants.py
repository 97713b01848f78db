"""Bounds for other objectives and rules than a benchmark's makespan."""

import csv
from pathlib import Path

import pytest

from shopsched import InputError, Instance, load, solve
from shopsched.catalog.entries import select
from shopsched.experiment.config import read_config
from shopsched.experiment.selection import select_instances
from shopsched.formats.writers.shops import export


def rebuilt(shop, **changes):
    return Instance.from_jobs(shop.to_jobs(), **shop.details() | changes)


def test_a_recipe_gives_due_dates_and_weights():
    shop = load("LA1-f13")
    assert (shop.name, shop.objective, shop.best_known) == ("la01-f13", "tardiness", 2299)
    assert (shop.due_dates[0], shop.weights) == (258 * 13 // 10, (4, 4, 2, 2, 2, 2, 2, 2, 1, 1))
    assert load("la40-f16").best_known == 0


def test_the_recipe_gives_the_published_optimum():
    pytest.importorskip("ortools", reason="needs the extra 'cpsat'")
    result = solve("la17-f16", "cpsat", target="none", time_limit=600, threads=1)
    assert result.value == result.best_known


def test_bounds_belong_to_content_and_objective(write):
    shop = load("la21-f13")
    copy = load(write(export(shop, "json"), "mine.json"), objective="tardiness,flow-time")
    assert (copy.known_as, copy.best_known) == ("la21-f13", shop.best_known)
    assert load(shop, objective="makespan").best_known == load("la21").best_known
    assert load(shop, objective="late-jobs").best_known is None
    for changes in ({"weights": None}, {"due_dates": [1] * 15}, {"releases": [1] * 15}):
        assert load(rebuilt(shop, **changes), objective="tardiness").best_known is None


def test_flow_time_bounds_are_for_no_weights_and_one_job_order():
    shop = load("ta001", objective="flow-time")
    assert (shop.best_known, load(shop, objective="makespan").best_known) == (14033, 1278)
    assert load(shop, problem="jsp").best_known is None
    for changes in ({"weights": [2] * 20}, {"releases": [-1] * 20}):
        assert load(rebuilt(shop, **changes), objective="flow-time").best_known is None


def test_a_graph_is_part_of_the_content(shared):
    shop = load("DAFJS1")
    assert (shop.best_known, load(rebuilt(shop)).best_known) == (257, 257)
    assert load(rebuilt(shop, after=None)).best_known is None


def test_changeovers_count_under_any_names_and_machine_numbers(shared):
    shop = load(shared / "richer" / "flow-setups" / "sdst10_ta001.txt")
    jobs = [[{4 - m: time for m, time in each.items()} for each in job] for job in shop.to_jobs()]
    rows = [(4 - m, f"J{a}", f"J{b}", time) for m, a, b, time in shop.changeovers]

    def best_known(rows):
        copy = Instance.from_jobs(jobs, job_names=[f"J{j}" for j in range(20)], changeovers=rows)
        return load(copy, problem="pfsp").best_known

    assert (best_known(rows), best_known(rows[1:])) == (1330, None)


@pytest.mark.parametrize(
    ("table", "objective"),
    [
        ("job-tardiness", None),
        ("precedence-graphs", None),
        ("flow-time", "flow-time"),
        ("flow-tardiness", "tardiness"),
        ("flow-setups", None),
    ],
)
def test_each_shop_gets_its_published_value(shared, table, objective):
    folder = shared / "richer" / table
    for row in csv.DictReader(folder.with_suffix(".csv").read_text().splitlines()):
        name = row["name"]
        shop = load(folder / f"{name}.txt" if folder.is_dir() else name, objective=objective)
        assert (shop.known_as, shop.best_known) == (name.lower(), int(row["best_known"]))
        assert shop.lower_bound <= shop.best_known


def test_a_shop_known_by_content_alone_asks_for_its_file():
    with pytest.raises(InputError, match="Give the path of its file"):
        load("sdst10_ta001")
    assert (len(select("sdst")), len(select("la*-f13"))) == (38, 40)


@pytest.mark.parametrize(
    ("name", "count"),
    [("job-tardiness", 40), ("flow-time", 12), ("flow-tardiness", 108), ("flow-setups", 38)],
)
def test_shipped_configs_have_a_best_known_value_throughout(shared, monkeypatch, name, count):
    monkeypatch.chdir(Path(shared, "richer"))
    shops = [each.instance for each in select_instances(read_config(name))]
    assert len(shops) == sum(shop.best_known is not None for shop in shops) == count
