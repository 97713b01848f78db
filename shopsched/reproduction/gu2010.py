"""Gu et al. (2010): IGSA."""

from collections.abc import Iterator

from shopsched.experiment.plan import Plan
from shopsched.report.results import Results
from shopsched.reproduction.charts import draw_by_iteration
from shopsched.reproduction.paper import Paper, PaperTable, Picture
from shopsched.reproduction.side_by_side import (
    judged_makespans,
    our_figures,
    published,
    side_by_side,
)

_RUNS = 20
_HEURISTICS_NOTE = (
    "The printed NEH column is not what NEH gives, and the other heuristics agree with their "
    "textbook rules in part only. We run the textbook rules. The verdict is on igsa."
)
_MISPRINTS = {
    7: "Misprint: IGSA has 0.13 and 0.51 on rec09 and rec11 here, but the optimum in Table 6.",
    8: "Misprint: NPSO's means on ta001 and ta031 lie outside its own ranges.",
}


def tables(results: Results) -> Iterator[PaperTable]:
    for number, family in ((4, "Carlier"), (6, "Reeves")):
        makespans = published(f"gu2010-table{number}")
        ours = our_figures(results, makespans)
        judged = {"verdict": judged_makespans(results, makespans, "igsa:best", _RUNS)}
        title = f"Table {number}: {family}, against constructive heuristics"
        yield side_by_side(
            f"table{number}",
            title,
            makespans,
            ours,
            judged,
            counted=judged,
            notes=[_HEURISTICS_NOTE],
        )

        errors = makespans[["reference"]].join(published(f"gu2010-table{number + 1}"))
        judged = {"verdict": judged_makespans(results, errors, "igsa:re", _RUNS)}
        title = f"Table {number + 1}: {family}, against metaheuristics"
        notes = [_MISPRINTS[number + 1]] if number + 1 in _MISPRINTS else []
        yield side_by_side(f"table{number + 1}", title, errors, ours, judged, notes=notes)

    printed = published("gu2010-table8")
    judged = {"verdict": judged_makespans(results, printed, "igsa:mean", _RUNS)}
    ours, notes = our_figures(results, printed), ["The verdict is on the mean.", _MISPRINTS[8]]
    title = "Table 8: Taillard, against NPSO"
    yield side_by_side("table8", title, printed, ours, judged, counted=judged, notes=notes)


def figures(results: Results, _plan: Plan) -> Iterator[Picture]:
    if figure := draw_by_iteration(results, list(published("gu2010-table8").index), ["igsa"]):
        yield Picture("convergence", "The best makespan so far, by iteration.", figure)


_LEGEND = (
    "Re is the percentage by which the best run exceeds the reference. Tables 5 and 7 judge the "
    "runs of Tables 4 and 6 again, so their verdicts do not count towards the paper's."
)
PAPER = Paper("igsa", "a 3.0 GHz Pentium, in Matlab", _LEGEND, tables, figures)
