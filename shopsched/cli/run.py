"""`shopsched run`."""

import sys
from collections import Counter
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from shopsched.cli.options import JsonOption, PluginOption, SchedulerOption, WorkersOption, option
from shopsched.cli.report import fail_on_gates, rendered
from shopsched.cli.streams import FAILED, INTERRUPTED, notice, print_document, status_line
from shopsched.errors import count_of

if TYPE_CHECKING:
    from shopsched.experiment.batch import Batch
    from shopsched.experiment.ledger import BatchProgress
    from shopsched.experiment.plan import Plan
    from shopsched.experiment.shards import Shard
    from shopsched.experiment.store import ResultFolder
    from shopsched.report.results import Results


def run(
    config: Annotated[
        str, typer.Argument(metavar="CONFIG", help="A YAML file, or a shipped config such as demo.")
    ],
    out: Annotated[
        Path | None, option("--out", "DIR", "The result folder. Default: results/NAME.")
    ] = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    shard: Annotated[
        str | None, option("--shard", "I/N", "Do only the I-th of N parts, counted from 1.")
    ] = None,
    plugin: PluginOption = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only list the runs and estimate their time.")
    ] = False,
    as_json: JsonOption = False,
) -> None:
    """Run a config's experiment in parallel, or resume it."""
    from shopsched.experiment.batch import folder_for, plan_of, workers_for
    from shopsched.experiment.shards import Shard
    from shopsched.report.results import read_results

    # A plug-in's file may print as it loads.
    with redirect_stdout(sys.stderr):
        part, plan = Shard.parse(shard), plan_of(config, plugin or ())
    folder = folder_for(plan, out, part)
    if dry_run:
        _print_plan(plan, folder, part, workers_for(plan, workers), as_json)
        return
    batch = run_with_progress(plan, folder, workers, scheduler, part)
    results = read_results([batch.folder], warn_of_missing=False)
    _print_batch(batch, results, as_json)
    notice(f"Results are in {batch.folder}")
    if plan.config.settings.gates and results.missing:
        notice("The gates need all shards: check them with 'shopsched report --gates'.")
    elif plan.config.settings.gates and batch.passed:
        notice("All gates passed.")
    fail_on_gates(batch.broken_gates)
    if batch.failed:
        raise typer.Exit(FAILED)


def run_with_progress(
    plan: "Plan", folder: "ResultFolder", workers: int | None, scheduler: str | None, shard: "Shard"
) -> "Batch":
    from shopsched.experiment.batch import carry_out

    try:
        with status_line() as show:
            return carry_out(
                plan, folder, workers, scheduler, shard, lambda now: show(_progress_text(now))
            )
    except KeyboardInterrupt:
        notice("Interrupted. Finished runs are saved, and the same command goes on from there.")
        raise typer.Exit(INTERRUPTED) from None


def _progress_text(progress: "BatchProgress") -> str:
    from shopsched.experiment.estimate import duration_text

    text = (
        f"{progress.done:,} of {count_of(progress.total, 'run')} done, {progress.failed:,} failed"
    )
    return text + (f", about {duration_text(left)} left" if (left := progress.seconds_left) else "")


def _print_batch(batch: "Batch", results: "Results", as_json: bool) -> None:
    from shopsched.report.contents import listings_of
    from shopsched.report.listing import records_of

    listings = listings_of(results, ["errors", "fronts"])
    if not as_json:
        print(rendered(listings, "text"), end="", flush=True)
        return
    print_document(
        folder=str(batch.folder),
        runs=len(batch.runs),
        failed=batch.failed,
        missing=results.missing,
        passed=batch.passed,
        broken_gates=list(batch.broken_gates),
        summary=records_of(batch.summary),
        tables=[listing.to_dict() for listing in listings],
    )


def _print_plan(
    plan: "Plan", folder: "ResultFolder", shard: "Shard", workers: int, as_json: bool
) -> None:
    from shopsched.experiment.estimate import estimate
    from shopsched.report.table import Table, to_text

    folder.check_usable()
    runs = shard.share_of(plan.runs)
    finished = folder.stored_rows(runs)
    open_runs = [run for run in runs if run.run_id not in finished]
    expected = estimate(open_runs, workers)
    planned, to_do = (Counter(run.settings_digest for run in some) for some in (runs, open_runs))
    records = [
        {
            "instance": run.task.instance.name,
            "problem": run.task.instance.problem,
            "objective": run.task.instance.objective,
            "label": run.label,
            "limit": str(run.task.budget),
            "runs": planned[key],
            "to_do": to_do[key],
            "seconds_each": expected.each.get(key),
        }
        for key, run in {run.settings_digest: run for run in runs}.items()
    ]
    if as_json:
        print_document(folder=str(folder.path), runs=len(runs), **expected.to_dict(), plan=records)
        return
    header = ["instance", "problem", "algorithm", "limit", "runs", "to do", "each"]
    notes = [f"{count_of(len(runs), 'run')} in all. {expected}"]
    table = Table(header, list(map(_plan_cells, records)), notes=notes, text_columns=4)
    print(to_text(table), end="")


def _plan_cells(record: dict[str, Any]) -> list[str]:
    from shopsched.experiment.estimate import duration_text
    from shopsched.model.objectives import MAKESPAN

    objective, seconds = record["objective"], record["seconds_each"]
    return [
        record["instance"],
        record["problem"] + f" by {objective}" * (objective != MAKESPAN),
        *(str(record[key]) for key in ("label", "limit", "runs", "to_do")),
        "" if seconds is None else duration_text(seconds),
    ]
