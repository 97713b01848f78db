"""`summary.csv`: a row for each instance, objective and label."""

import pandas as pd

from shopsched.experiment.rows import FAILED
from shopsched.model.objectives import names_in

COLUMNS = (
    *("instance", "label", "runs", "best", "mean", "worst", "std"),
    *("bre", "are", "wre", "mean_seconds", "objective", "rdi"),
)
# Algorithms are compared only on one instance, taken as one problem with one objective.
CASE = ["instance", "problem", "objective"]


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """Best, average and worst value, and their relative errors, over the runs that finished.

    `std` is the sample standard deviation. Besides `COLUMNS`, rows have `problem`, `best_known`
    and `worst_makespan`.
    """
    finished = runs[runs["status"] != FAILED]
    summary = finished.groupby(["instance", "objective", "label"], sort=False, as_index=False).agg(
        runs=("value", "size"),
        best=("value", "min"),
        mean=("value", "mean"),
        worst=("value", "max"),
        std=("value", "std"),
        mean_seconds=("seconds", "mean"),
        problem=("problem", "first"),
        best_known=("best_known", "min"),
        worst_makespan=("makespan", "max"),
    )
    summary = summary.astype({"mean": "float64", "std": "float64"})
    for error, value in (("bre", "best"), ("are", "mean"), ("wre", "worst")):
        summary[error] = percent_of(summary[value] - summary["best_known"], summary["best_known"])
    summary["rdi"] = _deviation_index(summary)
    return summary[[*COLUMNS, "problem", "best_known", "worst_makespan"]]


def percent_of(differences: pd.Series, references: pd.Series) -> pd.Series:
    """Of a reference of 0, only a difference of 0 is a share; any other gives NaN."""
    difference, size = differences.astype("float64"), references.astype("float64").abs()
    return (100 * difference / size.where(size > 0)).mask(difference == 0, 0.0)


def is_tardiness(objective: str) -> bool:
    return names_in(objective)[0] == "tardiness"


def _deviation_index(summary: pd.DataFrame) -> pd.Series:
    """As in Vallada, Ruiz and Minella (2008): 0 at a case's best run, and 100 at its worst."""
    cases = summary.groupby(CASE)
    best, worst = cases["best"].transform("min"), cases["worst"].transform("max")
    index = percent_of(summary["mean"] - best, worst - best).fillna(0)
    return index.where(summary["objective"].map(is_tardiness).astype(bool))
