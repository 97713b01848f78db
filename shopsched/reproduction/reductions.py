"""Says in what a plan falls short of a paper's protocol, by comparing the two."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict

from shopsched.errors import InputError, count_of
from shopsched.experiment.plan import Plan, PlannedRun

_LIMITS = {"time_limit": "time limit", "iterations": "iterations", "max_evaluations": "evaluations"}
FULL = "The full protocol."


def describe_reduction(plan: Plan, protocol: Plan) -> str:
    ours, full = _by_pair(plan), _by_pair(protocol)
    labels = {label for _, label in full}
    others = dict.fromkeys(label for _, label in ours if label not in labels)
    ours = {pair: runs for pair, runs in ours.items() if pair[1] in labels}
    if extra := [pair for pair in ours if pair not in full]:
        raise InputError(f"{plan.config.path}: the paper has no {extra[0][1]} on {extra[0][0]}")
    if lacking := labels - {label for _, label in ours}:
        names = ", ".join(sorted(lacking))
        raise InputError(f"{plan.config.path}: lacks {names}, which the tables need")
    where: dict[str, dict[str, None]] = defaultdict(dict)
    for pair, runs in ours.items():
        for change in _changes(runs, full[pair]):
            where[change][pair[0]] = None
    parts = [
        change + f" on {', '.join(names)}" * (len(names) < len(plan.instances))
        for change, names in where.items()
    ]
    if len(ours) < len(full):
        parts.insert(0, f"{len(ours)} of the {len(full)} pairs of instance and algorithm")
    if others:
        parts.append(f"also {', '.join(others)}, which the verdict leaves out")
    if not parts:
        return FULL
    return f"Reduced from the full protocol: {'; '.join(parts)}."


def _by_pair(plan: Plan) -> dict[tuple[str, str], list[PlannedRun]]:
    pairs = defaultdict(list)
    for run in plan.runs:
        pairs[run.task.instance.name, run.label].append(run)
    return pairs


def _changes(ours: list[PlannedRun], full: list[PlannedRun]) -> Iterator[str]:
    task, usual = ours[0].task, full[0].task
    if len(ours) != len(full):
        yield f"{count_of(len(ours), 'run')} in place of {len(full)}"
    if task.algorithm != usual.algorithm:
        yield f"{task.algorithm.name} in place of {usual.algorithm.name}"
    else:
        for key, value in task.params.to_dict().items():
            if value != (given := getattr(usual.params, key)):
                yield f"{key} {value} in place of {given}"
    if task.target != usual.target:
        yield "another target"
    for key, limit in asdict(task.budget).items():
        if limit != (whole := getattr(usual.budget, key)):
            share = f"{100 * limit / whole:.3g}% of the" if limit and whole else "a change in the"
            yield f"{share} {_LIMITS[key]}"
