"""`shopsched reproduce`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

from shopsched.cli.options import JsonOption, SchedulerOption, WorkersOption, option
from shopsched.cli.report import rendered
from shopsched.cli.run import run_with_progress
from shopsched.cli.streams import FAILED, notice, print_document
from shopsched.errors import InputError, count_of

if TYPE_CHECKING:
    from shopsched.experiment.estimate import Estimate
    from shopsched.experiment.plan import Plan
    from shopsched.experiment.store import ResultFolder


class _Experiment(NamedTuple):
    paper: str
    plan: "Plan"
    folder: "ResultFolder"
    reduction: str
    estimate: "Estimate"

    def to_dict(self) -> dict[str, Any]:
        return {
            "paper": self.paper,
            "folder": str(self.folder.path),
            "protocol": self.reduction,
            "runs": len(self.plan.runs),
        }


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
    as_json: JsonOption = False,
) -> None:
    """Run a paper's experiment, and set the results beside its tables."""
    from shopsched.reproduction.findings import papers_named

    names, experiments = papers_named(paper), []
    if config and (quick or len(names) > 1):
        raise InputError("--config goes with one paper, and without --quick")
    for name in names:
        home = out / name if out and len(names) > 1 else out
        experiments.append(each := _prepare(name, quick, config, home, workers))
        (print if dry_run and not as_json else notice)(f"{name}: {each.reduction} {each.estimate}")
    if not dry_run:
        _carry_out(experiments, workers, scheduler, as_json)
    elif as_json:
        print_document(papers=[each.to_dict() | each.estimate.to_dict() for each in experiments])


def _prepare(
    name: str, quick: bool, config: str | None, home: Path | None, workers: int | None
) -> _Experiment:
    from shopsched.experiment.batch import folder_for, plan_of, workers_for
    from shopsched.experiment.estimate import estimate
    from shopsched.experiment.shards import Shard
    from shopsched.files import shipped_folder
    from shopsched.reproduction.findings import papers_named
    from shopsched.reproduction.folder import ADDED_NAMES
    from shopsched.reproduction.reductions import FULL, describe_reduction

    shipped = shipped_folder("configs")
    protocol = plan_of(shipped / f"{name}.yaml")
    reduced = shipped / f"{name}-quick.yaml" if quick else config
    plan = plan_of(reduced) if reduced else protocol
    reduction = describe_reduction(plan, protocol)
    if home is None and reduction != FULL and plan.config.name in papers_named("all"):
        home = Path("results", f"{name}-reduced")
    folder = folder_for(plan, home, Shard())
    folder.check_usable(ADDED_NAMES)
    finished = folder.stored_rows(plan.runs)
    open_runs = [run for run in plan.runs if run.run_id not in finished]
    expected = estimate(open_runs, workers_for(plan, workers))
    return _Experiment(name, plan, folder, reduction, expected)


def _carry_out(
    experiments: list[_Experiment], workers: int | None, scheduler: str | None, as_json: bool
) -> None:
    from shopsched.experiment.shards import Shard
    from shopsched.reproduction.findings import write_findings
    from shopsched.reproduction.folder import PAGE

    conclusions, records = [], []
    for each in experiments:
        failed = run_with_progress(each.plan, each.folder, workers, scheduler, Shard()).failed
        records.append(record := each.to_dict() | {"failed": failed, "verdict": None})
        if failed:
            notice(f"{each.paper}: no verdict, as {count_of(failed, 'run')} failed; try again.")
            continue
        findings = write_findings(each.paper, each.folder.path, each.plan, each.reduction)
        if as_json:
            record.update(findings.facts, tables=[table.to_dict() for table in findings.listings])
        else:
            print(rendered(findings.listings, "text"), flush=True)
        notice(f"Tables and figures are in {each.folder.path / PAGE}")
        conclusions.append(findings.summary)
    if as_json:
        print_document(papers=records)
    else:
        print(rendered(conclusions, "text"), end="")
    if len(conclusions) < len(experiments):
        raise typer.Exit(FAILED)
