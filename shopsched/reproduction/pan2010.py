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
from shopsched.reproduction.verdicts import Difference

_RUNS = 10
_COOL = "dde2-cool"


def tables(results: Results) -> Iterator[PaperTable]:
    family, rival = published("pan2010-table1"), published("pan2010-table2")
    ours = our_figures(results, family)
    cool = family.filter(like="dde2:").rename(columns=lambda key: key.replace("dde2", _COOL))

    def verdicts(*labels: str) -> dict[str, dict[str, Difference]]:
        both = family.join(cool)
        return {
            f"{label} verdict": judged_makespans(results, both, f"{label}:mean", _RUNS)
            for label in labels
        }

    judged = verdicts("dde", "dde1", "dde2")
    yield side_by_side(
        "table1", "Table 1: the three algorithms", family, ours, judged, counted=judged
    )
    title = "Table 2: against the hybrid particle swarm"
    yield side_by_side("table2", title, rival, ours, verdicts("dde2"))
    if f"{_COOL}:mean" in ours:
        note = (
            "dde2 at a tenth of the printed temperature, beside the figures printed for dde2. It "
            "is not the paper's setting, and does not count towards the verdict."
        )
        yield side_by_side(
            "temperature", "The temperature", cool, ours, verdicts(_COOL), notes=[note]
        )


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
PAPER = Paper("dde", "a 3.0 GHz Pentium 4, in C++", _LEGEND, tables, figures)
