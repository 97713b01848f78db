"""What `tspr` does first on a shop so large that a step through all of it is slow."""

from collections import deque
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from shopsched.engines.jobshop.shop import Options, Solution, reassignable
from shopsched.engines.jobshop.squeezing import squeezed
from shopsched.engines.jobshop.starts import back_and_forth
from shopsched.engines.jobshop.tabu_walk import WalkRules, advance, has_ended
from shopsched.engines.jobshop.windows import Timing, put_back, sweep, timed, walk_in
from shopsched.search.meter import UNLIMITED
from shopsched.search.rng import Rng
from shopsched.search.run import Run, Turn

Offer = Callable[[Solution, int], None]

_LEAST_WINDOW, _WINDOW_A_MACHINE = 1000, 14
_LEAST_WINDOWS = 3

# Building may take this share of the budget. A built solution costs about so many steps.
_BUILDING_SHARE, _STEPS_A_SOLUTION = 0.6, 80
_LEAST_SQUEEZES, _DISPATCHING_PATIENCE = 50, 30

_TENURE = 7
_FIRST_PATIENCE, _MOST_PATIENCE_AN_OPERATION = 100, 10
# A setting is used up when a sweep gains less than this share of its best sweep.
_DIMINISHED = 0.25
_FRUITLESS_SWEEPS, _GROWTH = 4, 1.3


def first_window(operations: int, machines: int) -> int:
    """Its operations: all of them, unless the shop has room for a few windows."""
    size = max(_WINDOW_A_MACHINE * machines, _LEAST_WINDOW)
    if operations < _LEAST_WINDOWS * _LEAST_WINDOW:
        return operations
    return min(size, operations // _LEAST_WINDOWS)


def best_built(start: Solution, options: Options, steps: float, offer: Offer, run: Run) -> Solution:
    """The best of `start` and of what can be built with a share of the budget's `steps`."""
    affordable = int(_BUILDING_SHARE * steps / _STEPS_A_SOLUTION)
    builders = deque(
        _while_improving(back_and_forth(start, options, random))
        for random in run.numpy_rng().spawn(run.threads)
    )
    if affordable >= _LEAST_SQUEEZES and not options.is_flexible:
        builders.append(squeezed(start.shop))
    best = start, timed(start).makespan
    offer(*best)
    built: dict[Iterator[tuple[Solution, int]], tuple[Solution, int] | None] = {}

    def build(builder: Iterator[tuple[Solution, int]], _steps: int) -> int:
        built[builder] = next(builder, None)
        return 1

    while builders and run.progress < _BUILDING_SHARE and (affordable > 0 or not run.is_repeatable):
        chosen = [builders.popleft() for _ in range(min(run.threads, len(builders)))]
        if not run.take_turns([Turn(partial(build, builder), 1) for builder in chosen]):
            break
        for builder in chosen:
            affordable -= 1
            if found := built.pop(builder, None):
                builders.append(builder)
                best = found if found[1] < best[1] else best
        offer(*best)
    return best[0]


def _while_improving(solutions: Iterator[tuple[Solution, int]]) -> Iterator[tuple[Solution, int]]:
    least, since = UNLIMITED, 0
    for number, found in enumerate(solutions):
        yield found
        if found[1] < least:
            least, since = found[1], number
        elif number >= 3 * since + _DISPATCHING_PATIENCE:
            return


def improve_in_windows(
    start: Solution, options: Options, size: float, offer: Offer, run: Run
) -> Solution:
    """Until the run is over, or the windows have grown to hold the whole shop.

    As the gains dwindle, first the walks get more patience, and then the windows more operations.
    """
    random, rngs = run.numpy_rng(), [run.thread_rng(k) for k in range(run.threads)]
    timing, patience, best_gain, fruitless = timed(start), _FIRST_PATIENCE, 0, 0
    while size < start.shop.operations and run.iterations_left():
        before, spent = timing.makespan, run.progress
        timing = _swept(timing, options, int(size), WalkRules(_TENURE, patience), random, rngs, run)
        offer(timing.solution, timing.makespan)
        gain = before - timing.makespan
        best_gain, fruitless = max(best_gain, gain), 0 if gain else fruitless + 1
        has_time = run.progress - spent < 0.05
        if fruitless >= _FRUITLESS_SWEEPS:
            size, fruitless = size * _GROWTH, 0
        elif gain <= _DIMINISHED * best_gain and has_time:
            if patience < _MOST_PATIENCE_AN_OPERATION * size:
                patience, best_gain, fruitless = 2 * patience, 0, 0
    return timing.solution


def _swept(
    timing: Timing,
    options: Options,
    size: int,
    rules: WalkRules,
    random: np.random.Generator,
    rngs: list[Rng],
    run: Run,
) -> Timing:
    """After a walk in each window. Threads share the windows, or if those are few, also compete."""
    shop, order = timing.solution
    share = max(min(len(rngs), shop.operations // (2 * size)), 1)
    copies, turns = [], []
    for team in range(len(rngs) // share):
        copies.append(timing._replace(solution=Solution(reassignable(shop), order.copy())))
        cuts = _cuts(shop.operations, size, share, random)
        each = (len(cuts) - 1) // share
        for member in range(share):
            own = cuts[member * each : (member + 1) * each + 1]
            rng = rngs[team * share + member]
            work = partial(_walk_through, copies[-1], options, own, rules, rng, run)
            turns.append(Turn(work, UNLIMITED // len(rngs)))
    run.take_turns(turns)
    return min((timed(copy.solution) for copy in copies), key=lambda each: each.makespan)


def _cuts(operations: int, size: int, threads: int, random: np.random.Generator) -> list[int]:
    """For as many windows a thread, of about that size. They must differ from sweep to sweep."""
    windows = threads * max(round(operations / size / threads + random.random()), 1)
    places = (np.arange(windows - 1) + random.uniform(0.3, 1.7)) * operations / windows
    return [0, *places.astype(int).tolist(), operations]


def _walk_through(
    timing: Timing,
    options: Options,
    cuts: list[int],
    rules: WalkRules,
    rng: Rng,
    run: Run,
    steps: int,
) -> int:
    # A window's makespan leaves out the paths that pass it by, so it says nothing of the target.
    taken, meter = 0, run.meter._replace(target=-1)
    for window in sweep(timing, options, cuts):
        walk = walk_in(window, rules, rng)
        taken += advance(walk, meter, steps - taken)
        put_back(window, walk.best, timing.solution.shop)
        if taken == steps or not has_ended(walk):
            break
    return max(taken, 1)
