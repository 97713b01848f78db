"""Tabu search in windows, for a shop so large that a step through all of it is slow."""

from collections.abc import Iterator
from functools import partial
from operator import itemgetter

import numpy as np

from shopsched.engines.jobshop.shop import Options, Shop, Solution, finishes, reassignable
from shopsched.engines.jobshop.tabu_walk import WalkRules, advance, has_ended, usual_tenure
from shopsched.engines.jobshop.tspr.building import Offer
from shopsched.engines.jobshop.windows import Timing, Window, put_back, sweep, timed, walk_in
from shopsched.model.instance import Instance
from shopsched.search.meter import UNLIMITED
from shopsched.search.rng import Rng
from shopsched.search.run import Run, Turn

_LEAST_WINDOW, _WINDOW_A_MACHINE, _LEAST_WINDOWS = 1000, 18, 3
# A sweep lays out all of its windows before it looks at the clock.
_MOST_WINDOWS = 2000
_LEAST_TENURE = 7
_FIRST_PATIENCE, _MOST_PATIENCE_AN_OPERATION = 200, 10
# A patience is used up when a sweep gains less than this share of its best sweep.
_DIMINISHED = 0.25
# Patience stops growing once a sweep takes this share of the budget.
_LONGEST_SWEEP = 0.04
_FRUITLESS_SWEEPS, _GROWTH = 4, 1.4


def first_window(instance: Instance) -> int:
    """Its operations: all of them, unless the shop has room for a few windows."""
    if instance.operations < _LEAST_WINDOWS * _LEAST_WINDOW:
        return instance.operations
    size = max(_WINDOW_A_MACHINE * instance.machines, _LEAST_WINDOW)
    return min(size, instance.operations // _LEAST_WINDOWS)


def improved_in_windows(
    start: Solution, options: Options, size: float, offer: Offer, run: Run
) -> Solution:
    """Until the run is over, the windows hold the whole shop, or large ones find no moves.

    As the gains dwindle, first the walks get more patience, and then the windows more operations.
    """
    random, rngs = run.numpy_rng(), [run.thread_rng(k) for k in range(run.threads)]
    patience, best_gain, fruitless = _FIRST_PATIENCE, 0, 0
    size = max(size, start.shop.operations / _MOST_WINDOWS)
    while size < start.shop.operations and run.iterations_left():
        timing, spent, steps = timed(start), run.progress, run.iterations
        rules = WalkRules(usual_tenure(start.shop, _LEAST_TENURE), patience)
        start, makespan = _swept(timing, options, int(size), rules, random, rngs, run)
        offer(start, makespan)
        gain = timing.makespan - makespan
        best_gain, fruitless = max(best_gain, gain), 0 if gain else fruitless + 1
        # A walk ends early where a window's critical path has no move.
        is_stuck = run.iterations - steps < patience * start.shop.operations / size / 8
        has_time = run.progress - spent < _LONGEST_SWEEP
        may_grow = has_time and patience < _MOST_PATIENCE_AN_OPERATION * size
        if is_stuck and size * _GROWTH * _LEAST_WINDOWS > start.shop.operations:
            break
        if is_stuck or fruitless >= _FRUITLESS_SWEEPS:
            size, fruitless = size * _GROWTH, 0
        elif gain <= _DIMINISHED * best_gain and may_grow:
            patience, best_gain, fruitless = 2 * patience, 0, 0
    return start


def _swept(
    timing: Timing,
    options: Options,
    size: int,
    rules: WalkRules,
    random: np.random.Generator,
    rngs: list[Rng],
    run: Run,
) -> tuple[Solution, int]:
    """After a walk in each window. Threads share the windows, or if those are few, also compete."""
    shop, order = timing.solution
    share = max(min(len(rngs), shop.operations // (2 * size)), 1)
    copies, turns = [], []
    for team in range(len(rngs) // share):
        copies.append(Solution(reassignable(shop), order.copy()))
        cuts = _cuts(shop.operations, size, share, random)
        each = (len(cuts) - 1) // share
        for member in range(share):
            own = cuts[member * each : (member + 1) * each + 1]
            rng = rngs[team * share + member]
            windows = sweep(timing, copies[-1], options, own)
            work = partial(_walk_through, windows, copies[-1].shop, rules, rng, run)
            turns.append(Turn(work, UNLIMITED // len(rngs)))
    run.take_turns(turns)
    found = ((copy, int(finishes(*copy).max())) for copy in copies)
    return min(found, key=itemgetter(1))


def _cuts(operations: int, size: int, threads: int, random: np.random.Generator) -> list[int]:
    """For as many windows a thread, of about that size. They must differ from sweep to sweep."""
    windows = threads * max(round(operations / size / threads + random.random()), 1)
    places = (np.arange(windows - 1) + random.uniform(0.3, 1.7)) * operations / windows
    return [0, *places.clip(0, operations).astype(int).tolist(), operations]


def _walk_through(
    windows: Iterator[Window], whole: Shop, rules: WalkRules, rng: Rng, run: Run, steps: int
) -> int:
    # A window's makespan leaves out the paths that pass it by, so it says nothing of the target.
    taken, meter = 0, run.meter._replace(target=-1)
    for window in windows:
        walk = walk_in(window, rules, rng)
        taken += advance(walk, meter, steps - taken)
        put_back(window, walk.best, whole)
        if taken == steps or not has_ended(walk) or run.stop_reason:
            break
    return max(taken, 1)
