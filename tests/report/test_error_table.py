import pytest
from shopsched.report.error_table import error_csv, error_table

from shopsched.experiment import rows
from shopsched.experiment.summary import summarise
from shopsched.report.table import Table, to_markdown, to_text


def run_row(instance, makespan, best_known, seconds=1.0):
    return dict.fromkeys(rows.COLUMNS) | {
        "instance": instance,
        "problem": "jsp",
        "label": "x",
        "status": "feasible" if makespan else "failed",
        "makespan": makespan,
        "best_known": best_known,
        "seconds": seconds,
    }


RUNS = rows.to_frame(
    [
        *(run_row("a", makespan, 100) for makespan in (100, 102, 107, None)),
        run_row("b", 210, 200, seconds=3.0),
        run_row("mine", 50, None, seconds=99.0),
    ]
)


def test_the_summary_worked_out_by_hand():
    first = summarise(RUNS).iloc[0]
    assert first[["runs", "best", "mean", "worst", "bre", "are", "wre"]].tolist() == [
        3,
        100,
        103,
        107,
        0,
        3,
        7,
    ]
    assert first["std"] == pytest.approx(((9 + 1 + 16) / 2) ** 0.5)


def test_an_instance_without_a_bound_is_visibly_left_out_of_the_average():
    table = error_table(RUNS)
    assert table.rows[2] == ["mine", "x", "1", "", "50", "50.00", "50", "", "", "", "", "99.00"]
    assert table.footer == [["average (2 of 3)", "x", *[""] * 6, "2.50", "4.00", "6.00", "2.00"]]
    assert "left out of the average: mine." in table.notes[0]
    assert "1 failed run" in table.notes[1]


def test_csv_has_the_same_figures():
    assert error_csv(RUNS).splitlines()[-2:] == [
        "mine,x,1,50,50.0,50,,,,,99.0,",
        "average,x,,,,,,2.5,4.0,6.0,2.0,",
    ]


@pytest.mark.parametrize("runs", [[], [run_row("a", None, 100)], [run_row("a", 5, None)]])
def test_tables_with_nothing_to_average(runs):
    frame = rows.to_frame(runs)
    assert "nan" not in (to_text(error_table(frame)) + error_csv(frame)).lower()


def test_names_stay_text():
    table = Table(["name"], [["a|<b>*c* _d_ e_f\n\x1b[31m"]])
    assert to_text(table).splitlines()[2] == r"a|<b>*c* _d_ e_f\n\x1b[31m"
    assert to_markdown(table).splitlines()[2] == r"| a\|\<b\>\*c\* \_d\_ e_f\\n\\x1b\[31m |"
