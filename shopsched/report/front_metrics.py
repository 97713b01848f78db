"""How good fronts are beside each other: the metrics of Li and Lei (2019), hypervolume and IGD+."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import moocore
import numpy as np
import pandas as pd

from shopsched.search.jit import Reals

# The hypervolume's corner, just beyond the worst value of each scaled objective.
_CORNER = 1.1


class Metrics(NamedTuple):
    points: int
    di_r: float
    rho: float
    nd: int
    hypervolume: float
    igd_plus: float


def compare_fronts(fronts: Sequence[Reals]) -> list[Metrics]:
    """The reference set is the fronts' non-dominated union.

    Each objective is scaled so that all their points lie from 0 to 1, or for DI_R to 100.
    """
    union = np.vstack(fronts)
    least, span = union.min(axis=0), np.ptp(union, axis=0)

    def scaled(points: Reals) -> Reals:
        return np.asarray((points - least) / np.where(span > 0, span, 1))

    reference = np.unique(moocore.filter_dominated(union), axis=0)
    members = set(map(tuple, reference.tolist()))
    metrics = []
    for front in fronts:
        shared = len(members.intersection(map(tuple, front.tolist())))
        metrics.append(
            Metrics(
                points=len(front),
                di_r=100 * moocore.igd(scaled(front), ref=scaled(reference)),
                rho=shared / len(members),
                nd=shared,
                hypervolume=moocore.hypervolume(scaled(front), ref=np.full(len(span), _CORNER)),
                igd_plus=moocore.igd_plus(scaled(front), ref=scaled(reference)),
            )
        )
    return metrics


def metrics_by_run(runs: pd.DataFrame, front_of: Callable[[str], Reals]) -> pd.DataFrame:
    """As in the paper, one run of each algorithm is compared at a time: those with one seed."""
    parts = []
    for _, rivals in runs.groupby(["instance", "seed"], sort=False):
        metrics = compare_fronts([front_of(run_id) for run_id in rivals["run_id"]])
        parts.append(pd.DataFrame(metrics, index=rivals.index))
    return pd.concat(parts)
