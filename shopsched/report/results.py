"""Gathers the runs of several result folders without mixing what does not belong together."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import pandas as pd

from shopsched.errors import InputError, quote
from shopsched.experiment import rows
from shopsched.experiment.plan import settings_digest
from shopsched.experiment.store import ResultFolder
from shopsched.experiment.summary import CASE, summarise
from shopsched.model.objectives import MAKESPAN
from shopsched.search.jit import Reals

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Results:
    """`homes` gives each run's folder by its id. `missing` counts runs that are planned only."""

    runs: pd.DataFrame
    homes: dict[str, ResultFolder]
    manifests: dict[Path, dict[str, Any]]
    missing: int = 0

    def front(self, run_id: str) -> Reals:
        return self.homes[run_id].read_front(run_id)

    def by_objective(self) -> dict[str, Self]:
        """Values of different objectives are never compared or averaged together."""
        parts = self.runs.groupby("objective", sort=False)
        if len(parts) <= 1:
            return {self.objective: self}
        return {str(objective): replace(self, runs=runs) for objective, runs in parts}

    @property
    def objective(self) -> str:
        """For results that have only one."""
        return str(next(iter(self.runs["objective"]), MAKESPAN))

    @property
    def failed(self) -> int:
        return int((self.runs["status"] == rows.FAILED).sum())

    @cached_property
    def summary(self) -> pd.DataFrame:
        return summarise(self.runs)

    @cached_property
    def scores(self) -> pd.DataFrame:
        """The finished runs, with the metrics of their fronts and a `score`, the lower the better.

        That is the value, or minus the hypervolume. `deviation` is its percent above the best;
        where the best is 0, it is in percent of the worst.
        """
        runs = self.runs[self.runs["status"] != rows.FAILED]
        runs = runs.assign(score=runs["value"].astype("float64"))
        if not (many := runs[runs["problem"] == "maofjsp"]).empty:
            from shopsched.report.front_metrics import metrics_by_run

            runs = runs.join(metrics_by_run(many, self.front))
            runs["score"] = (-runs["hypervolume"]).fillna(runs["score"])
        best, worst = (runs.groupby(CASE)["score"].transform(end) for end in ("min", "max"))
        lead, scale = runs["score"] - best, best.abs().where(best != 0, worst)
        return runs.assign(deviation=(100 * lead / scale).where(lead > 0, 0))


def read_results(paths: Iterable[Path], *, warn_of_missing: bool = True) -> Results:
    """A run that several folders hold counts once."""
    merged: dict[str, rows.Row] = {}
    homes: dict[str, ResultFolder] = {}
    owners: dict[tuple[str, str, str], tuple[str, Path]] = {}
    manifests = {path: ResultFolder(path).read_manifest() for path in paths}
    check_same_instances(manifests)
    held: dict[tuple[str, int], set[str]] = {}
    for path, manifest in manifests.items():
        folder = ResultFolder(path)
        ids = held.setdefault((str(manifest.get("plan", path)), manifest["planned_runs"]), set())
        for row in folder.read_rows():
            run_id, settings = row["run_id"], settings_digest(row["run_id"])
            key = (row["instance"], row["objective"], row["label"])
            known, owner = owners.setdefault(key, (settings, path))
            if settings != known:
                raise InputError(
                    f"{owner} and {path} both hold {quote(row['label'])} on {row['instance']}, "
                    "with different settings or data; report them apart or relabel one"
                )
            ids.add(run_id)
            if run_id not in merged or merged[run_id]["status"] == rows.FAILED:
                merged[run_id], homes[run_id] = row, folder
    planned = sum(count for _, count in held)
    if (missing := planned - sum(map(len, held.values()))) > 0 and warn_of_missing:
        _log.warning("The results hold only %d of their %d runs.", planned - missing, planned)
    ordered = _in_planned_order(list(merged.values()), manifests.values())
    return Results(rows.to_frame(ordered), homes, manifests, max(missing, 0))


def check_same_instances(manifests: dict[Path, dict[str, Any]]) -> None:
    """Refuse folders that mean different shops by one name."""
    seen: dict[tuple[str, str], tuple[object, Path]] = {}
    for path, manifest in manifests.items():
        seed = manifest["config"].get("data_seed")
        for shop in manifest["instances"]:
            for aspect in ("fingerprint", "content"):
                if aspect in shop:
                    mark = (shop[aspect], seed if aspect == "content" else None)
                    known, owner = seen.setdefault((shop["name"], aspect), (mark, path))
                    if known != mark:
                        raise InputError(
                            f"{owner} and {path} hold different data under the name "
                            f"{quote(shop['name'])}"
                        )


def _in_planned_order(found: list[rows.Row], manifests: Iterable[dict[str, Any]]) -> list[rows.Row]:
    """So that merged shards read as the whole batch does."""
    places: dict[tuple[str, str], int] = {}
    for manifest in manifests:
        for kind, key in (("instances", "name"), ("algorithms", "label")):
            for item in manifest[kind]:
                places.setdefault((kind, item[key]), len(places))
    return sorted(
        found,
        key=lambda row: (
            places.get(("instances", row["instance"]), len(places)),
            row["objective"],
            places.get(("algorithms", row["label"]), len(places)),
            row["seed"],
        ),
    )
