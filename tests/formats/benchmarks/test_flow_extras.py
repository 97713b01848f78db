import pytest

from shopsched import InputError, load

TIMES = "1 2 3\n4 5 6\n"
JOBS = [[{0: 1}, {1: 2}, {2: 3}], [{0: 4}, {1: 5}, {2: 6}]]


def test_due_dates_come_before_the_times(write):
    shop = load(write("2\n3\n7 0\n" + TIMES))
    assert (shop.problem, shop.to_jobs(), shop.due_dates) == ("pfsp", JOBS, (7, 0))
    assert load(write("2 3\n7 0\n" + TIMES), format="flow-tardiness").due_dates == (7, 0)


def test_changeovers_run_from_row_to_column(write):
    shop = load(write("2\n3\n" + TIMES + "0 7\n8 0\n0 0\n0 0\n0 9\n0 0\n"))
    assert (shop.problem, shop.to_jobs()) == ("pfsp", JOBS)
    assert list(shop.changeovers) == [(0, "0", "1", 7), (0, "1", "0", 8), (2, "0", "1", 9)]


@pytest.mark.parametrize(
    ("text", "format", "cause"),
    [
        ("2\n3\n7\n" + TIMES, "flow-tardiness", "line 3: expected 2 due dates, found 1"),
        ("2\n3\n7 0\n1 2 3\n4 -5 6\n", None, "line 5: expected 3 times, none negative"),
        ("2\n3\n" + TIMES + "0 7\n8 0\n", "flow-setups", "the data ends after 4 rows"),
    ],
)
def test_damage_is_named_with_its_line(write, text, format, cause):
    with pytest.raises(InputError, match=cause):
        load(write(text), format=format)
