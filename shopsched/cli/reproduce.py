"""`shopsched reproduce`."""

from pathlib import Path
from typing import Annotated

import typer

from shopsched.cli.options import SchedulerOption, WorkersOption, option
from shopsched.cli.report import rendered
from shopsched.cli.run import run_with_progress
from shopsched.cli.streams import FAILED, notice
from shopsched.errors import InputError, count_of


def reproduce(
    paper: Annotated[
        str,
        typer.Argument(
            metavar="PAPER", help="yang2017, pan2010, gu2010, zheng2022, li2019 or all."
        ),
    ],
    quick: Annotated[
        bool, typer.Option("--quick", help="A reduction of under two minutes a paper.")
    ] = False,
    config: Annotated[
        str | None, option("--config", "CONFIG", "A reduction of your own, or a shipped one.")
    ] = None,
    out: Annotated[
        Path | None,
        option("--out", "DIR", "The result folder; for all, their parent. Default: in results/."),
    ] = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only say how long it takes.")] = False,
) -> None:
    """Run a paper's experiment, and set the results beside its tables."""
    from shopsched.experiment.batch import folder_for, plan_of, workers_for
    from shopsched.experiment.estimate import estimate
    from shopsched.experiment.shards import Shard
    from shopsched.files import shipped_folder
    from shopsched.reproduction.findings import papers_named, write_findings
    from shopsched.reproduction.folder import ADDED_NAMES, PAGE
    from shopsched.reproduction.reductions import FULL, describe_reduction

    names, shipped, batches = papers_named(paper), shipped_folder("configs"), []
    if config and (quick or len(names) > 1):
        raise InputError("--config goes with one paper, and without --quick")
    for name in names:
        protocol = plan_of(shipped / f"{name}.yaml")
        reduced = shipped / f"{name}-quick.yaml" if quick else config
        plan = plan_of(reduced) if reduced else protocol
        reduction = describe_reduction(plan, protocol)
        home = out / name if out and len(names) > 1 else out
        if home is None and reduction != FULL and plan.config.name in papers_named("all"):
            home = Path("results", f"{name}-reduced")
        folder = folder_for(plan, home, Shard())
        folder.check_usable(ADDED_NAMES)
        finished = folder.stored_rows(plan.runs)
        open_runs = [run for run in plan.runs if run.run_id not in finished]
        (print if dry_run else notice)(
            f"{name}: {reduction} {estimate(open_runs, workers_for(plan, workers))}"
        )
        batches.append((name, plan, folder, reduction))
    conclusions, failed = [], 0
    for name, plan, folder, reduction in [] if dry_run else batches:
        if failures := run_with_progress(plan, folder, workers, scheduler, Shard()).failed:
            notice(f"{name}: no verdict, as {count_of(failures, 'run')} failed; try again.")
            failed += failures
            continue
        findings = write_findings(name, folder.path, plan, reduction)
        print(rendered(findings.listings, "text"), flush=True)
        notice(f"Tables and figures are in {folder.path / PAGE}")
        conclusions.append(findings.summary)
    print(rendered(conclusions, "text"), end="")
    if failed:
        raise typer.Exit(FAILED)
