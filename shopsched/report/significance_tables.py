"""Tables that say whether differences between algorithms could be chance."""

import math
from itertools import combinations

import numpy as np
import pandas as pd

from shopsched.errors import count_of
from shopsched.experiment.summary import CASE
from shopsched.report import statistics
from shopsched.report.error_tables import (
    AE,
    DEVIATIONS_NOTE,
    INSTANCE,
    LABEL,
    RD,
    RUNS,
    with_deviations,
)
from shopsched.report.listing import LOWEST, P_VALUE, Column, Listing
from shopsched.report.results import Results
from shopsched.search.jit import Reals

_FEW_RUNS, _FEW_INSTANCES = "too few runs", "too few instances"
_BY_HYPERVOLUME = "Many-objective runs are tested and ranked by their hypervolume."


def interval_listing(results: Results) -> Listing:
    records = []
    for (instance, *_), runs in results.scores.groupby(CASE, sort=False):
        by_label = runs.groupby("label", sort=False)
        p_values = _against_the_best({str(label): s.to_numpy() for label, s in by_label["score"]})
        for label, values in by_label["value"]:
            low, high = statistics.confidence_interval(values.to_numpy(np.float64))
            bounds = {"low": _FEW_RUNS} if math.isnan(low) else {"low": low, "high": high}
            records.append(
                {"instance": instance, "label": label, "p": p_values[str(label)], **bounds}
            )
    tests = pd.DataFrame(records, columns=["instance", "label", "p", "low", "high"])
    columns = [
        *(INSTANCE, LABEL, RUNS, Column("mean", "mean", ".2f", LOWEST)),
        *(Column("low", "95% from", ".2f"), Column("high", "to", ".2f"), RD, AE),
        Column("p", "p against best", P_VALUE),
    ]
    method = (
        "Intervals by Student's t. p: Wilcoxon's rank-sum test against the algorithm with the best "
        f"mean, with Holm's correction over an instance's pairs; it needs {statistics.LEAST_RUNS} "
        "runs of each, and more with more pairs."
    )
    rows = with_deviations(results.summary).merge(tests, on=["instance", "label"])
    notes = [DEVIATIONS_NOTE, method, *_scoring_notes(results)]
    return Listing("Means and their confidence", columns, rows, notes=notes, rivals=CASE)


def pair_listing(results: Results) -> Listing:
    table, records = _mean_deviations(results), []
    for one, other in combinations(table.columns, 2):
        if len(lead := (table[other] - table[one]).dropna().round(9).to_numpy()):
            counts = {"wins": sum(lead > 0), "ties": sum(lead == 0), "losses": sum(lead < 0)}
            records.append(
                {"label": one, "rival": other, **counts, "p": statistics.signed_rank_p(lead)}
            )
    rows = pd.DataFrame(records, columns=["label", "rival", "wins", "ties", "losses", "p"])
    rows["holm"] = statistics.holm(rows["p"].tolist())
    rows["p"] = rows["p"].astype(object).fillna(_FEW_INSTANCES)
    columns = [
        *(LABEL, Column("rival", "against")),
        *(Column(key, key, ".0f") for key in ("wins", "ties", "losses")),
        *(Column("p", "p", P_VALUE), Column("holm", "p (Holm)", P_VALUE)),
    ]
    method = (
        "Counts are of instances, by the mean over runs. p: Wilcoxon's signed-rank test on the "
        f"relative deviations; it needs {statistics.LEAST_PAIRS} instances that are not ties."
    )
    notes = [method, *_scoring_notes(results)]
    if (results.scores.groupby(CASE)["score"].min() == 0).any():
        notes.append("Where the best run has a value of 0, deviations are in percent of the worst.")
    return Listing("Wins, ties and losses", columns, rows, notes=notes)


def rank_listing(results: Results) -> Listing:
    table = _mean_deviations(results).dropna()
    columns = [LABEL, Column("rank", "mean rank", ".2f", LOWEST)]
    if table.empty or len(table.columns) < 2:
        return Listing("Ranks", columns, pd.DataFrame(columns=["label", "rank"]))
    rows = pd.DataFrame({"label": table.columns, "rank": statistics.mean_ranks(table.to_numpy())})
    if not math.isnan(p := statistics.friedman_p(table.to_numpy())):
        outcome = f"p = {p:.3g}"
    elif len(table.columns) < statistics.LEAST_TREATMENTS:
        outcome = f"too few algorithms; it needs {statistics.LEAST_TREATMENTS}"
    else:
        outcome = f"{_FEW_INSTANCES}; it needs {statistics.LEAST_BLOCKS}"
    method = (
        f"Over the {count_of(len(table), 'instance')} that all have. Friedman's test: {outcome}."
    )
    return Listing(
        "Ranks",
        columns,
        rows.sort_values("rank", kind="stable"),
        notes=[method, *_scoring_notes(results)],
    )


def _against_the_best(samples: dict[str, Reals]) -> dict[str, float | str]:
    """The best is known only after the fact, so the correction covers all pairs."""
    pairs = list(combinations(samples, 2))
    corrected = statistics.holm([statistics.rank_sum_p(samples[a], samples[b]) for a, b in pairs])
    by_pair = dict(zip(map(frozenset, pairs), corrected.tolist(), strict=True))
    best = min(samples, key=lambda label: samples[label].mean())
    found = {label: by_pair[frozenset((label, best))] for label in samples if label != best}

    def shown(label: str, p: float) -> float | str:
        could_tell = statistics.can_reach_significance(
            len(samples[label]), len(samples[best]), len(pairs)
        )
        return p if p < statistics.LEVEL or (could_tell and not math.isnan(p)) else _FEW_RUNS

    return {best: "", **{label: shown(label, p) for label, p in found.items()}}


def _mean_deviations(results: Results) -> pd.DataFrame:
    """A row an instance and a column an algorithm."""
    scores = results.scores
    table = scores.pivot_table("deviation", index=CASE, columns="label", aggfunc="mean")
    return table.reindex(columns=scores["label"].unique()).astype("float64")


def _scoring_notes(results: Results) -> list[str]:
    return [_BY_HYPERVOLUME] * ("hypervolume" in results.scores)
