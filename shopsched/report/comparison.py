"""Holds a result folder against a baseline, row by row."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from shopsched.errors import InputError, count_of
from shopsched.experiment.rows import FAILED
from shopsched.experiment.summary import CASE
from shopsched.model.objectives import MAKESPAN, names_in
from shopsched.report.error_tables import INSTANCE, LABEL
from shopsched.report.listing import Column, Listing
from shopsched.report.results import Results, check_same_instances, read_results
from shopsched.search.jit import Reals

_KEY = [*CASE, "label"]
_STANDARD_ERRORS = 2
_COLUMNS = [
    *(INSTANCE, LABEL, Column("measure", "measure"), Column("verdict", "verdict")),
    *(Column("baseline", "baseline", ".6g"), Column("new", "new", ".6g")),
    *(Column("worse_by", "worse by %", ".2f"), Column("allowed", "allowed %", ".2f")),
]


def compare(baseline: Path, new: Path, tolerance: float) -> tuple[Listing, list[str]]:
    """The table, and a reason for each regression. `tolerance` is in percent."""
    before, after = read_results([baseline]), read_results([new])
    check_same_instances(before.manifests | after.manifests)
    old_runs, new_runs = (
        dict(iter(side.runs.groupby(_KEY, sort=False))) for side in (before, after)
    )
    if not old_runs.keys() & new_runs.keys():
        raise InputError(f"{baseline} and {new} have {_difference(before, after)}")
    records, reasons = [], []
    for key in old_runs | new_runs:
        instance, _, objective, label = key
        record, reason = _judge((before, old_runs.get(key)), (after, new_runs.get(key)), tolerance)
        named = {} if objective == MAKESPAN else {"measure": objective}
        records.append({"instance": instance, "label": label, **record, **named})
        reasons += [f"{label} on {instance}{f' by {objective}' * bool(named)}: {reason}"] * bool(
            reason
        )
    reasons += [f"{new} lacks {count_of(after.missing, 'planned run')}"] * (after.missing > 0)
    rule = (
        f"A mean is worse or better if it moves by more than the tolerance of {tolerance:g}% and "
        f"by more than {_STANDARD_ERRORS} standard errors of the difference."
    )
    is_from_zero = any(record.get("baseline") == 0 for record in records)
    notes = [rule, *["From a mean of 0, only the standard errors count."] * is_from_zero]
    return Listing("", _COLUMNS, pd.DataFrame(records), notes=notes), reasons


def _difference(*sides: Results) -> str:
    old, new = (set(side.runs["objective"]) for side in sides)
    if old and new and not old & new:
        return f"different objectives: {' and '.join(sorted(old))} against {min(new)}"
    return "no instance and algorithm label in common"


_Side = tuple[Results, pd.DataFrame | None]


def _judge(before: _Side, after: _Side, tolerance: float) -> tuple[dict[str, Any], str]:
    old_runs, new_runs = before[1], after[1]
    if new_runs is None:
        return {"verdict": "missing"}, "it is in the baseline only"
    if failed := int((new_runs["status"] == FAILED).sum()):
        return {"verdict": "failed"}, f"{count_of(failed, 'run')} failed"
    if old_runs is None or (old_runs := old_runs[old_runs["status"] != FAILED]).empty:
        return {"verdict": "new"}, ""
    is_front = new_runs["problem"].iloc[0] == "maofjsp"
    if is_front:
        old, new = _hypervolumes((before[0], old_runs), (after[0], new_runs))
    else:
        old, new = (runs["value"].to_numpy(np.float64) for runs in (old_runs, new_runs))
    loss, size = (new.mean() - old.mean()) * (-1 if is_front else 1), abs(old.mean())
    noise = math.sqrt(sum(side.var(ddof=1) / len(side) for side in (old, new) if len(side) > 1))
    allowed = max(tolerance * size / 100, _STANDARD_ERRORS * noise)
    verdict = "same" if abs(loss) <= allowed + 1e-11 * size else "worse" if loss > 0 else "better"
    measure = "hypervolume" if is_front else names_in(new_runs["objective"].iloc[0])[0]
    record: dict[str, Any] = {"measure": measure, "verdict": verdict}
    if size:
        record |= {"worse_by": 100 * loss / size, "allowed": 100 * allowed / size}
    reason = f"the mean {measure} went from {old.mean():.6g} to {new.mean():.6g}"
    return record | {"baseline": old.mean(), "new": new.mean()}, reason * (verdict == "worse")


def _hypervolumes(*sides: tuple[Results, pd.DataFrame]) -> list[Reals]:
    """On one scale for all runs."""
    from shopsched.report.front_metrics import compare_fronts

    fronts = [results.front(id_) for results, runs in sides for id_ in runs["run_id"]]
    volumes = np.array([metrics.hypervolume for metrics in compare_fronts(fronts)])
    return np.split(volumes, [len(sides[0][1])])
