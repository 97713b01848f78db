"""Keeps a tabu walk going on every thread."""

from collections.abc import Callable
from functools import partial
from itertools import count
from threading import Lock

from shopsched.engines.jobshop.shop import Options, Shop, Solution, schedule_from_order
from shopsched.engines.jobshop.tabu_walk import (
    RECORD,
    WalkRules,
    advance,
    best_of,
    has_ended,
    new_walk,
    set_start,
)
from shopsched.model.instance import Instance
from shopsched.search.jit import NEVER
from shopsched.search.run import Run, Turn

# Steps times operations in a turn: some twenty milliseconds' worth.
_WORK_PER_TURN = 4_000_000
_LONGEST_STRETCH = 8

# From a thread's number, and the best solution and makespan of its last walk if it had one, to
# a start and the makespan that the walk must reach to get its full patience.
NextStart = Callable[[int, tuple[Solution, int] | None], tuple[Solution, int]]


def steps_a_turn(shop: Shop) -> int:
    return 1 + _WORK_PER_TURN // (shop.operations + 100)


def walk_on_all_threads(
    instance: Instance,
    shop: Shop,
    options: Options,
    rules: WalkRules,
    next_start: NextStart,
    run: Run,
) -> None:
    """Until the run is over, offering it each new best."""
    walks = [new_walk(shop, options, rules, run.thread_rng(k)) for k in range(run.threads)]
    lock = Lock()

    def tend(thread: int) -> None:
        walk = walks[thread]
        if walk.state[RECORD] < min(run.best_value, NEVER):
            solution, makespan = best_of(walk)
            run.offer(makespan, schedule_from_order, instance, *solution)
        if has_ended(walk) and not (run.trace and run.is_over()):
            found = best_of(walk) if walk.state[RECORD] < NEVER else None
            set_start(walk, *next_start(thread, found))

    def take_turn(thread: int, steps: int) -> int:
        taken = advance(walks[thread], run.meter, steps)
        # Where timing may matter, a thread need not wait for the others to start its next walk.
        while not run.is_repeatable and has_ended(walks[thread]) and taken < steps:
            with lock:
                tend(thread)
            if run.stop_reason or run.meter.turn_over[0]:
                break
            taken += advance(walks[thread], run.meter, steps - taken)
        return taken

    for number in count():
        for thread in range(run.threads):
            tend(thread)
        # Each meeting idles the threads, and only a repeatable run needs them often.
        stretch = 1 if run.is_repeatable else min(1 + number // 4, _LONGEST_STRETCH)
        steps = stretch * steps_a_turn(shop)
        if not run.take_turns([Turn(partial(take_turn, k), steps) for k in range(run.threads)]):
            return
