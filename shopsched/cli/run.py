"""`shopsched run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import shopsched
from shopsched.cli.options import option
from shopsched.cli.streams import FAILED, INTERRUPTED, notice, status_line
from shopsched.errors import count_of

if TYPE_CHECKING:
    from shopsched.experiment.batch import BatchProgress


def run(
    config: Annotated[
        str, typer.Argument(metavar="CONFIG", help="A YAML file, or a shipped config such as demo.")
    ],
    out: Annotated[
        Path | None, option("--out", "DIR", "The result folder. Default: results/NAME.")
    ] = None,
    workers: Annotated[
        int | None, option("--workers", "N", "Runs at a time. Default: as many as fit the cores.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only list what would run.")] = False,
) -> None:
    """Run a config's experiment in parallel, or resume it."""
    from shopsched.report.error_table import error_table
    from shopsched.report.table import to_text

    if dry_run:
        _print_plan(config)
        return
    try:
        with status_line() as show:
            batch = shopsched.run(
                config, out=out, workers=workers, on_progress=lambda now: show(_progress_text(now))
            )
    except KeyboardInterrupt:
        notice("Interrupted. Finished runs are saved, and the same command goes on from there.")
        raise typer.Exit(INTERRUPTED) from None
    print(to_text(error_table(batch.runs)), end="", flush=True)
    notice(f"Results are in {batch.folder}")
    if batch.failed:
        raise typer.Exit(FAILED)


def _progress_text(progress: "BatchProgress") -> str:
    failures = f", {progress.failed:,} failed" * (progress.failed > 0)
    return f"{progress.done:,} of {count_of(progress.total, 'run')} done{failures}"


def _print_plan(config: str) -> None:
    from shopsched.experiment.config import read_config
    from shopsched.experiment.plan import make_plan
    from shopsched.report.table import Table, to_text

    plan = make_plan(read_config(config))
    runs = str(plan.config.settings.runs)
    rows = [
        [run.task.instance.name, run.task.instance.problem, run.label, str(run.task.budget), runs]
        for run in plan.runs
        if run.number == 1
    ]
    header = ["instance", "problem", "algorithm", "limit", "runs"]
    total = f"{count_of(len(plan.runs), 'run')} in all."
    print(to_text(Table(header, rows, notes=[total], text_columns=4)), end="")
