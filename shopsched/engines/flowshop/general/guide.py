"""How the forward beam ranks the nodes of one depth.

A node's guide is its cost, plus its weighted idle time, plus an outlook for each unplaced job: what
the job is likely to cost if it is put off. The outlook does for weights and any objective what
earliness does for tardiness in Fernandez-Viagas, Valente and Framinan (2018).

The constants were fitted on flow-time and tardiness shops outside the benchmark panels.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopsched.engines.flowshop.costs import Terms, with_job
from shopsched.search.jit import Counts, inline

Floats = NDArray[np.float32]

# How far a job that is put off may wait, as a share of the time that is left. Equal weights favour
# the first, and unequal ones the later; the beam's passes find out.
LOOK_AHEADS = (0.5, 0.25, 0.12, 0.06)
# It may also end sooner: after this share of the look-ahead, and with these odds.
_SOONER, _ODDS_OF_SOONER = 0.2, 0.25


class Guide(NamedTuple):
    """Idle time, changeovers included, adds up by `stage_weights` and counts by `idle_weights`.

    `shortness` is how much less work a job has than the longest. Putting a short job off counts by
    `work_weights`. Those two weights, and the ends `sooner` and `later`, are by depth.
    """

    stage_weights: Floats
    idle_weights: Floats
    shortness: Floats
    work_weights: Floats
    sooner: Counts
    later: Counts


def new_guide(terms: Terms, times: Counts, ends: Counts, look_ahead: float) -> Guide:
    """`ends` are the completions along some fair order."""
    jobs, stages = times.shape
    placed, wait = (np.arange(jobs) + 1) / jobs, look_ahead * (ends[-1] - ends)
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
        sooner=ends + (_SOONER * wait).astype(np.int64),
        later=ends + wait.astype(np.int64),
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
            _ODDS_OF_SOONER * with_job(terms, 0, job, guide.sooner[depth])
            + (1 - _ODDS_OF_SOONER) * with_job(terms, 0, job, guide.later[depth])
            + guide.work_weights[depth] * guide.shortness[job]
        )
