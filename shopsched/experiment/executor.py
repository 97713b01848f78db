"""Spreads runs over worker processes."""

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import closing, suppress
from threading import Event, Lock

from shopsched.experiment.plan import PlannedRun
from shopsched.experiment.worker import Worker
from shopsched.solver.result import Result
from shopsched.solver.warm_up import warm_up

OnEnd = Callable[[PlannedRun, Result | str], None]


def compile_for(runs: Sequence[PlannedRun]) -> None:
    """Compiled here once, the kernels reach the workers through the cache."""
    for task in {run.settings_digest: run.task for run in runs}.values():
        warm_up(task.algorithm, task.instance, task.params)


def execute_runs(runs: Sequence[PlannedRun], workers: int, on_end: OnEnd) -> None:
    """Call `on_end` with each run's result or cause of failure, one call at a time.

    The calls come from other threads, so Ctrl-C cannot cut one short.
    """
    waiting, turn, stopping = deque(runs), Lock(), Event()

    def keep_busy(worker: Worker) -> None:
        # A second Ctrl-C can keep the caller from closing every worker.
        with closing(worker):
            while not stopping.is_set() and (run := _next_of(waiting)):
                outcome = worker.execute(run.task, run.timeout)
                if stopping.is_set() and isinstance(outcome, str):
                    return
                with turn:
                    on_end(run, outcome)

    crew = [Worker() for _ in range(min(workers, len(runs)))]
    with ThreadPoolExecutor(workers) as threads:
        try:
            futures = [threads.submit(keep_busy, worker) for worker in crew]
            wait(futures, return_when=FIRST_EXCEPTION)
        finally:
            stopping.set()
            for worker in crew:
                worker.close()
    for future in futures:
        future.result()


def _next_of(waiting: deque[PlannedRun]) -> PlannedRun | None:
    with suppress(IndexError):
        return waiting.popleft()
    return None
