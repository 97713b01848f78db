"""`run`: carries out a config and fills its result folder."""

import logging
import os
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from shopsched.errors import count_of
from shopsched.experiment import rows
from shopsched.experiment.config import read_config
from shopsched.experiment.executor import execute_runs
from shopsched.experiment.manifest import describe
from shopsched.experiment.plan import Plan, PlannedRun, file_safe, make_plan
from shopsched.experiment.store import ResultFolder
from shopsched.experiment.summary import summarise
from shopsched.files import as_path_text
from shopsched.search.budget import checked_count
from shopsched.solver.result import Result
from shopsched.solver.task import MAX_THREADS, available_cores

# The tables are rewritten as runs end, but never for more than this share of the time.
_TABLE_TIME_SHARE = 0.01

_log = logging.getLogger(__name__)


class BatchProgress(NamedTuple):
    done: int
    failed: int
    total: int


@dataclass(frozen=True, eq=False)
class Batch:
    """A result folder, and its `runs.csv` and `summary.csv` as data frames."""

    folder: Path
    runs: pd.DataFrame = field(repr=False)

    @property
    def summary(self) -> pd.DataFrame:
        return summarise(self.runs)

    @property
    def failed(self) -> int:
        return int((self.runs["status"] == rows.FAILED).sum())


def run(
    config: str | os.PathLike[str],
    *,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    on_progress: Callable[[BatchProgress], None] | None = None,
) -> Batch:
    """Carry out a config file, or a shipped config by name, into `out` or `results/NAME`.

    Runs that the folder already holds are kept, so the same call resumes a broken batch.
    """
    plan = make_plan(read_config(as_path_text(config, "the path of a YAML config")))
    folder = ResultFolder(folder_for(plan, out))
    if workers is None:
        workers = max(1, available_cores() // max(run.task.threads for run in plan.runs))
    workers = checked_count(workers, "workers", at_least=1, at_most=MAX_THREADS)
    with folder.claimed(describe(plan)):
        ledger = _Ledger(plan, folder, on_progress)
        try:
            execute_runs(ledger.open_runs(), workers, ledger.record)
        finally:
            runs = ledger.write_tables()
    return Batch(folder.path, runs)


def folder_for(plan: Plan, out: str | os.PathLike[str] | None) -> Path:
    return Path("results", file_safe(plan.config.name)) if out is None else Path(out)


class _Ledger:
    """Keeps the folder, the tables and the caller up to date as runs end."""

    def __init__(
        self, plan: Plan, folder: ResultFolder, on_progress: Callable[[BatchProgress], None] | None
    ) -> None:
        self._plan, self._folder, self._on_progress = plan, folder, on_progress
        self._rows = {run.run_id: row for run in plan.runs if (row := folder.stored_row(run))}
        self._failed = 0
        self._tables_due = 0.0
        if self._rows:
            _log.info("Keeping %s from %s", count_of(len(self._rows), "finished run"), folder.path)
        if others := len(folder.stored_ids() - {run.run_id for run in plan.runs}):
            _log.warning(
                "%s also holds %s of other settings, which its tables will not list.",
                *(folder.path, count_of(others, "run")),
            )
        self._publish()

    def open_runs(self) -> list[PlannedRun]:
        return [run for run in self._plan.runs if run.run_id not in self._rows]

    def record(self, run: PlannedRun, outcome: Result | str) -> None:
        if isinstance(outcome, Result):
            self._rows[run.run_id] = self._folder.store(run, outcome)
        else:
            _log.warning("Run %s failed: %s", run.run_id, outcome)
            self._rows[run.run_id] = rows.failed_row(run, outcome)
            self._failed += 1
        self._publish()

    def write_tables(self) -> pd.DataFrame:
        started = time.monotonic()
        ended = (self._rows.get(run.run_id) for run in self._plan.runs)
        runs = rows.to_frame(filter(None, ended))
        self._folder.write_tables(runs)
        self._tables_due = started + (time.monotonic() - started) / _TABLE_TIME_SHARE
        return runs

    def _publish(self) -> None:
        if time.monotonic() >= self._tables_due:
            self.write_tables()
        if self._on_progress:
            done = len(self._rows) - self._failed
            self._on_progress(BatchProgress(done, self._failed, len(self._plan.runs)))
