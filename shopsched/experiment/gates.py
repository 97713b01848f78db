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

# Each limit's column in the summary, and its name in a message.
_MEASURES = {
    "max_bre": ("bre", "BRE"),
    "max_are": ("are", "ARE"),
    "max_wre": ("wre", "WRE"),
    "max_makespan": ("worst", "the worst makespan"),
    "max_seconds": ("mean_seconds", "the mean time"),
}
_ERRORS = {"max_bre", "max_are", "max_wre"}
_ROUNDING = 1e-9


def check_gates_apply(config: Config, pairs: Sequence[tuple[Instance, str]]) -> None:
    """Refuse a gate that could never fail."""
    for at, gate in enumerate(config.settings.gates):
        covered = [shop for shop, label in pairs if _covers(gate, shop.name, label)]
        if not covered:
            raise config.error(("gates", at), "no run has this gate's algorithm and instance")
        unbounded = [shop.name for shop in covered if not shop.best_known]
        if unbounded and gate.limits.keys() & _ERRORS:
            raise config.error(
                ("gates", at),
                f"{unbounded[0]} has no best known makespan to measure an error from; give it "
                "one as best_known, or leave it out of the gate",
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


def _reasons(gate: Gate, summary: pd.DataFrame) -> Iterator[str]:
    pairs = zip(summary["instance"], summary["label"], strict=True)
    rows = summary.loc[[_covers(gate, instance, label) for instance, label in pairs]]
    if rows.empty:
        yield f"no run of {gate.algorithm} on {gate.instance} has finished"
    for key, limit in gate.limits.items():
        column, name = _MEASURES[key]
        subjects = rows["label"] + (" on average" if gate.average else " on " + rows["instance"])
        for subject, value in (
            rows[column].astype(float).groupby(subjects, sort=False).mean().items()
        ):
            if not value <= limit + _ROUNDING:
                yield f"{subject}: {name} is {round(value, 4):.10g}, above {key} {limit:.10g}"


def _covers(gate: Gate, instance: str, label: str) -> bool:
    return all(
        name == pattern or fnmatchcase(name.lower(), pattern.lower())
        for name, pattern in ((instance, gate.instance), (label, gate.algorithm))
    )
