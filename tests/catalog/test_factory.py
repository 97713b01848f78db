import hashlib

import pytest

from shopsched import load
from shopsched.catalog.factory import factory_tables
from shopsched.model.instance import FEATURES
from tests.commands import in_process


def generated(out, orders, seed=1):
    ended = in_process(
        "instances", "generate", "factory", "--orders", orders, "--seed", seed, "--out", out
    )
    assert ended.returncode == 0, ended.stderr
    return load(out, strict=True, objective="tardiness")


def test_the_same_arguments_give_the_same_factory_in_every_release():
    digest = hashlib.sha256(repr(factory_tables(200, 7)).encode()).hexdigest()
    assert digest[:16] == "7ac36acdc8795be3"
    assert factory_tables(40, 1) != factory_tables(40, 2)


def test_every_form_holds_the_same_shop_with_every_feature(tmp_path):
    folder, *others = (generated(tmp_path / name, 40) for name in ("a", "a.xlsx", "a.json"))
    assert (folder.jobs, folder.features(), str(folder.start.date())) == (
        40,
        FEATURES,
        "2027-01-04",
    )
    for other in others:
        assert (other.to_jobs(), other.details()) == (folder.to_jobs(), folder.details())
    assert "quantity" in (tmp_path / "a" / "jobs.csv").read_text()


@pytest.mark.parametrize("orders", [1, 2, 7, 300])
@pytest.mark.parametrize("seed", [0, 1, 2])
def test_any_size_is_a_shop(tmp_path, orders, seed):
    assert generated(tmp_path / "shop", orders, seed).jobs == orders


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("factory", "needs --orders N"),
        ("factory --orders 5 --machines 3", "chooses its own machines"),
        ("factory --orders 0", "--orders must be a whole number from 1"),
        ("jsp --orders 5", "needs --jobs N and --machines N"),
    ],
)
def test_options_of_another_kind_are_refused(arguments, cause):
    ended = in_process("instances", "generate", *arguments.split())
    assert (ended.returncode, cause in ended.stderr) == (2, True)
