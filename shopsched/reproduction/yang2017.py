"""Yang et al. (2017): HICATS."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from shopsched.catalog.loading import load
from shopsched.engines.jobshop.shop import new_shop
from shopsched.experiment.plan import Plan
from shopsched.papers.hicats.decoding import decode_both_ways
from shopsched.plans.charts.canvas import add_legend, styles_of
from shopsched.report.listing import Column, Listing
from shopsched.report.results import Results
from shopsched.reproduction.charts import draw_by_iteration, panels
from shopsched.reproduction.paper import Paper, PaperTable, Picture
from shopsched.reproduction.side_by_side import (
    judged_makespans,
    our_figures,
    published,
    side_by_side,
)
from shopsched.reproduction.verdicts import BETTER

_RUNS = 20
_RANDOM_STRINGS = 100


def tables(results: Results) -> Iterator[PaperTable]:
    best, means = published("yang2017-table2"), published("yang2017-table4")
    ours = our_figures(results, best)
    judged = {"verdict": judged_makespans(results, best, "hicats:best", _RUNS)}
    yield side_by_side("table2", "Table 2: best makespans", best, ours, judged)
    yield _wins(best, ours)

    means = means.rename(columns={"gamma": "hicats:gamma", "lambda": "hicats:lambda"})
    ours["hicats:gamma"] = ours["hicats:mean"] / means["itnsga:mean"]
    ours["hicats:lambda"] = ours["hicats:seconds"] / means["itnsga:seconds"]
    judged = {"verdict": judged_makespans(results, means, "hicats:mean", _RUNS)}
    notes = [
        "γ and λ are the mean makespan and time over those of ITNSGA. The verdict is on the mean.",
        "Two open parameters were chosen on ft10, la21 and la36, so those rows are not independent "
        "evidence.",
    ]
    title = "Table 4: mean makespans and times"
    counted = {"verdict": "our mean makespans"}
    yield side_by_side("table4", title, means, ours, judged, counted=counted, notes=notes)


def _wins(best: pd.DataFrame, ours: pd.DataFrame) -> PaperTable:
    rows = published("yang2017-table3").add_prefix("printed:")
    leads = best[[f"{rival}:best" for rival in rows.index]].sub(ours["hicats:best"], axis=0)
    columns = [Column("rival", "against")]
    for outcome, sign in (("wins", 1), ("losses", -1), ("ties", 0)):
        rows[f"ours:{outcome}"] = (np.sign(leads.to_numpy()) == sign).sum(axis=0)
        columns.append(Column(f"ours:{outcome}", outcome, ".0f"))
        columns.append(Column(f"printed:{outcome}", "printed", ".0f"))
    note = f"Our best makespans against the quoted ones, on {len(ours)} of {len(best)} instances."
    misprint = "Misprint: the paper's own Table 2 has one more tie with itnsga, and with habc."
    title = "Table 3: wins, losses and ties"
    return PaperTable("table3", Listing(title, columns, rows.reset_index(), notes=[note, misprint]))


def figures(results: Results, _plan: Plan) -> Iterator[Picture]:
    if convergence := draw_by_iteration(results, ["ft10"], ["hicats"]):
        yield Picture("convergence", "The best makespan so far, by round.", convergence)
    makespans = decode_both_ways(new_shop(load("ft10")), _RANDOM_STRINGS, seed=1)
    figure = panels(
        [f"ft10: {_RANDOM_STRINGS} random strings, decoded both ways"], "String", "Makespan"
    )
    curves = {
        f"{name}: best {values.min()}, mean {values.mean():.0f}": values
        for name, values in zip(("active", "full-active"), makespans, strict=True)
    }
    styles = styles_of(curves)
    for label, values in curves.items():
        figure.axes[0].plot(values, **styles[label])
    add_legend(figure, list(curves), styles)
    yield Picture("decoding", "Active against full-active decoding.", figure)


_LEGEND = (
    "Re is the percentage by which the best run exceeds the reference. Table 2 judges the runs of "
    "Table 4 again, so its verdicts do not count towards the paper's."
)
PAPER = Paper(
    algorithm="hicats",
    claim="HICATS reaches the mean makespans of Table 4",
    caveat="By default we decode every child full-actively, which the paper presents for the "
    "first countries; the config yang2017-active leaves that out. The paper does not "
    "give the length of its tabu search.",
    committed_config="yang2017",
    committed_verdict=BETTER,
    hardware="a 3.3 GHz CPU, in Java",
    legend=_LEGEND,
    tables=tables,
    figures=figures,
)
