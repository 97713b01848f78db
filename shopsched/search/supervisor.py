"""Runs compiled work in a thread of its own, since it can see neither the clock nor Ctrl-C."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import NamedTuple

from shopsched.model.units import Time
from shopsched.search.run import Run

_TICK_SECONDS = 0.1


class Progress(NamedTuple):
    seconds: float
    makespan: Time | None
    iterations: int
    value: Time | None


def supervise(
    search: Callable[[], None],
    run: Run,
    on_progress: Callable[[Progress], None] | None = None,
    *,
    heeds_stop: bool = True,
) -> None:
    """Wait for `search`, stopping it at the time limit or on Ctrl-C.

    A search that does not heed the stop flag is abandoned on Ctrl-C.
    """

    def search_and_finish() -> None:
        try:
            search()
        finally:
            run.finish()

    if run.seconds >= (run.budget.time_limit or math.inf):
        run.stop("time_limit")
    outcome = _start(search_and_finish)
    try:
        while not outcome.done():
            try:
                _watch(outcome, run, on_progress)
            except KeyboardInterrupt:
                if not heeds_stop:
                    raise
                run.stop_reason = "interrupted"
                run.stop("interrupted")
    finally:
        run.stop("interrupted")  # has an effect only if `on_progress` raised
    outcome.result()


def interruptibly(work: Callable[[], None]) -> None:
    """Do `work` such that Ctrl-C takes effect at once. LLVM's callbacks would swallow it."""
    outcome = _start(work)
    while not outcome.done():
        wait([outcome], _TICK_SECONDS)
    outcome.result()


def _watch(outcome: Future[None], run: Run, on_progress: Callable[[Progress], None] | None) -> None:
    pause = _TICK_SECONDS
    if run.budget.time_limit is not None and run.stop_reason is None:
        pause = min(pause, run.budget.time_limit - run.seconds)
    if pause <= 0:
        run.stop("time_limit")
    elif wait([outcome], pause).not_done and on_progress:
        makespan, value = (run.best.makespan, run.best.value) if run.trace else (None, None)
        on_progress(Progress(run.seconds, makespan, run.iterations, value))


def _start(work: Callable[[], None]) -> Future[None]:
    outcome: Future[None] = Future()

    def work_and_tell() -> None:
        try:
            work()
        except BaseException as error:
            outcome.set_exception(error)
        else:
            outcome.set_result(None)

    threading.Thread(target=work_and_tell, daemon=True).start()
    return outcome
