"""How the forward beam ranks the nodes of one depth.

A node's guide is its cost, plus its weighted idle time, plus an outlook for each unplaced job: what
the job is likely to cost if it is put off. The outlook does for weights and any objective what
earliness does for tardiness in Fernandez-Viagas, Valente and Framinan (2018).

The constants were fitted on shops outside the benchmark panels, for flow time and tardiness.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopsched.engines.flowshop.costs import Terms, with_job
from shopsched.search.jit import Counts, inline

Floats = NDArray[np.float32]

# A job that is put off ends soon or halfway through the rest, with these odds.
_SOON, _HALFWAY = 0.1, 0.5
_ODDS_OF_SOON, _ODDS_OF_HALFWAY = 0.25, 0.75


class Guide(NamedTuple):
    """Idle time, changeovers included, adds up by `stage_weights` and counts by `idle_weights`.

    `shortness` is how much less work a job has than the longest. Putting a short job off counts by
    `work_weights`. Those two weights, `soon` and `halfway` are by depth.
    """

    stage_weights: Floats
    idle_weights: Floats
    shortness: Floats
    work_weights: Floats
    soon: Counts
    halfway: Counts


def new_guide(terms: Terms, times: Counts, ends: Counts) -> Guide:
    """`ends` are the completions along some fair order."""
    jobs, stages = times.shape
    placed, left = (np.arange(jobs) + 1) / jobs, ends[-1] - ends
    # What a tick's delay costs a job. One with a capped cost pays it once in the whole schedule.
    rate = terms.weight.mean() * min(1, 2 * terms.cap / (ends[-1] + 1))
    stage_weights = _stage_weights(times)
    work = (times * stage_weights).mean(axis=1)
    idle_weights = 1.8 * rate * (jobs / stages) ** 0.8 * (1 - placed) ** 0.9 / (placed + 0.4) ** 0.6
    work_weights = 0.025 * rate * jobs * stages**0.6 * (1 - placed)
    return Guide(
        stage_weights=stage_weights.astype(np.float32),
        idle_weights=idle_weights.astype(np.float32),
        shortness=(work.max() - work).astype(np.float32),
        work_weights=work_weights.astype(np.float32),
        soon=ends + (_SOON * left).astype(np.int64),
        halfway=ends + (_HALFWAY * left).astype(np.int64),
    )


def _stage_weights(times: Counts) -> NDArray[np.float64]:
    """Time lost on an early or a busy stage delays the most. Their mean is 1."""
    load = times.sum(axis=0) + 1
    weights = (2.6 - 1.6 * np.arange(len(load)) / len(load)) * (load / load.max()) ** 3
    return np.asarray(weights / weights.mean())


@inline
def fill_outlook(guide: Guide, terms: Terms, depth: int, outlook: Floats) -> None:
    for job in range(len(outlook)):
        outlook[job] = (
            _ODDS_OF_SOON * with_job(terms, 0, job, guide.soon[depth])
            + _ODDS_OF_HALFWAY * with_job(terms, 0, job, guide.halfway[depth])
            + guide.work_weights[depth] * guide.shortness[job]
        )
