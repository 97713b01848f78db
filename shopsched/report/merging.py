"""Gathers the runs of several result folders without mixing what does not belong together."""

import logging
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from shopsched.errors import InputError, quote
from shopsched.experiment import rows
from shopsched.experiment.store import ResultFolder

_log = logging.getLogger(__name__)


def merged_runs(paths: Iterable[Path]) -> pd.DataFrame:
    """A run that several folders hold counts once."""
    merged: dict[str, rows.Row] = {}
    owners: dict[tuple[str, str], tuple[str, Path]] = {}
    for path in paths:
        for row in _rows_of(ResultFolder(path)):
            settings = rows.settings_digest(row)
            known, owner = owners.setdefault((row["instance"], row["label"]), (settings, path))
            if settings != known:
                raise InputError(
                    f"{owner} and {path} both hold {quote(row['label'])} on {row['instance']}, "
                    "with different settings or data; report them apart or relabel one"
                )
            if row["run_id"] not in merged or merged[row["run_id"]]["status"] == rows.FAILED:
                merged[row["run_id"]] = row
    return rows.to_frame(merged.values())


def _rows_of(folder: ResultFolder) -> list[rows.Row]:
    found, planned = folder.read_rows(), folder.read_manifest()["planned_runs"]
    if len(found) < planned:
        _log.warning("%s holds only %d of its %d runs.", folder.path, len(found), planned)
    return found
