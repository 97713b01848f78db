import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from shopsched import InputError, Instance, load
from shopsched.formats.writers.shops import WRITERS, export
from tests.shops import flexible_shops, flow_shops, job_shops

NAMED = Instance.from_jobs(
    [[{0: 1.5, 1: 2}, (1, 0.001)], [(0, 1.125)]],
    job_names=["=SUM(A1)", 'a, "b"; c'],
    machine_names=["'Saw", "Säge #2"],
    due_dates=[None, 2.5],
    processing_power=[2, 3.5],
    idle_power=[0, 1],
)


def with_own_machines(shop):
    """Tables number the machines in use afresh, and keep the old numbers as names."""
    names = shop.machine_names or range(shop.machines)
    return [[{int(names[m]): t for m, t in op.items()} for op in job] for job in shop.to_jobs()]


@pytest.mark.parametrize("format", WRITERS)
@settings(max_examples=40)
@given(st.one_of(job_shops(), flow_shops(), flexible_shops(4, 4)))
def test_a_shop_comes_back_as_it_was_or_is_refused(write, format, shop):
    try:
        path = write(export(shop, format))
    except InputError:
        assert format not in ("fjs", "csv", "xlsx", "json")
        return
    assert with_own_machines(load(path, format=format)) == shop.to_jobs()
    try:
        detected = with_own_machines(load(path))
    except InputError as error:
        detected = shop.to_jobs() if f"--format {format}" in str(error) else error
    assert detected == shop.to_jobs()


@pytest.mark.parametrize("format", WRITERS)
def test_a_benchmark_is_known_in_each_format_whatever_its_name(write, format):
    name = "ta001" if "-by-" in format else "la07"
    shop = load(write(export(load(name), format), "ta01.txt"))
    assert (shop.known_as, shop.best_known) == (name, load(name).best_known)


@pytest.mark.parametrize("format", ["csv", "xlsx", "json"])
def test_names_decimals_due_dates_and_power_survive(write, format):
    shop = load(write(export(NAMED, format)))
    assert (shop.to_jobs(), shop.details()) == (NAMED.to_jobs(), NAMED.details())


def test_a_name_never_becomes_a_formula():
    assert load_workbook(io.BytesIO(export(NAMED, "xlsx"))).active["A2"].data_type == "s"
    assert export(NAMED, "csv").splitlines()[1].startswith(b"'=SUM")
