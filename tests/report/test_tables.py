import pytest

from shopsched.experiment import rows
from shopsched.report.contents import LISTINGS, listings_of
from shopsched.report.results import Results
from shopsched.report.table import Table, to_latex, to_markdown, to_text


def run_row(instance, makespan, best_known, seconds=1.0, label="x", jobs=5):
    return dict.fromkeys(rows.COLUMNS) | {
        "instance": instance,
        "problem": "jsp",
        "jobs": jobs,
        "machines": 3,
        "label": label,
        "status": "feasible" if makespan else "failed",
        "makespan": makespan,
        "best_known": best_known,
        "seconds": seconds,
    }


def results_of(runs):
    return Results(rows.to_frame(runs), {}, {})


def table(name, results):
    return LISTINGS[name](results).to_table()


SINGLE = results_of(
    [
        *(run_row("a", makespan, 100) for makespan in (100, 102, 107, None)),
        run_row("b", 210, 200, seconds=3.0, jobs=10),
        run_row("mine", 50, None, seconds=99.0),
    ]
)
# On six instances x is ahead of y and y of z; on the last, x and y tie.
RIVALS = results_of(
    run_row(f"i{k}", 100 + lag + run, 100, label=label)
    for k in range(7)
    for label, lag in (("x", 0), ("y", (10 + k) * (k < 6)), ("z", 50 + 3 * k))
    for run in range(5)
)


def test_the_summary_worked_out():
    first = SINGLE.summary.iloc[0]
    figures = first[["runs", "best", "mean", "worst", "bre", "are", "wre"]].tolist()
    assert figures == [3, 100, 103, 107, 0, 3, 7]
    assert first["std"] == pytest.approx(((9 + 1 + 16) / 2) ** 0.5)


def test_an_instance_without_a_bound_is_visibly_left_out_of_the_average():
    errors = table("errors", SINGLE)
    assert errors.rows[2] == ["mine", "x", "1", "", "50", "50.00", "50", "", "", "", "", "99.00"]
    assert errors.footer == [["average (2 of 3)", "x", *[""] * 6, "2.50", "4.00", "6.00", "2.00"]]
    assert "left out of the average: mine." in errors.notes[0]
    assert "1 failed run" in errors.notes[1]


def test_csv_has_the_same_figures():
    assert LISTINGS["errors"](SINGLE).to_csv().splitlines()[-2:] == [
        "mine,x,1,,50,50.0,50,,,,,99.0",
        "average (2 of 3),x,,,,,,,2.5,4.0,6.0,2.0",
    ]


def test_size_classes_with_relative_deviation_and_average_error():
    sizes = table("sizes", SINGLE)
    assert sizes.rows == [
        ["5×3", "jsp", "x", "2", "0.00", "3.00", "7.00", "1.50", f"{300 / 103:.2f}", "50.00"],
        ["10×3", "jsp", "x", "1", "5.00", "5.00", "5.00", "0.00", f"{1000 / 210:.2f}", "3.00"],
    ]


def test_wins_ranks_and_tests():
    assert table("pairs", RIVALS).rows == [
        ["x", "y", "6", "1", "0", f"{2 / 64:.3f}", f"{3 * 2 / 128:.3f}"],
        ["x", "z", "7", "0", "0", f"{2 / 128:.3f}", f"{3 * 2 / 128:.3f}"],
        ["y", "z", "7", "0", "0", f"{2 / 128:.3f}", f"{3 * 2 / 128:.3f}"],
    ]
    assert table("ranks", RIVALS).rows == [["x", "1.07"], ["y", "1.93"], ["z", "3.00"]]
    assert [row[-1] for row in table("intervals", RIVALS).rows[:3]] == ["", *[f"{6 / 252:.3f}"] * 2]


def test_too_little_data_is_said_in_place_of_a_p_value():
    few = results_of(run_row("a", 100 + at, 100, label=label) for at, label in enumerate("xyz"))
    assert table("pairs", few).rows[0][-2:] == ["too few instances", ""]
    assert table("intervals", few).rows[1].count("too few runs") == 2
    assert "Friedman's test: too few instances" in table("ranks", few).notes[0]


def test_four_runs_are_too_few_for_three_pairs():
    runs = (
        run_row("a", 100 * at + k, None, label=label)
        for at, label in enumerate("xyz", 1)
        for k in range(4)
    )
    assert table("intervals", results_of(runs)).rows[2][-1] == "too few runs"


def test_the_best_of_each_instance_is_bold():
    lines = to_latex(table("errors", RIVALS)).splitlines()
    assert r"i0 & x & 5 & 100 & \textbf{100} & \textbf{102.00} & \textbf{104}" in lines[7]
    assert "textbf" not in lines[8]
    assert [s for s in lines if "rule" in s] == [
        r"\toprule",
        r"\midrule",
        r"\midrule",
        r"\bottomrule",
    ]


@pytest.mark.parametrize("runs", [[], [run_row("a", None, 100)], [run_row("a", 5, None)]])
def test_tables_with_nothing_to_average(runs):
    results = results_of(runs)
    listings = [*listings_of(results), *(make(results) for make in LISTINGS.values())]
    texts = (to_text(listing.to_table()) + listing.to_csv() for listing in listings)
    assert "nan" not in "".join(texts).lower().replace("dominan", "")


def test_names_stay_text():
    names = Table(["name"], [["a|<b>*c* _d_ e_f\n\x1b[31m"], [r"\input{x} 5% a--b #1 $x^2$ & ~"]])
    assert to_text(names).splitlines()[2] == r"a|<b>*c* _d_ e_f\n\x1b[31m"
    assert to_markdown(names).splitlines()[2] == r"| a\|\<b\>\*c\* \_d\_ e_f\\n\\x1b\[31m |"
    assert (
        r"\textbackslash{}input\{x\} 5\% a-{}-b \#1 "
        r"\$x\textasciicircum{}2\$ \& \textasciitilde{} \\" in to_latex(names)
    )
