"""`run`: carries out a config and fills its result folder."""

import os
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from shopsched.errors import InputError
from shopsched.experiment import rows
from shopsched.experiment.cluster import connected, execute_on_cluster
from shopsched.experiment.config import read_config
from shopsched.experiment.executor import compile_for, execute_runs
from shopsched.experiment.gates import broken_gates
from shopsched.experiment.ledger import BatchProgress, Ledger
from shopsched.experiment.manifest import describe
from shopsched.experiment.plan import Plan, file_safe, make_plan
from shopsched.experiment.shards import Shard
from shopsched.experiment.store import ResultFolder
from shopsched.experiment.summary import summarise
from shopsched.files import as_path_text
from shopsched.search.budget import checked_count
from shopsched.solver.cores import available_cores
from shopsched.solver.registry import load_plugins
from shopsched.solver.task import MAX_THREADS

PathLike = str | os.PathLike[str]


@dataclass(frozen=True, eq=False)
class Batch:
    """A result folder, and its `runs.csv` and `summary.csv` as data frames.

    `broken_gates` gives a reason for each of the config's gates that the results break. A
    batch is true when it has `passed`.
    """

    folder: Path
    runs: pd.DataFrame = field(repr=False)
    broken_gates: tuple[str, ...] = ()

    @property
    def summary(self) -> pd.DataFrame:
        return summarise(self.runs)

    @property
    def failed(self) -> int:
        return int((self.runs["status"] == rows.FAILED).sum())

    @property
    def passed(self) -> bool:
        return not (self.failed or self.broken_gates)

    def __bool__(self) -> bool:
        return self.passed


def run(
    config: PathLike,
    *,
    out: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    shard: str | None = None,
    plugins: Iterable[PathLike] = (),
    on_progress: Callable[[BatchProgress], None] | None = None,
) -> Batch:
    """Carry out a config file, or a shipped config by name, into `out` or `results/NAME`.

    Runs that the folder already holds are kept, so the same call resumes a broken batch.
    `scheduler` is a Dask address, `shard` a part such as "1/4", and `plugins` are Python files.
    """
    part, plan = Shard.parse(shard), plan_of(config, plugins)
    return carry_out(plan, folder_for(plan, out, part), workers, scheduler, part, on_progress)


def carry_out(
    plan: Plan,
    folder: ResultFolder,
    workers: int | None,
    scheduler: str | None,
    shard: Shard,
    on_progress: Callable[[BatchProgress], None] | None,
) -> Batch:
    if scheduler is not None and workers is not None:
        raise InputError("with a scheduler, the cluster decides on the workers; leave them out")
    workers = workers_for(plan, workers)
    with (
        nullcontext() if scheduler is None else connected(scheduler) as client,
        folder.claimed(describe(plan, shard, is_on_cluster=scheduler is not None)),
    ):
        ledger = Ledger(plan, shard, folder, on_progress)
        try:
            if client is None:
                compile_for(ledger.open_runs)
                ledger.restart_clock()
                execute_runs(ledger.open_runs, workers, ledger.record)
            else:
                execute_on_cluster(client, ledger.open_runs, ledger.record)
        finally:
            runs = ledger.write_tables()
    # A shard holds too little to judge; `report --gates` does that for them all.
    gates = plan.config.settings.gates if len(runs) == len(plan.runs) else []
    return Batch(folder.path, runs, tuple(broken_gates(gates, summarise(runs))))


def plan_of(config: PathLike, plugins: Iterable[PathLike] = ()) -> Plan:
    files = [plugins] if isinstance(plugins, str | os.PathLike) else plugins
    return make_plan(
        read_config(as_path_text(config, "the path of a YAML config")), load_plugins(files)
    )


def folder_for(plan: Plan, out: PathLike | None, shard: Shard) -> ResultFolder:
    part = f"-{shard.number}-of-{shard.total}" * (shard.total > 1)
    return ResultFolder(
        Path("results", file_safe(plan.config.name) + part) if out is None else Path(out)
    )


def workers_for(plan: Plan, workers: int | None) -> int:
    if workers is None:
        workers = max(1, available_cores() // max(run.task.threads for run in plan.runs))
    return checked_count(workers, "workers", at_least=1, at_most=MAX_THREADS)
