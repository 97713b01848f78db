import hashlib
from collections import Counter

import pytest

from shopsched import InputError, Instance, load
from shopsched.catalog.entries import entries, find_by_name, select
from shopsched.catalog.fingerprint import fingerprint
from shopsched.catalog.loading import load_entry
from shopsched.formats.readings import Request
from shopsched.formats.shop_file import read_file
from shopsched.model.bounds import lower_bound


def as_text(shop, renumber=lambda machine: machine):
    rows = (
        " ".join(f"{renumber(m)} {time}" for choices in job for m, time in choices.items())
        for job in shop.to_jobs()
    )
    return "\n".join([f"{shop.jobs} {shop.machines}", *rows])


def test_the_catalog_is_whole():
    deliveries = Counter(entry.delivery for entry in entries().values())
    assert deliveries == {
        "bundled": 162,
        "generated": 120,
        "download": 1109,
        "recipe": 120,
        "none": 146,
    }
    assert all((e.lower_bound or 0) <= e.best_known and e.bounds_source for e in entries().values())


@pytest.mark.parametrize("delivery", ["bundled", "generated", "recipe", "download"])
def test_every_entry_loads_as_listed_and_within_the_computed_bound(delivery, request):
    if delivery == "download":
        request.getfixturevalue("shared")
    for entry in entries().values():
        if entry.delivery == delivery and entry.fingerprint:
            shop = load(entry.name)
            assert fingerprint(shop) == entry.fingerprint, entry.name
            assert (shop.problem, shop.jobs, shop.machines) == (entry.problem, *entry[3:5])
            assert lower_bound(shop, entry.objective) <= shop.best_known == entry.best_known, (
                entry.name
            )


def test_only_the_files_that_the_mirror_lacks_have_no_fingerprint():
    unknown = [entry.name for entry in entries().values() if not entry.fingerprint]
    assert unknown == [f"tai_1000_1000_{number}" for number in range(2, 11)]


def test_fingerprints_are_those_of_the_published_files(shared):
    for entry in entries().values():
        if entry.path and entry.jobs <= 100 and not entry.path.endswith(".zip"):
            [(shop, _)] = read_file(shared / "instances" / entry.path, Request())
            assert (fingerprint(shop), shop.problem) == (entry.fingerprint, entry.problem)


@pytest.mark.parametrize(
    ("spelling", "name"),
    {
        "FT10": "ft10",
        "la1": "la01",
        "Mk1": "mk01",
        "DP1": "dp01",
        "01a": "dp01",
        "ta1": "ta01",
        "ta001": "ta001",
        "abz05": "abz5",
        "reC5": "rec05",
        "mt10": "ft10",
        "VRF10_5_1": "vfr10_5_1",
        "LA1_edata": "la01_edata",
        "mt06_vdata": "ft06_vdata",
        "orb01_rdata": "orb1_rdata",
    }.items(),
)
def test_names_resolve(spelling, name):
    assert find_by_name(spelling).name == name


def test_a_typo_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean ft10"):
        load("ft100")


def test_families_and_globs():
    counts = {"la0*": 9, "Carlier": 8, "ft": 3, "nothing": 0}
    assert {pattern: len(select(pattern)) for pattern in counts} == counts


def test_a_glob_for_a_classic_set_leaves_out_its_namesakes():
    counts = {"la*": 40, "ft*": 3, "car?*": 8, "ta*": 200, "la0*_edata": 9, "tai*": 90, "*": 1511}
    assert {pattern: len(select(pattern)) for pattern in counts} == counts


def test_an_entry_without_a_fingerprint_has_its_bounds_by_name(write, tmp_path, monkeypatch):
    monkeypatch.setenv("SHOPSCHED_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("SHOPSCHED_MIRROR", str(tmp_path))
    digest = hashlib.sha256(write("2 2\n0 5 1 1\n1 2 0 3\n").read_bytes()).hexdigest()
    entry = entries()["tai_1000_1000_2"]._replace(path="shop.txt", sha256=digest)
    shop = load_entry(entry)
    assert (entry.fingerprint, shop.known_as, shop.best_known) == ("", entry.name, entry.best_known)


def test_bounds_follow_the_content_and_not_the_name(write):
    disguised = load(write(as_text(load("la07"), lambda machine: 5 - machine), "ta01.txt"))
    assert (disguised.name, disguised.known_as, disguised.best_known) == ("ta01", "la07", 890)
    impostor = load(write(as_text(load("ft06")).replace("2 1", "2 2", 1), "ft06.txt"))
    assert (impostor.known_as, impostor.best_known) == (None, None)


def test_a_file_wins_over_a_catalog_name(write, monkeypatch):
    monkeypatch.chdir(write("1 1\n0 5", "ft06").parent)
    assert load("ft06").operations == 1


def test_bounds_belong_to_the_problem():
    flow_shop = load("ta001")
    job_shop = load(flow_shop, problem="jsp")
    assert (flow_shop.best_known, job_shop.best_known, job_shop.known_as) == (1278, None, "ta001")
    assert load(job_shop, problem="pfsp").best_known == 1278


def test_a_problem_that_the_data_does_not_allow():
    with pytest.raises(InputError, match="ft06 is not a permutation flow shop"):
        load("ft06", problem="pfsp")


def test_fingerprints_tell_shops_apart():
    shops = [
        [[(0, 1), (1, 2)], [(1, 3)]],
        [[(0, 1)], [(1, 2), (1, 3)]],
        [[(0, 1), (1, 2)], [(0, 3)]],
        [[(0, 1), (1, 3)], [(1, 2)]],
        [[(0, 1), (1, 2)], [{0: 3, 1: 3}]],
    ]
    assert len({fingerprint(Instance.from_jobs(jobs)) for jobs in shops}) == len(shops)
