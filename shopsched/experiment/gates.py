"""Limits that a batch's results must keep, for CI."""

from collections.abc import Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import pandas as pd

from shopsched.errors import InputError
from shopsched.experiment.config import Config
from shopsched.experiment.schema import Gate
from shopsched.model.instance import Instance
from shopsched.model.objectives import MAKESPAN

# Each limit's column in the summary, and its name in a message.
_MEASURES = {
    "max_bre": ("bre", "BRE"),
    "max_are": ("are", "ARE"),
    "max_wre": ("wre", "WRE"),
    "max_value": ("worst", "the worst value"),
    "max_makespan": ("worst_makespan", "the worst makespan"),
    "max_seconds": ("mean_seconds", "the mean time"),
}
_ERRORS = {"max_bre", "max_are", "max_wre"}
_ROUNDING = 1e-9


def check_gates_apply(config: Config, pairs: Sequence[tuple[Instance, str]]) -> None:
    """Refuse a gate that could never fail."""
    for at, gate in enumerate(config.settings.gates):
        covered = [shop for shop, label in pairs if _covers(gate, shop.name, shop.objective, label)]
        if not covered:
            raise config.error(("gates", at), f"no run has this gate's {_subject(gate)}")
        unbounded = [shop for shop in covered if shop.best_known is None]
        if unbounded and gate.limits.keys() & _ERRORS:
            raise config.error(
                ("gates", at),
                f"{unbounded[0].name} has no best known {unbounded[0].objectives[0]} to measure an "
                "error from; give it one as best_known, or leave it out of the gate",
            )


def stored_gates(manifests: Mapping[Path, Mapping[str, Any]]) -> list[Gate]:
    """Those of the configs that the result folders were made from, each once."""
    gates: dict[Gate, None] = {}
    for path, manifest in manifests.items():
        try:
            gates |= dict.fromkeys(map(Gate.model_validate, manifest["config"].get("gates", ())))
        except (ValueError, TypeError) as error:
            raise InputError(f"{path}: the gates in its manifest.json are damaged") from error
    if not gates:
        raise InputError("there are no gates to check: the config of these results has none")
    return list(gates)


def broken_gates(gates: Sequence[Gate], summary: pd.DataFrame) -> list[str]:
    """A reason for each limit that is exceeded."""
    return [reason for gate in gates for reason in _reasons(gate, summary)]


def _subject(gate: Gate) -> str:
    return "algorithm, instance and objective" if gate.objective else "algorithm and instance"


def _reasons(gate: Gate, summary: pd.DataFrame) -> Iterator[str]:
    keys = summary[["instance", "objective", "label"]].itertuples(index=False)
    rows = summary.loc[[_covers(gate, *key) for key in keys]]
    if rows.empty:
        yield f"no run of {gate.algorithm} on {gate.instance} has finished"
    for objective, own in rows.groupby("objective", sort=False):
        by = f" by {objective}" * (objective != MAKESPAN)
        for key, limit in gate.limits.items():
            if key in _ERRORS:
                yield from _missed_zeros(own, by, key)
            yield from _excesses(own, by, key, limit, is_averaged=gate.average)


def _missed_zeros(rows: pd.DataFrame, by: str, key: str) -> Iterator[str]:
    """No percentage of 0 allows for a value above it."""
    column, name = _MEASURES[key]
    for row in rows[rows[column].isna() & _has_zero_best(rows)].to_dict("records"):
        subject = f"{row['label']} on {row['instance']}{by}"
        yield f"{subject}: {name} breaks any {key}, as it misses a best known value of 0"


def _excesses(
    rows: pd.DataFrame, by: str, key: str, limit: float, *, is_averaged: bool
) -> Iterator[str]:
    column, name = _MEASURES[key]
    is_left_out = _has_zero_best(rows) & (key in _ERRORS)
    left_out = ", ".join(rows.loc[is_left_out, "instance"].unique())
    note = f" (left out for a best known value of 0: {left_out})" * bool(is_averaged and left_out)
    rows = rows[~is_left_out]
    subjects = rows["label"] + (" on average" if is_averaged else " on " + rows["instance"])
    for subject, value in rows[column].astype(float).groupby(subjects, sort=False).mean().items():
        if not value <= limit + _ROUNDING:
            yield f"{subject}{by}: {name} is {round(value, 4):.10g}, above {key} {limit:.10g}{note}"


def _has_zero_best(rows: pd.DataFrame) -> pd.Series:
    return rows["best_known"].astype("float64") == 0


def _covers(gate: Gate, instance: str, objective: str, label: str) -> bool:
    return gate.objective in (None, objective) and all(
        name == pattern or fnmatchcase(name.lower(), pattern.lower())
        for name, pattern in ((instance, gate.instance), (label, gate.algorithm))
    )
