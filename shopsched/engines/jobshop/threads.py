"""Keeps a tabu walk going on every thread."""

from collections.abc import Callable
from functools import partial
from itertools import count
from threading import Lock
from typing import NamedTuple

from shopsched.engines.jobshop.passes import (
    STEPS_A_PASS,
    Passes,
    back_and_forth,
    best_pass,
    take_passes,
)
from shopsched.engines.jobshop.shop import Options, Shop, Solution, schedule_from_order
from shopsched.engines.jobshop.tabu_walk import (
    RECORD,
    Walk,
    WalkRules,
    advance,
    best_of,
    has_ended,
    new_walk,
    set_start,
)
from shopsched.model.instance import Instance
from shopsched.search.jit import NEVER
from shopsched.search.meter import Meter
from shopsched.search.run import Run, Turn

# Steps times operations in a turn: some twenty milliseconds' worth.
_WORK_PER_TURN = 4_000_000
_LONGEST_STRETCH = 8


class Start(NamedTuple):
    """`promising` is the makespan that the walk must reach to get its full patience.

    With `passes`, it begins at the best of so many dispatched back and forth from the solution.
    """

    solution: Solution
    promising: int = NEVER
    passes: int = 0


# From a thread's number, and the best solution and makespan of its last walk if it had one.
NextStart = Callable[[int, tuple[Solution, int] | None], Start]


def steps_a_turn(shop: Shop) -> int:
    return 1 + _WORK_PER_TURN // (shop.operations + 100)


class _Walker:
    def __init__(self, walk: Walk) -> None:
        self.walk = walk
        self._passes: Passes | None = None
        self._passes_left = 0

    def begin(self, start: Start) -> None:
        walk, self._promising, self._passes_left = self.walk, start.promising, start.passes
        set_start(walk, start.solution, start.promising)
        if start.passes:
            self._passes = back_and_forth(start.solution, walk.transfers.options, walk.rng)

    def go_on(self, meter: Meter, steps: int) -> int:
        if not self._passes:
            return advance(self.walk, meter, steps)
        # Passes do not watch the clock, so they come in small lots.
        steps = min(steps, 1 + steps_a_turn(self.walk.shop) // 4)
        lot = min(self._passes_left, 1 + steps // STEPS_A_PASS)
        take_passes(self._passes, lot)
        self._passes_left -= lot
        if not self._passes_left:
            set_start(self.walk, best_pass(self._passes)[0], self._promising)
            self._passes = None
        return min(lot * STEPS_A_PASS, steps)


def walk_on_all_threads(
    instance: Instance,
    shop: Shop,
    options: Options,
    rules: WalkRules,
    next_start: NextStart,
    run: Run,
) -> None:
    """Until the run is over, offering it each new best."""
    walkers = [
        _Walker(new_walk(shop, options, rules, run.thread_rng(k))) for k in range(run.threads)
    ]
    lock = Lock()

    def tend(thread: int) -> None:
        walk = walkers[thread].walk
        if walk.state[RECORD] < min(run.best_value, NEVER):
            solution, makespan = best_of(walk)
            run.offer(makespan, schedule_from_order, instance, *solution)
        if has_ended(walk) and not (run.trace and run.is_over()):
            found = best_of(walk) if walk.state[RECORD] < NEVER else None
            walkers[thread].begin(next_start(thread, found))

    def take_turn(thread: int, steps: int) -> int:
        walker = walkers[thread]
        taken = walker.go_on(run.meter, steps)
        while taken < steps and not (run.stop_reason or run.meter.turn_over[0]):
            if not has_ended(walker.walk):
                taken += walker.go_on(run.meter, steps - taken)
            elif run.is_repeatable:
                break
            else:
                # Where timing may matter, a thread need not wait for the others to start anew.
                with lock:
                    tend(thread)
        return taken

    for number in count():
        for thread in range(run.threads):
            tend(thread)
        # Each meeting idles the threads, and only a repeatable run needs them often.
        stretch = 1 if run.is_repeatable else min(1 + number // 4, _LONGEST_STRETCH)
        steps = stretch * steps_a_turn(shop)
        if not run.take_turns([Turn(partial(take_turn, k), steps) for k in range(run.threads)]):
            return
