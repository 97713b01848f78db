"""Li and Lei (2019): the many-objective ICA."""

from collections.abc import Iterator

import pandas as pd

from shopsched.errors import count_of
from shopsched.experiment.plan import Plan
from shopsched.plans.charts.canvas import styles_of
from shopsched.report.front_metrics import metrics_by_run
from shopsched.report.plots.front import draw_fronts
from shopsched.report.results import Results
from shopsched.reproduction.charts import draw_by_instance
from shopsched.reproduction.paper import Judged, Paper, PaperTable, Picture
from shopsched.reproduction.side_by_side import our_figures, published, side_by_side, wide
from shopsched.reproduction.verdicts import MATCHES, pooled, rank_difference

_DATA_NOTE = (
    "The paper's random due dates and power are not published, so only the ranking can be "
    "compared. The verdict is on the place of ica by DI_R; those that tie share the better place."
)
_RIVALS_NOTE = "vns and moga are our reconstructions; the paper only sketches them."
_MISPRINTS = {3: "mk07, mk11 and dp15", 5: "mk05"}


def tables(results: Results) -> Iterator[PaperTable]:
    for number, whom, notes in (
        (2, "ica and its variants", []),
        (4, "ica, vns and moga", [_RIVALS_NOTE]),
    ):
        printed = published(f"li2019-table{number}")
        metrics = _metrics(results, printed)
        ours = wide(metrics, ["di_r", "nd", "rho"])
        distances = metrics.groupby(["instance", "seed"])["di_r"]
        places = metrics.assign(place=distances.rank(method="min"))
        printed_places = printed.rank(axis=1, method="min").rename(columns=_label_of)
        rows = {
            str(instance): rank_difference(own.to_numpy(), printed_places["ica"][str(instance)])
            for instance, own in places[places["label"] == "ica"].groupby("instance")["place"]
        }
        rankings = (places.groupby("label")["place"].mean(), printed_places.loc[ours.index].mean())
        summary = "Mean places: ours {}; printed {}.".format(*map(_ranking_text, rankings))
        table = side_by_side(
            f"table{number}",
            f"Table {number}: DI_R of {whom}",
            printed.assign(**{"ica:place": printed_places["ica"]}),
            ours.join(wide(places, ["place"])),
            {"verdict": rows},
            notes=[_DATA_NOTE, summary, *notes],
        )
        if rows:
            has_leader = rankings[0].idxmin() == rankings[1].idxmin()
            mean = pooled(list(rows.values()))._replace(may_match=has_leader)
            judged = Judged(list(rows.values()), mean, _wins(ours, printed.loc[ours.index]))
            yield table._replace(claims={table.name: judged})

        number += 1
        misprint = f"Misprint: the printed ρ and nd disagree on {_MISPRINTS[number]}."
        title = f"Table {number}: nd and ρ of {whom}"
        shares = published(f"li2019-table{number}")
        yield side_by_side(f"table{number}", title, shares, ours, {}, notes=[misprint, *notes])
    times = published("li2019-table6")
    yield side_by_side(
        "table6", "Table 6: times", times, our_figures(results, times), {}, notes=[_RIVALS_NOTE]
    )


def _wins(ours: pd.DataFrame, printed: pd.DataFrame) -> str:
    def count(side: pd.DataFrame, rival: str) -> int:
        return int((side["ica:di_r"] < side[rival]).sum())

    counts = ", ".join(
        f"{_label_of(rival)} on {count(ours, rival)} (printed {count(printed, rival)})"
        for rival in printed.columns.drop("ica:di_r")
    )
    return f"of {count_of(len(ours), 'shop')}, ica has a lower mean DI_R than {counts}"


def _label_of(key: str) -> str:
    return key.partition(":")[0]


def _metrics(results: Results, printed: pd.DataFrame) -> pd.DataFrame:
    """Each table has a reference set of its own: that of the algorithms in it."""
    runs = results.scores[["run_id", "instance", "label", "seed"]]
    runs = runs[
        runs["label"].isin(map(_label_of, printed.columns)) & runs["instance"].isin(printed.index)
    ]
    return runs.join(metrics_by_run(runs, results.front))


def _ranking_text(places: "pd.Series[float]") -> str:
    return ", ".join(f"{label} {place:.2f}" for label, place in places.sort_values().items())


def figures(results: Results, _plan: Plan) -> Iterator[Picture]:
    printed = published("li2019-table4")
    metrics = _metrics(results, printed)
    sides = {"Ours": wide(metrics, ["di_r"]).reindex(printed.index), "Printed": printed}
    sides = {name: side.rename(columns=_label_of) for name, side in sides.items()}
    yield Picture("distances", "The DI_R of Table 4, by instance.", draw_by_instance(sides, "DI_R"))
    last = metrics[metrics["instance"] == metrics["instance"].iloc[-1]].drop_duplicates("label")
    fronts = dict(zip(last["label"], map(results.front, last["run_id"]), strict=True))
    styles = styles_of(sides["Ours"].columns)
    figure = draw_fronts(last["instance"].iloc[0], fronts, styles)
    yield Picture("fronts", "One run's front of each algorithm, by pairs of objectives.", figure)


_LEGEND = (
    "The reference set is the non-dominated union of a table's fronts. DI_R is the mean distance "
    "from its points to a front, so lower is better; nd counts a front's points in it, and ρ is "
    "their share of it. The paper gives no number of runs, so the protocol's is our choice."
)
PAPER = Paper(
    algorithm="ica",
    claim="ICA takes the printed place by DI_R among its variants, and ahead of MOGA and VNS",
    caveat="MOGA and VNS are our reconstructions. The readings of ICA's revolution and of MOGA"
    " were chosen after we had seen results, and the ranking depends on them.",
    committed_config="li2019",
    committed_verdict=MATCHES,
    hardware="a 2.0 GHz PC, in C++",
    legend=_LEGEND,
    tables=tables,
    figures=figures,
)
