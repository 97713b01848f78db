"""`runs.csv`: a row a run."""

import csv
import io
import json
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from shopsched.errors import InputError, located, quote
from shopsched.experiment.plan import PlannedRun
from shopsched.formats.decoding.formula_guard import unguarded
from shopsched.formats.decoding.text import read_text
from shopsched.model.objectives import MAKESPAN, checked_objective
from shopsched.solver.result import relative_error

Row = dict[str, Any]

FAILED = "failed"

COLUMNS: dict[str, type] = {
    "run_id": str,
    "instance": str,
    "problem": str,
    "jobs": int,
    "machines": int,
    "algorithm": str,
    "label": str,
    "params": str,
    "run": int,
    "seed": int,
    "status": str,
    "stop_reason": str,
    "makespan": float,
    "best_known": float,
    "lower_bound": float,
    "relative_error": float,
    "seconds": float,
    "seconds_to_best": float,
    "iterations": int,
    "evaluations": int,
    "objective": str,
    "value": float,
}
_DTYPES = {str: "string", int: "Int64", float: "float64"}
_VALUES = ["value", "best_known", "lower_bound"]
_LATER_COLUMNS = ("objective", "value")
_RUN_ID = re.compile(r"[A-Za-z0-9_-]{1,200}")


def finished_row(run: PlannedRun, solution: Mapping[str, Any]) -> Row:
    """`solution` is the run's JSON document. Bounds are today's, even for a run stored earlier."""
    row = {name: solution.get(name) for name in COLUMNS} | _planned_fields(run)
    value = solution["makespan" if row["objective"] == MAKESPAN else "value"]
    return row | {"value": value, "relative_error": relative_error(value, row["best_known"])}


def failed_row(run: PlannedRun, cause: str) -> Row:
    return dict.fromkeys(COLUMNS) | _planned_fields(run) | {"status": FAILED, "stop_reason": cause}


def to_frame(rows: Iterable[Row]) -> pd.DataFrame:
    """Makespans are integers unless some have decimals, and so are values with their bounds."""
    frame = pd.DataFrame(list(map(_with_objective, rows)), columns=list(COLUMNS), dtype=object)
    frame = frame.astype({name: _DTYPES[kind] for name, kind in COLUMNS.items()})
    for names in (["makespan"], _VALUES):
        if not (frame[names] % 1 > 0).any(axis=None):
            frame = frame.astype(dict.fromkeys(names, "Int64"))
    return frame


def read_rows(path: Path) -> list[Row]:
    reader = csv.DictReader(io.StringIO(read_text(path)))
    try:
        given = reader.fieldnames or ()
        optional = () if any(name in given for name in _LATER_COLUMNS) else _LATER_COLUMNS
        if missing := [name for name in COLUMNS if name not in (*given, *optional)]:
            raise InputError(f"{path}, line 1: lacks the column {missing[0]}")
        return [
            _parse(cells, f"{path}, line {reader.line_num}")
            for cells in reader
            if any(cells.values())
        ]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: not valid CSV: {error}") from error


def _with_objective(row: Mapping[Any, Any]) -> Row:
    """Rows from before there were other objectives are about the makespan."""
    is_older = row.get("objective") is None
    return {**row, "objective": MAKESPAN, "value": row.get("makespan")} if is_older else dict(row)


def _planned_fields(run: PlannedRun) -> Row:
    instance = run.task.instance
    return {
        "run_id": run.run_id,
        "instance": instance.name,
        "problem": instance.problem,
        "jobs": instance.jobs,
        "machines": instance.machines,
        "algorithm": run.task.algorithm.name,
        "label": run.label,
        "params": json.dumps(run.task.params.to_dict()),
        "run": run.number,
        "seed": run.task.seed,
        "best_known": instance.best_known,
        "objective": instance.objective,
    }


def _parse(cells: Mapping[str | None, str | None], where: str) -> Row:
    if None in cells or None in cells.values():
        raise InputError(f"{where}: has not as many cells as the header")
    row: Row = {}
    given = _with_objective(cells)
    for name, kind in COLUMNS.items():
        cell = given[name]
        try:
            row[name] = kind(unguarded(cell)) if cell else None
            if kind is not str and not abs(row[name] or 0) < 2**63:
                raise ValueError(cell)
        except ValueError as error:
            raise InputError(f"{where}: {name} must be a number, not {quote(cell)}") from error
    needed = ["run_id", "instance", "problem", "jobs", "machines", "label", "seed", "status"]
    for name in needed if row["status"] == FAILED else [*needed, "makespan", "value", "seconds"]:
        if row[name] is None:
            raise InputError(f"{where}: {name} is empty")
    with located(where):
        row["objective"] = checked_objective(row["objective"] or "")
    # It names the run's files.
    if not _RUN_ID.fullmatch(row["run_id"]):
        raise InputError(f"{where}: {quote(row['run_id'])} is not a run's id")
    return row
