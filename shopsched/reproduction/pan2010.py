"""Pan et al. (2010): DDE."""

from collections.abc import Iterator

from shopsched.experiment.plan import Plan
from shopsched.report.gallery import exhibits
from shopsched.report.results import Results
from shopsched.reproduction.paper import Paper, PaperTable, Picture
from shopsched.reproduction.side_by_side import (
    judged_makespans,
    our_figures,
    published,
    side_by_side,
)
from shopsched.reproduction.verdicts import MATCHES

_RUNS = 10


def tables(results: Results) -> Iterator[PaperTable]:
    family, rival = published("pan2010-table1"), published("pan2010-table2")
    ours = our_figures(results, family)
    labels = {f"{label} verdict": label for label in ("dde", "dde1", "dde2")}
    judged = {
        heading: judged_makespans(results, family, f"{label}:mean", _RUNS)
        for heading, label in labels.items()
    }
    counted = {heading: f"the means of {label}" for heading, label in labels.items()}
    title = "Table 1: the three algorithms"
    yield side_by_side("table1", title, family, ours, judged, counted=counted)
    title = "Table 2: against the hybrid particle swarm"
    yield side_by_side("table2", title, rival, ours, {"dde2 verdict": judged["dde2 verdict"]})


def figures(results: Results, _plan: Plan) -> Iterator[Picture]:
    for name, charts in exhibits(results):
        if name in ("ft10", "la21", "la36"):
            kind, figure = next(charts)
            yield Picture(
                f"{kind}-{name}", f"The median run on {name}, between the quartiles.", figure
            )


_LEGEND = (
    "The verdicts are on the mean. Table 2 judges dde2's runs of Table 1 again, so its verdicts do "
    "not count towards the paper's."
)
PAPER = Paper(
    algorithm="dde",
    claim="DDE, DDE1 and DDE2 reach the mean makespans of Table 1",
    caveat="The runs are limited by time, so they depend on the machine.",
    committed_config="pan2010-twentieth",
    committed_verdict=MATCHES,
    hardware="a 3.0 GHz Pentium 4, in C++",
    legend=_LEGEND,
    tables=tables,
    figures=figures,
)
