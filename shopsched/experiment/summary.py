"""`summary.csv`: a row for each instance and label."""

import pandas as pd

from shopsched.experiment.rows import FAILED

COLUMNS = (
    *("instance", "label", "runs", "best", "mean", "worst", "std"),
    *("bre", "are", "wre", "mean_seconds"),
)


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """Best, average and worst relative error in percent, over the runs that finished.

    `std` is the sample standard deviation. Besides `COLUMNS`, rows have `problem` and `best_known`.
    """
    finished = runs[runs["status"] != FAILED]
    summary = finished.groupby(["instance", "label"], sort=False, as_index=False).agg(
        runs=("makespan", "size"),
        best=("makespan", "min"),
        mean=("makespan", "mean"),
        worst=("makespan", "max"),
        std=("makespan", "std"),
        mean_seconds=("seconds", "mean"),
        problem=("problem", "first"),
        best_known=("best_known", "min"),
    )
    reference = summary["best_known"].astype("float64").where(lambda known: known > 0)
    for error, makespan in (("bre", "best"), ("are", "mean"), ("wre", "worst")):
        summary[error] = 100 * (summary[makespan].astype("float64") - reference) / reference
    summary = summary.astype({"mean": "float64", "std": "float64"})
    return summary[[*COLUMNS, "problem", "best_known"]]
