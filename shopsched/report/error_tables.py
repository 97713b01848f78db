"""The tables that the papers print: makespans, relative errors and time, by instance and size."""

import pandas as pd

from shopsched.errors import count_of
from shopsched.experiment.rows import FAILED
from shopsched.report.listing import LOWEST, TIME, Column, Listing
from shopsched.report.results import CASE, Results

INSTANCE, LABEL = Column("instance", "instance"), Column("label", "algorithm")
RUNS = Column("runs", "runs", ".0f")
SECONDS = Column("mean_seconds", "time s", ".2f")
RD, AE = Column("rd", "RD %", ".2f", LOWEST), Column("ae", "AE %", ".2f", LOWEST)
DEVIATIONS_NOTE = (
    "RD: the mean above the best that any run here found. AE: the mean above the best known, as a "
    "share of the mean."
)

_ERRORS = [Column(key, f"{key.upper()} %", ".2f", LOWEST) for key in ("bre", "are", "wre")]
_AVERAGED = ["bre", "are", "wre", "mean_seconds"]


def with_deviations(summary: pd.DataFrame) -> pd.DataFrame:
    """Adds `rd`, and `ae` by equation 22 of Zheng et al. (2022)."""
    mean, known = summary["mean"], summary["best_known"].astype("float64")
    found = summary.groupby(CASE)["best"].transform("min").astype("float64")
    return summary.assign(
        rd=(100 * (mean - found) / found).where(mean > found, 0), ae=100 * (mean - known) / mean
    )


def error_listing(results: Results) -> Listing:
    summary = results.summary
    bounded = summary[summary["are"].notna()].groupby("label", sort=False)
    labels, total = pd.Index(summary["label"].unique(), name="label"), summary["instance"].nunique()
    names = [
        "average" if counted == total else f"average ({counted} of {total})"
        for counted in bounded.size().reindex(labels, fill_value=0)
    ]
    columns = [
        *(INSTANCE, LABEL, RUNS, Column("best_known", "known", TIME)),
        Column("best", "best", TIME, LOWEST),
        Column("mean", "mean", ".2f", LOWEST),
        Column("worst", "worst", TIME, LOWEST),
        *(Column("std", "std", ".2f"), *_ERRORS, SECONDS),
    ]
    averages = bounded[_AVERAGED].mean().reindex(labels).reset_index().assign(instance=names)
    averages = averages.dropna(subset="are")
    return Listing("Makespans by instance", columns, summary, averages, caveats(results), CASE)


def size_listing(results: Results) -> Listing:
    shops = results.runs.drop_duplicates("instance").set_index("instance")
    sizes = shops["jobs"].astype(str) + "×" + shops["machines"].astype(str)
    summary = with_deviations(results.summary)
    summary["size"] = summary["instance"].map(sizes)
    by_growth = sizes[shops.sort_values(["jobs", "machines"]).index].unique()
    summary = summary.sort_values(
        "size",
        key=lambda size: size.map({name: at for at, name in enumerate(by_growth)}),
        kind="stable",
    )

    def means(frame: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
        groups = frame.groupby(keys, sort=False)
        return groups[[*_AVERAGED, "rd", "ae"]].mean().assign(instances=groups.size()).reset_index()

    columns = [
        *(Column("size", "jobs×machines"), Column("problem", "problem"), LABEL),
        *(Column("instances", "instances", ".0f"), *_ERRORS, RD, AE, SECONDS),
    ]
    unbounded = ["BRE, ARE, WRE and AE cover only the instances that have a best known makespan."]
    return Listing(
        "Errors by size",
        columns,
        means(summary, ["size", "problem", "label"]),
        means(summary, ["label"]).assign(size="all"),
        [DEVIATIONS_NOTE, *unbounded * bool(summary["are"].isna().any())],
        rivals=["size", "problem"],
    )


def caveats(results: Results) -> list[str]:
    """What a reader must know about the figures."""
    summary, notes = results.summary, []
    if unbounded := summary.loc[summary["are"].isna(), "instance"].unique().tolist():
        notes.append(f"No best known makespan, so left out of the average: {', '.join(unbounded)}.")
    problems = summary.groupby("instance", sort=False)["problem"].nunique()
    if mixed := problems.index[problems > 1].tolist():
        notes.append(f"Solved as different problems by different algorithms: {', '.join(mixed)}.")
    if beaten := summary.loc[summary["bre"] < 0, "instance"].unique().tolist():
        notes.append(f"Better than the best known, and checked: {', '.join(beaten)}.")
    if failed := int((results.runs["status"] == FAILED).sum()):
        notes.append(f"Left out: {count_of(failed, 'failed run')}; runs.csv gives the causes.")
    if results.missing:
        notes.append(f"Not yet run, or in another shard: {count_of(results.missing, 'run')}.")
    return notes
