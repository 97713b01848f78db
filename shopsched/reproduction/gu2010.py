"""Gu et al. (2010): IGSA."""

from collections.abc import Iterator

import pandas as pd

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
from shopsched.reproduction.verdicts import WORSE

_RUNS = 20
_HEURISTICS_NOTE = (
    "The printed NEH column is not what NEH gives, and the other heuristics agree with their "
    "textbook rules in part only. We run the textbook rules. The verdict is on igsa."
)
_MEANS_NOTE = (
    "Re is taken to be that of the mean run: no whole makespan gives 0.51 on rec11, and Table 6 "
    "has the best runs optimal."
)
_NPSO_NOTE = "Misprint: NPSO's means on ta001 and ta031 lie outside its own ranges."


def tables(results: Results) -> Iterator[PaperTable]:
    yield _against_heuristics(results, 4, "Carlier")
    errors = _errors(5)
    judged = {"verdict": judged_makespans(results, errors, "igsa:re", _RUNS)}
    title = "Table 5: Carlier, against metaheuristics"
    yield side_by_side("table5", title, errors, our_figures(results, errors), judged)

    yield _against_heuristics(results, 6, "Reeves")
    errors = _errors(7)
    ours, as_means = our_figures(results, errors), errors.rename(columns={"igsa:re": "igsa:are"})
    yield side_by_side(
        "table7",
        "Table 7: Reeves, against metaheuristics",
        errors,
        ours.assign(**{"igsa:re": ours.get("igsa:are")}),
        {"verdict": judged_makespans(results, as_means, "igsa:are", _RUNS)},
        counted={"verdict": "our means on Reeves"},
        notes=[_MEANS_NOTE],
    )

    printed = published("gu2010-table8")
    yield side_by_side(
        "table8",
        "Table 8: Taillard, against NPSO",
        printed,
        our_figures(results, printed),
        {"verdict": judged_makespans(results, printed, "igsa:mean", _RUNS)},
        counted={"verdict": "our means on Taillard"},
        notes=["The verdict is on the mean.", _NPSO_NOTE],
    )


def _against_heuristics(results: Results, number: int, family: str) -> PaperTable:
    printed = published(f"gu2010-table{number}")
    return side_by_side(
        f"table{number}",
        f"Table {number}: {family}, against constructive heuristics",
        printed,
        our_figures(results, printed),
        {"verdict": judged_makespans(results, printed, "igsa:best", _RUNS)},
        counted={"verdict": f"our best makespans on {family}"},
        notes=[_HEURISTICS_NOTE],
    )


def _errors(number: int) -> pd.DataFrame:
    """The table before it has the reference values."""
    references = published(f"gu2010-table{number - 1}")[["reference"]]
    return references.join(published(f"gu2010-table{number}"))


def figures(results: Results, _plan: Plan) -> Iterator[Picture]:
    if figure := draw_by_iteration(results, list(published("gu2010-table8").index), ["igsa"]):
        yield Picture("convergence", "The best makespan so far, by iteration.", figure)


_LEGEND = (
    "Re is the percentage above the reference: of the best run in Table 5, and of the mean in "
    "Table 7. Table 5 judges Table 4's best runs again, so it does not count towards the verdict."
)
PAPER = Paper(
    algorithm="igsa",
    claim="IGSA reaches the best makespans of Tables 4 and 6 and the means of Tables 7 and 8",
    caveat="The verdict rests on where the local search starts; the config gu2010-leader has the "
    "other reading. gu2010-no-gravity tests what the gravity adds.",
    committed_config="gu2010",
    committed_verdict=WORSE,
    hardware="a 3.0 GHz Pentium, in Matlab",
    legend=_LEGEND,
    tables=tables,
    figures=figures,
)
