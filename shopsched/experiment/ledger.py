"""Keeps a result folder, its tables and the caller up to date as runs end."""

import logging
import time
from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from shopsched.errors import count_of
from shopsched.experiment import rows
from shopsched.experiment.plan import Plan, PlannedRun
from shopsched.experiment.shards import Shard
from shopsched.experiment.store import ResultFolder
from shopsched.solver.result import Result

# The tables are rewritten as runs end, but never for more than this share of the time.
_TABLE_TIME_SHARE = 0.01

_log = logging.getLogger(__name__)


class BatchProgress(NamedTuple):
    """`seconds_left` is None until a run has ended."""

    done: int
    failed: int
    total: int
    seconds_left: float | None


class Ledger:
    def __init__(
        self,
        plan: Plan,
        shard: Shard,
        folder: ResultFolder,
        on_progress: Callable[[BatchProgress], None] | None,
    ) -> None:
        self._plan, self._folder, self._on_progress = plan, folder, on_progress
        self._rows = folder.stored_rows(plan.runs)
        ours = shard.share_of(plan.runs)
        self.open_runs = [run for run in ours if run.run_id not in self._rows]
        self._progress = BatchProgress(len(ours) - len(self.open_runs), 0, len(ours), None)
        self._work_done, self._work = 0.0, sum(map(_weight, self.open_runs))
        self._started, self._tables_due = time.monotonic(), 0.0
        if self._rows:
            _log.info("Keeping %s from %s", count_of(len(self._rows), "finished run"), folder.path)
        stored_ids = folder.stored_ids()
        if others := len(stored_ids - {run.run_id for run in plan.runs}):
            _log.warning(
                "%s also holds %s outside this config, which its tables will not list.",
                *(folder.path, count_of(others, "run")),
            )
        if copy := folder.copy_unbacked_rows(stored_ids):
            _log.warning("Some runs in runs.csv have no solution file, so it is kept as %s", copy)
        self._publish()

    def restart_clock(self) -> None:
        self._started = time.monotonic()

    def record(self, run: PlannedRun, outcome: Result | str) -> None:
        done, failed, total, _ = self._progress
        if isinstance(outcome, Result) and outcome.stop_reason == "interrupted":
            outcome = "it was interrupted"
        if isinstance(outcome, Result):
            self._rows[run.run_id], done = self._folder.store(run, outcome), done + 1
            for remark in outcome.remarks():
                _log.warning("Run %s: %s", run.run_id, remark)
        else:
            _log.warning("Run %s failed: %s", run.run_id, outcome)
            self._rows[run.run_id], failed = rows.failed_row(run, outcome), failed + 1
        self._work_done += _weight(run)
        pace = (time.monotonic() - self._started) / self._work_done
        self._progress = BatchProgress(
            done, failed, total, max(pace * (self._work - self._work_done), 0)
        )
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
            self._on_progress(self._progress)


def _weight(run: PlannedRun) -> float:
    """Roughly its seconds. Only the ratios matter, since the pace is measured."""
    return run.task.budget.time_limit or run.task.instance.operations / 100
