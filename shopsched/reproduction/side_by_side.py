"""A printed table, with our figure beside each one that we have run ourselves."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from shopsched.report.listing import TIME, Column, Listing
from shopsched.report.results import Results
from shopsched.reproduction.paper import Judged, PaperTable
from shopsched.reproduction.verdicts import Difference, makespan_difference, pooled

QUOTED_NOTE = "† Quoted from the paper; we have not run these algorithms."

# Each figure's heading and number format.
_FIGURES = {
    "best": ("best", TIME),
    "mean": ("mean", ".2f"),
    "worst": ("worst", TIME),
    "std": ("std", ".2f"),
    "re": ("Re %", ".2f"),
    "bre": ("BRE %", ".3f"),
    "are": ("ARE %", ".3f"),
    "wre": ("WRE %", ".3f"),
    "seconds": ("time s", ".2f"),
    "gamma": ("γ", ".3f"),
    "lambda": ("λ", ".3f"),
    "place": ("place", ".1f"),
    "population": ("population", TIME),
    "di_r": ("DI_R", ".3f"),
    "nd": ("nd", ".1f"),
    "rho": ("ρ", ".3f"),
}
# The makespan that each relative error measures.
_ERRORS = {"re": "best", "bre": "best", "are": "mean", "wre": "worst"}
_STATISTICS: dict[str, Any] = {"best": np.min, "mean": np.mean, "worst": np.max}
_AVERAGED = {*_ERRORS, "seconds", "di_r", "nd", "rho", "place"}


def published(name: str) -> pd.DataFrame:
    """Indexed by its first column."""
    return pd.read_csv(Path(__file__).with_name("published") / f"{name}.csv", index_col=0)


def our_figures(results: Results, printed: pd.DataFrame) -> pd.DataFrame:
    """Named like the printed columns. Errors are measured against the paper's own reference."""
    summary = results.summary.rename(columns={"mean_seconds": "seconds"})
    summary = summary[summary["instance"].isin(printed.index)]
    reference = summary["instance"].map(printed.get("reference", pd.Series(dtype=float)))
    for error, makespan in _ERRORS.items():
        summary[error] = 100 * (summary[makespan].astype(float) / reference - 1)
    return wide(summary, [figure for figure in _FIGURES if figure in summary])


def wide(long: pd.DataFrame, figures: list[str]) -> pd.DataFrame:
    """From rows by instance and label to the mean of each `label:figure` by instance."""
    table = long.astype(dict.fromkeys(figures, float)).pivot_table(
        figures, index="instance", columns="label", dropna=False
    )
    return table.set_axis([f"{key[1]}:{key[0]}" for key in table.columns], axis=1)


def judged_makespans(
    results: Results, printed: pd.DataFrame, key: str, printed_runs: int
) -> dict[str, Difference]:
    """By instance, for the printed column `key`."""
    label, _, figure = key.partition(":")
    values = (
        printed[key] if figure in _STATISTICS else printed["reference"] * (1 + printed[key] / 100)
    )
    statistic, runs = _STATISTICS[_ERRORS.get(figure, figure)], results.scores
    return {
        str(instance): makespan_difference(
            makespans.to_numpy(np.float64), statistic, values[str(instance)], printed_runs
        )
        for instance, makespans in runs[runs["label"] == label].groupby("instance")["makespan"]
        if instance in printed.index
    }


def side_by_side(
    name: str,
    title: str,
    printed: pd.DataFrame,
    ours: pd.DataFrame,
    judged: Mapping[str, Mapping[str, Difference]],
    *,
    counted: Mapping[str, str] = MappingProxyType({}),
    notes: Sequence[str] = (),
) -> PaperTable:
    """`judged` has the differences under each verdict column's heading.

    `counted` picks those that count towards the paper's verdict, and says what each compares.
    """
    rows = printed.loc[printed.index.isin(ours.index)].add_prefix("printed:")
    rows = rows.join(ours.add_prefix("ours:"))
    labels = {key.partition(":")[0] for key in ours.columns}
    columns, averaged = [Column("instance", "instance")], []
    for key in printed.columns:
        label, _, figure = key.partition(":")
        if not figure:
            columns.append(Column(f"printed:{key}", key, TIME))
            continue
        heading, style = _FIGURES[figure]
        own = [Column(f"ours:{key}", f"{label} {heading}", style)] * (key in ours)
        quoted = f"{label} {heading}" + "†" * (label not in labels)
        columns += (pair := [*own, Column(f"printed:{key}", "printed" if own else quoted, style)])
        averaged += [column.key for column in pair if figure in _AVERAGED]
    for heading, differences in judged.items():
        key = heading.replace(" ", ":")
        rows[key] = pd.Series({shop: each.verdict for shop, each in differences.items()})
        columns.append(Column(key, heading))
    has_quotes = any(column.heading.endswith("†") for column in columns)
    footer: Any = [{"instance": "average", **rows[averaged].mean(skipna=False)}] * bool(averaged)
    listing = Listing(
        title,
        columns,
        rows.rename_axis("instance").reset_index(),
        pd.DataFrame(footer),
        [*[QUOTED_NOTE] * has_quotes, *notes],
    )
    claims = {
        f"{name} {key}".removesuffix(" verdict"): _in_words(subject, list(judged[key].values()))
        for key, subject in counted.items()
        if judged[key]
    }
    return PaperTable(name, listing, claims)


def _in_words(subject: str, rows: list[Difference]) -> Judged:
    mean = pooled(rows)
    gap = f"{abs(mean.size):.2f}% {'below' if mean.size < 0 else 'above'}"
    return Judged(rows, mean, f"{subject} are {gap if round(mean.size, 2) else 'as in'} print")
