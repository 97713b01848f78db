"""The result folder.

A run is finished once its solution file exists; the tables are derived from those files.
"""

import csv
import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from filelock import FileLock, Timeout

from shopsched.errors import InputError
from shopsched.experiment import rows, summary
from shopsched.experiment.plan import PlannedRun
from shopsched.files import check_destination, remove_drafts, write_atomically
from shopsched.formats.decoding.json_text import parse_json
from shopsched.formats.decoding.text import read_text
from shopsched.formats.solution_file import solution_from
from shopsched.formats.writers.csv_text import to_csv
from shopsched.formats.writers.json_document import to_json
from shopsched.formats.writers.solutions import front_to_csv
from shopsched.model.fronts import OBJECTIVES
from shopsched.search.jit import Reals
from shopsched.search.run import Improvement
from shopsched.solver.result import Result
from shopsched.solver.verification import judge

_DECIMALS = 6


class ResultFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._manifest = path / "manifest.json"
        self._runs = path / "runs.csv"
        self._summary = path / "summary.csv"
        self._solutions = path / "solutions"
        self._traces = path / "traces"
        self._fronts = path / "fronts"
        self._subfolders = (self._solutions, self._traces, self._fronts)

    @contextmanager
    def claimed(self, manifest: Mapping[str, object]) -> Iterator[None]:
        """Make the folder ours until the block ends."""
        self.check_usable()
        self.path.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self.path / ".lock")
        try:
            lock.acquire(blocking=False)
        except Timeout as error:
            raise InputError(f"{self.path}: another batch is writing to this folder") from error
        try:
            for folder in self._subfolders:
                remove_drafts(folder)
            write_atomically(self._manifest, to_json(manifest))
            yield
        finally:
            lock.release()

    def check_usable(self, added_names: Iterable[str] = ()) -> None:
        """Refuse a folder where a batch, or what is added to it, would replace others' files."""
        check_destination(self._manifest)
        if any(path.exists() for path in (self._manifest, self._runs, self._summary)):
            self.read_manifest()
        elif taken := [name for name in added_names if (self.path / name).exists()]:
            cause = f"has a {taken[0]} that is not ours; choose another folder"
            raise InputError(f"{self.path}: {cause}")

    def owns(self, path: Path) -> bool:
        """Whether `path` is where this folder keeps results."""
        places = (self._manifest, self._runs, self._summary, *self._subfolders)
        return any(path.resolve().is_relative_to(place.resolve()) for place in places)

    def store(self, run: PlannedRun, result: Result) -> rows.Row:
        trace = ((round(row.seconds, _DECIMALS), *row[1:], row.value) for row in result.trace)
        write_atomically(self._traces / f"{run.run_id}.csv", to_csv(Improvement.COLUMNS, trace))
        if result.front:
            write_atomically(self._fronts / f"{run.run_id}.csv", front_to_csv(result.front))
        document = result.to_dict()
        write_atomically(self.solution_path(run.run_id), to_json(document))
        return rows.finished_row(run, document)

    def stored_rows(self, runs: Iterable[PlannedRun]) -> dict[str, rows.Row]:
        """By id, the runs that finished earlier and whose schedules still pass the checker."""
        ids = self.stored_ids()
        return {run.run_id: row for run in runs if run.run_id in ids and (row := self._row(run))}

    def _row(self, run: PlannedRun) -> rows.Row | None:
        path = self.solution_path(run.run_id)
        try:
            document = parse_json(read_text(path), path)
            is_valid = judge(run.task.instance, solution_from(document, str(path))).valid
            return rows.finished_row(run, document) if is_valid else None
        except (ValueError, KeyError, TypeError):
            return None

    def stored_ids(self) -> set[str]:
        return {path.stem for path in self._solutions.glob("*.json")}

    def copy_unbacked_rows(self, stored_ids: set[str]) -> Path | None:
        """Copy `runs.csv` aside if it has finished runs whose solution files are gone."""
        try:
            listed = rows.read_rows(self._runs)
        except InputError:
            return None
        if {row["run_id"] for row in listed if row["status"] != rows.FAILED} <= stored_ids:
            return None
        content = self._runs.read_bytes()
        copy = self.path / f"runs-earlier-{hashlib.sha256(content).hexdigest()[:8]}.csv"
        write_atomically(copy, content)
        return copy

    def write_tables(self, runs: pd.DataFrame) -> None:
        write_atomically(self._runs, frame_to_csv(runs, list(rows.COLUMNS)))
        write_atomically(self._summary, frame_to_csv(summary.summarise(runs), summary.COLUMNS))

    def read_manifest(self) -> dict[str, Any]:
        if not self.path.is_dir():
            raise InputError(f"{self.path}: no such folder")
        is_there = self._manifest.is_file()
        manifest = parse_json(read_text(self._manifest), self._manifest) if is_there else {}
        if not _is_manifest(manifest):
            raise InputError(f"{self.path}: not a result folder; it has no manifest.json of ours")
        return manifest

    def read_rows(self) -> list[rows.Row]:
        self.read_manifest()
        return rows.read_rows(self._runs)

    def read_trace(self, run_id: str, clock: str = "seconds") -> Reals | None:
        """A row an improvement: that column and the makespan. None if the file is gone."""
        path = self._traces / f"{run_id}.csv"
        return _read_numbers(path, (clock, "makespan")) if path.exists() else None

    def read_front(self, run_id: str) -> Reals:
        if not self._fronts.exists():
            raise InputError(f"{self.path}: has no fronts/ to report on; run its batch again")
        return _read_numbers(self._fronts / f"{run_id}.csv", OBJECTIVES)

    def solution_path(self, run_id: str) -> Path:
        return self._solutions / f"{run_id}.json"


def frame_to_csv(frame: pd.DataFrame, columns: Sequence[str]) -> str:
    cells = frame[list(columns)].round(_DECIMALS).astype(object)
    return to_csv(columns, cells.where(cells.notna(), None).itertuples(index=False))


def _read_numbers(path: Path, names: Sequence[str]) -> Reals:
    try:
        records = list(csv.DictReader(read_text(path).splitlines()))
        table = np.array([[float(record[name]) for name in names] for record in records])
        if len(table) and np.isfinite(table).all():
            return table
    except InputError:
        raise
    except (csv.Error, KeyError, TypeError, ValueError):
        pass
    raise InputError(f"{path}: expected rows of numbers under {', '.join(names)}")


def _is_manifest(document: Mapping[str, Any]) -> bool:
    def lists(key: str, field: str) -> bool:
        items = document.get(key)
        return isinstance(items, list) and all(
            isinstance(item, dict) and isinstance(item.get(field), str) for item in items
        )

    has_parts = isinstance(document.get("planned_runs"), int) and isinstance(
        document.get("config"), dict
    )
    return has_parts and lists("instances", "name") and lists("algorithms", "label")
