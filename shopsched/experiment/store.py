"""The result folder.

A run is finished once its solution file exists; the tables are derived from those files.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
from filelock import FileLock, Timeout

from shopsched.errors import InputError
from shopsched.experiment import rows, summary
from shopsched.experiment.plan import PlannedRun
from shopsched.files import check_destination, write_atomically
from shopsched.formats.documents import parse_json, to_json
from shopsched.formats.spreadsheet import to_csv
from shopsched.formats.text import read_text
from shopsched.model.checker import check
from shopsched.model.schedule import Schedule
from shopsched.search.run import Improvement
from shopsched.solver.result import Result

_DECIMALS = 6


class ResultFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._manifest = path / "manifest.json"
        self._runs = path / "runs.csv"
        self._summary = path / "summary.csv"
        self._solutions = path / "solutions"
        self._traces = path / "traces"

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
            write_atomically(self._manifest, to_json(manifest))
            yield
        finally:
            lock.release()

    def check_usable(self) -> None:
        """Refuse a folder in which a batch would overwrite files that are not ours."""
        check_destination(self._manifest)
        if any(path.exists() for path in (self._manifest, self._runs, self._summary)):
            self.read_manifest()

    def owns(self, path: Path) -> bool:
        """Whether `path` is where this folder keeps results."""
        places = (self._manifest, self._runs, self._summary, self._solutions, self._traces)
        return any(path.resolve().is_relative_to(place.resolve()) for place in places)

    def store(self, run: PlannedRun, result: Result) -> rows.Row:
        trace = ((round(seconds, _DECIMALS), *rest) for seconds, *rest in result.trace)
        write_atomically(self._traces / f"{run.run_id}.csv", to_csv(Improvement._fields, trace))
        document = result.to_dict()
        write_atomically(self._solution_path(run), to_json(document))
        return rows.finished_row(run, document)

    def stored_row(self, run: PlannedRun) -> rows.Row | None:
        """The row of a run that finished earlier, if its schedule still passes the checker."""
        path = self._solution_path(run)
        try:
            document = parse_json(read_text(path), path)
            schedule = Schedule.from_records(document["schedule"])
            is_valid = check(run.task.instance, schedule, int(document["makespan"])).valid
        except (ValueError, KeyError, TypeError):
            return None
        return rows.finished_row(run, document) if is_valid else None

    def stored_ids(self) -> set[str]:
        return {path.stem for path in self._solutions.glob("*.json")}

    def write_tables(self, runs: pd.DataFrame) -> None:
        write_atomically(self._runs, frame_to_csv(runs, list(rows.COLUMNS)))
        write_atomically(self._summary, frame_to_csv(summary.summarise(runs), summary.COLUMNS))

    def read_manifest(self) -> dict[str, Any]:
        if not self.path.is_dir():
            raise InputError(f"{self.path}: no such folder")
        is_there = self._manifest.is_file()
        manifest = parse_json(read_text(self._manifest), self._manifest) if is_there else {}
        if not isinstance(manifest.get("planned_runs"), int):
            raise InputError(f"{self.path}: not a result folder; it has no manifest.json of ours")
        return manifest

    def read_rows(self) -> list[rows.Row]:
        self.read_manifest()
        return rows.read_rows(self._runs)

    def _solution_path(self, run: PlannedRun) -> Path:
        return self._solutions / f"{run.run_id}.json"


def frame_to_csv(frame: pd.DataFrame, columns: Sequence[str]) -> str:
    cells = frame[list(columns)].round(_DECIMALS).astype(object)
    return to_csv(columns, cells.where(cells.notna(), None).itertuples(index=False))
