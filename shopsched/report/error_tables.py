"""The tables that the papers print: values, relative errors and time, by instance and size."""

import pandas as pd

from shopsched.errors import count_of
from shopsched.experiment.rows import FAILED
from shopsched.experiment.summary import CASE, is_tardiness, percent_of
from shopsched.model.objectives import MAKESPAN, OBJECTIVES, names_in
from shopsched.report.listing import LOWEST, TIME, Column, Listing
from shopsched.report.results import Results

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
_RDI = Column("rdi", "RDI", ".2f", LOWEST)
_RDI_NOTE = (
    "RDI: the relative deviation index, from 0 at the best run here to 100 at the worst. Its "
    "average covers all instances."
)


def with_deviations(summary: pd.DataFrame) -> pd.DataFrame:
    """Adds `rd`, and `ae` by equation 22 of Zheng et al. (2022)."""
    mean, known = summary["mean"], summary["best_known"].astype("float64")
    found = summary.groupby(CASE)["best"].transform("min").astype("float64")
    rd = percent_of(mean - found, found).where(mean > found, 0)
    return summary.assign(rd=rd, ae=percent_of(mean - known, mean), found=found)


def _for_averaging(summary: pd.DataFrame) -> pd.DataFrame:
    """A reference of 0 counts for no algorithm, or only those that reach it would be averaged."""
    shown = with_deviations(summary)
    shown.loc[shown["best_known"].astype("float64") == 0, ["bre", "are", "wre", "ae"]] = None
    shown.loc[shown["found"] == 0, "rd"] = None
    return shown


def _index_columns(results: Results) -> list[Column]:
    return [_RDI] * is_tardiness(results.objective)


def _title_of(results: Results) -> str:
    return OBJECTIVES[names_in(results.objective)[0]].title


def error_listing(results: Results) -> Listing:
    summary, index = results.summary, _index_columns(results)
    bounded = _for_averaging(summary).dropna(subset="are").groupby("label", sort=False)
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
        *(Column("std", "std", ".2f"), *_ERRORS, *index, SECONDS),
    ]
    averages = bounded[_AVERAGED].mean().reindex(labels)
    averages = averages.assign(instance=names, rdi=summary.groupby("label")["rdi"].mean())
    averages = averages.reset_index().dropna(subset=["are", "rdi"], how="all")
    title = f"{'Makespans' if results.objective == MAKESPAN else 'Values'} by instance"
    notes = [_RDI_NOTE] * len(index) + caveats(results)
    return Listing(title, columns, summary, averages, notes, CASE)


def size_listing(results: Results) -> Listing:
    shops = results.runs.drop_duplicates("instance").set_index("instance")
    sizes = shops["jobs"].astype(str) + "×" + shops["machines"].astype(str)
    summary, index = _for_averaging(results.summary), _index_columns(results)
    summary["size"] = summary["instance"].map(sizes)
    by_growth = sizes[shops.sort_values(["jobs", "machines"]).index].unique()
    summary = summary.sort_values(
        "size",
        key=lambda size: size.map({name: at for at, name in enumerate(by_growth)}),
        kind="stable",
    )

    def means(frame: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
        groups = frame.groupby(keys, sort=False)
        averages = groups[[*_AVERAGED, "rd", "ae", "rdi"]].mean()
        return averages.assign(instances=groups.size()).reset_index()

    columns = [
        *(Column("size", "jobs×machines"), Column("problem", "problem"), LABEL),
        *(Column("instances", "instances", ".0f"), *_ERRORS, RD, AE, *index, SECONDS),
    ]
    covered = f"best known {_title_of(results)}" + " other than 0" * bool(_zeros(summary))
    notes = [DEVIATIONS_NOTE, *[_RDI_NOTE] * len(index)]
    if summary["are"].isna().any():
        notes.append(f"BRE, ARE, WRE and AE cover only the instances that have a {covered}.")
    if zeros := _zeros(summary, "found"):
        notes.append(f"A run found a value of 0, so left out of RD: {zeros}.")
    return Listing(
        "Errors by size",
        columns,
        means(summary, ["size", "problem", "label"]),
        means(summary, ["label"]).assign(size="all"),
        notes,
        rivals=["size", "problem"],
    )


def _zeros(summary: pd.DataFrame, column: str = "best_known") -> str:
    return ", ".join(summary.loc[summary[column].astype("float64") == 0, "instance"].unique())


def caveats(results: Results) -> list[str]:
    """What a reader must know about the figures."""
    summary, notes = results.summary, []
    if unbounded := ", ".join(summary.loc[summary["best_known"].isna(), "instance"].unique()):
        title = _title_of(results)
        notes.append(f"No best known {title}, so left out of the average: {unbounded}.")
    if zeros := _zeros(summary):
        notes.append(
            "A best known value of 0 gives no relative error unless it is reached, so left out of "
            f"the average: {zeros}."
        )
    problems = summary.groupby("instance", sort=False)["problem"].nunique()
    if mixed := problems.index[problems > 1].tolist():
        notes.append(f"Solved as different problems by different algorithms: {', '.join(mixed)}.")
    is_beaten = summary["best"].astype("float64") < summary["best_known"].astype("float64")
    if beaten := summary.loc[is_beaten, "instance"].unique().tolist():
        notes.append(f"Better than the best known, and checked: {', '.join(beaten)}.")
    if failed := int((results.runs["status"] == FAILED).sum()):
        notes.append(f"Left out: {count_of(failed, 'failed run')}; runs.csv gives the causes.")
    if results.missing:
        notes.append(f"Not yet run, or in another shard: {count_of(results.missing, 'run')}.")
    return notes
