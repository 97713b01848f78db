"""All tables of a report, by the names that `--table` takes."""

from dataclasses import replace

import pandas as pd

from shopsched.model.objectives import MAKESPAN, OBJECTIVES
from shopsched.report.error_tables import (
    INSTANCE,
    LABEL,
    RUNS,
    SECONDS,
    error_listing,
    size_listing,
)
from shopsched.report.listing import HIGHEST, LOWEST, Column, Listing
from shopsched.report.results import Results
from shopsched.report.significance_tables import interval_listing, pair_listing, rank_listing

_FRONT_COLUMNS = [
    Column("points", "points", ".1f"),
    Column("di_r", "DI_R", ".3f", LOWEST),
    Column("rho", "ρ", ".3f", HIGHEST),
    Column("nd", "nd", ".1f", HIGHEST),
    Column("hypervolume", "hypervolume", ".4f", HIGHEST),
    Column("igd_plus", "IGD+", ".4f", LOWEST),
    SECONDS,
]


def front_listing(results: Results) -> Listing:
    keys = [column.key for column in _FRONT_COLUMNS]
    runs = results.scores.rename(columns={"seconds": SECONDS.key})
    runs = runs[runs["problem"] == "maofjsp"].reindex(columns=["instance", "label", *keys])
    groups = runs.groupby(["instance", "label"], sort=False)
    rows: pd.DataFrame = groups[keys].mean().assign(runs=groups.size()).reset_index()
    averages = rows.groupby("label", sort=False)[keys].mean().reset_index()
    note = (
        "Means over runs. Each run is measured against the non-dominated union of this table's "
        "runs with its instance and seed, so the figures hold within the table only."
    )
    columns = [INSTANCE, LABEL, RUNS, *_FRONT_COLUMNS]
    return Listing(
        "Fronts", columns, rows, averages.assign(instance="average"), [note], ["instance"]
    )


LISTINGS = {
    "errors": error_listing,
    "fronts": front_listing,
    "sizes": size_listing,
    "intervals": interval_listing,
    "pairs": pair_listing,
    "ranks": rank_listing,
}


def listings_of(results: Results, names: list[str] | None = None) -> list[Listing]:
    """Of those named, or of all, the ones that have something to show. The first always counts.

    Each objective has its own.
    """
    parts = results.by_objective()
    return [
        _labelled(listing, objective, is_alone=len(parts) == 1)
        for objective, part in parts.items()
        for listing in _listings_for_one_objective(part, names)
    ]


def _listings_for_one_objective(results: Results, names: list[str] | None) -> list[Listing]:
    first, *others = (replace(LISTINGS[name](results), name=name) for name in names or LISTINGS)
    if first.rows.empty:
        first = replace(first, notes=[*first.notes, "These results have no rows for this table."])
    return [first, *(listing for listing in others if not listing.rows.empty)]


def _labelled(listing: Listing, objective: str, *, is_alone: bool) -> Listing:
    if objective == MAKESPAN and is_alone:
        return listing
    titles = (OBJECTIVES[name].title for name in objective.split(","))
    return replace(listing, title=f"{listing.title}: {', then '.join(titles)}", objective=objective)
