"""The table that the papers print: makespans, relative errors and time by instance."""

from typing import Any

import pandas as pd

from shopsched.errors import count_of
from shopsched.experiment import summary as summaries
from shopsched.experiment.rows import FAILED
from shopsched.experiment.store import frame_to_csv
from shopsched.report.table import Table

_AVERAGE = "average"
_AVERAGED = ["bre", "are", "wre", "mean_seconds"]
# Heading and number format of each column.
_COLUMNS = {
    "instance": ("instance", ""),
    "label": ("algorithm", ""),
    "runs": ("runs", ".0f"),
    "best_known": ("known", ".0f"),
    "best": ("best", ".0f"),
    "mean": ("mean", ".2f"),
    "worst": ("worst", ".0f"),
    "std": ("std", ".2f"),
    "bre": ("BRE %", ".2f"),
    "are": ("ARE %", ".2f"),
    "wre": ("WRE %", ".2f"),
    "mean_seconds": ("time s", ".2f"),
}


def averages(summary: pd.DataFrame) -> pd.DataFrame:
    """A row a label, over the instances that have a bound; `instances` counts those."""
    bounded = summary[summary["are"].notna()].groupby("label", sort=False)
    labels = pd.Index(summary["label"].unique(), name="label")
    means = bounded[_AVERAGED].mean().reindex(labels)
    means["instances"] = bounded.size().reindex(labels, fill_value=0)
    return means.reset_index().assign(instance=_AVERAGE)


def error_table(runs: pd.DataFrame) -> Table:
    summary = summaries.summarise(runs)
    total = summary["instance"].nunique()
    footer = [
        _cells(row | {"instance": _average_name(row["instances"], total)})
        for row in averages(summary).to_dict("records")
    ]
    return Table(
        header=[heading for heading, _ in _COLUMNS.values()],
        rows=[_cells(row) for row in summary.to_dict("records")],
        footer=footer,
        notes=caveats(runs),
        text_columns=2,
    )


def error_csv(runs: pd.DataFrame) -> str:
    """The columns of `summary.csv` and `best_known`, followed by the average rows."""
    summary = summaries.summarise(runs).astype({"runs": "Int64"})
    table = pd.concat([summary, averages(summary)], ignore_index=True)
    return frame_to_csv(table, [*summaries.COLUMNS, "best_known"])


def caveats(runs: pd.DataFrame) -> list[str]:
    """What a reader must know about the figures."""
    summary = summaries.summarise(runs)
    notes = []
    if unbounded := summary.loc[summary["are"].isna(), "instance"].unique().tolist():
        notes.append(f"No known bound, so left out of the average: {', '.join(unbounded)}.")
    problems = summary.groupby("instance", sort=False)["problem"].nunique()
    if mixed := problems.index[problems > 1].tolist():
        notes.append(f"Solved as different problems by different algorithms: {', '.join(mixed)}.")
    if failed := int((runs["status"] == FAILED).sum()):
        notes.append(f"Left out: {count_of(failed, 'failed run')}; runs.csv gives the causes.")
    return notes


def _average_name(counted: int, total: int) -> str:
    return _AVERAGE if counted == total else f"{_AVERAGE} ({counted} of {total})"


def _cells(row: dict[Any, Any]) -> list[str]:
    return [
        "" if pd.isna(value := row.get(name)) else format(value, number_format)
        for name, (_, number_format) in _COLUMNS.items()
    ]
