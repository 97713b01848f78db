"""One run as an algorithm sees it: its budget, its random numbers and its best schedule."""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, Self

import numpy as np

from shopsched.model.fronts import Point
from shopsched.model.schedule import Schedule
from shopsched.model.units import Time
from shopsched.search.budget import Budget
from shopsched.search.jit import NEVER
from shopsched.search.meter import UNLIMITED, Meter
from shopsched.search.rng import Rng, new_rng

# So many iterations in a row without an evaluation show that a search has come to a standstill.
_MOST_IDLE_ITERATIONS = 1000


class Turn(NamedTuple):
    """`work(steps)` takes from one up to that many steps, and returns how many."""

    work: Callable[[int], int]
    steps: int


class _Moment(NamedTuple):
    seconds: float
    iterations: int
    evaluations: int
    makespan: Time


class Improvement(_Moment):
    """A row of a run's trace. It unpacks to four numbers, and has the objective's `value` too."""

    COLUMNS = (*_Moment._fields, "value")
    value: Time

    def valued(self, value: Time) -> Self:
        self.value = value
        return self


class Score(NamedTuple):
    """A schedule's objective, the one that breaks its ties, and its makespan."""

    value: int
    tie: int
    makespan: int


class Run:
    def __init__(
        self,
        budget: Budget,
        target: int | None,
        seed: int,
        threads: int,
        starts: Sequence[Schedule] = (),
        tie_target: int = UNLIMITED,
    ) -> None:
        """`target` ends the run once the objective that breaks ties is at `tie_target` too."""
        self._target = Score(-UNLIMITED if target is None else target, tie_target, 0)
        self.budget = budget
        self.starts = starts
        self.initial = starts[0] if starts else None
        self.threads = threads
        self.rng = new_rng(seed)
        self.meter = Meter(
            stop=np.zeros(1, np.int64),
            turn_over=np.zeros(1, np.int64),
            evaluations=np.zeros(1, np.int64),
            max_evaluations=budget.max_evaluations or UNLIMITED,
            target=-1 if target is None else min(target, NEVER - 1),
        )
        self.iterations = 0
        self.best = Score(UNLIMITED, UNLIMITED, UNLIMITED)
        self.proven_bound: int | None = None
        self.trace: list[Improvement] = []
        self.stop_reason: str | None = None
        self.build_front: Callable[[], Sequence[Point]] | None = None
        # A list here collects what an algorithm notes of its own state, for a paper's plots.
        self.journal: list[tuple[float, ...]] | None = None
        self.seed = seed
        self._build_best: Callable[[], Schedule] | None = None
        self._pool = ThreadPoolExecutor(threads)
        self._started = time.perf_counter()
        self._ended: float | None = None
        self._evaluations_seen = self._idle_iterations = 0

    @property
    def seconds(self) -> float:
        return (self._ended or time.perf_counter()) - self._started

    @property
    def best_value(self) -> int:
        return self.best.value

    @property
    def evaluations(self) -> int:
        return int(self.meter.evaluations[0])

    def thread_rng(self, thread: int) -> Rng:
        return new_rng(self.seed, stream=thread + 1)

    def numpy_rng(self) -> np.random.Generator:
        """For decisions made in Python."""
        return np.random.default_rng(self.seed)

    def offer(self, score: Score | Time, build: Callable[..., Schedule], *solution: object) -> None:
        """Keep `build(*solution)` if it is the best so far. Arrays are copied, built later.

        Where the makespan is the only objective, it is score enough.
        """
        score = score if isinstance(score, Score) else Score(int(score), 0, int(score))
        if score[:2] < self.best[:2]:
            kept = [part.copy() if isinstance(part, np.ndarray) else part for part in solution]
            self._build_best, self.best = lambda: build(*kept), score
            row = Improvement(self.seconds, self.iterations, self.evaluations, score.makespan)
            self.trace.append(row.valued(score.value))

    def note(self, state: tuple[float, ...]) -> None:
        if self.journal is not None:
            self.journal.append(state)

    def best_schedule(self) -> Schedule | None:
        return self._build_best() if self._build_best else None

    def stop(self, reason: str) -> None:
        """End the run, from any thread. The first reason stands."""
        self.stop_reason = self.stop_reason or reason
        self.meter.stop[0] = 1

    def is_over(self) -> bool:
        """Whether to stop even in the middle of an iteration."""
        if self.best[:2] <= self._target[:2]:
            self.stop("target")
        elif self.evaluations >= self.meter.max_evaluations:
            self.stop("max_evaluations")
        return self.stop_reason is not None

    def next_iteration(self) -> bool:
        """Count the start of an iteration, if the budget allows one."""
        if self.budget.max_evaluations and not self.budget.iterations:
            self._stop_at_standstill()
        if not self.iterations_left():
            return False
        self.iterations += 1
        return True

    def _stop_at_standstill(self) -> None:
        """A search that evaluates nothing would never reach its evaluation limit."""
        is_idle = self.evaluations == self._evaluations_seen
        self._evaluations_seen = self.evaluations
        self._idle_iterations = self._idle_iterations + 1 if is_idle else 0
        if self._idle_iterations >= _MOST_IDLE_ITERATIONS:
            self.stop("completed")

    def iterations_left(self) -> int:
        left = (self.budget.iterations or UNLIMITED) - self.iterations
        if not self.is_over() and left <= 0:
            self.stop("iterations")
        return 0 if self.stop_reason else left

    @property
    def is_repeatable(self) -> bool:
        """Whether a count limits the run. The clock may then end it, but not influence it."""
        return bool(self.budget.iterations or self.budget.max_evaluations)

    @property
    def progress(self) -> float:
        """The share of the budget that is spent."""
        if not self.is_repeatable:
            return self.seconds / (self.budget.time_limit or math.inf)
        by_iterations = self.iterations / (self.budget.iterations or math.inf)
        return max(by_iterations, self.evaluations / (self.budget.max_evaluations or math.inf))

    def take_turns(self, turns: Sequence[Turn]) -> bool:
        """Let each thread take some steps, a step being one iteration and one evaluation.

        Threads meet between such turns, which makes a run repeatable. Under a time limit alone,
        the first to finish ends the turn for all. False if the run is over and has a schedule.
        """
        left = min(self.iterations_left(), self.meter.max_evaluations - self.evaluations)
        left = max(left, 0 if self.trace else 1)
        wanted = sum(turn.steps for turn in turns)
        granted = []
        for work, steps in turns:
            share = min(steps, -(-left * steps // wanted))
            left, wanted = left - share, wanted - steps
            granted += [Turn(work, share)] * (share > 0)
        if not granted:
            return False
        self.meter.turn_over[0] = 0
        others = [self._pool.submit(self._take, turn) for turn in granted[1:]]
        self.count_steps(self._take(granted[0]) + sum(other.result() for other in others))
        return True

    def count_steps(self, steps: int) -> None:
        self.iterations += steps
        self.meter.evaluations[0] += steps

    def _take(self, turn: Turn) -> int:
        steps = turn.work(turn.steps)
        if not self.is_repeatable:
            self.meter.turn_over[0] = 1
        return steps

    def prove_optimal(self) -> None:
        """Declare that a complete search found nothing better than the best schedule."""
        self.proven_bound = self.best_value
        self.stop("completed")

    def finish(self) -> None:
        """Stop the clock. A search that ended of its own accord has `completed`."""
        self.is_over()
        self.stop("completed")
        self._ended = time.perf_counter()
        self._pool.shutdown()


class Stage(Run):
    """A first part of a run, in which another algorithm works with a share of the budget."""

    def __init__(self, run: Run, budget: Budget) -> None:
        super().__init__(budget, None, run.seed, run.threads)
        self._run = run
        self.meter = self.meter._replace(stop=run.meter.stop)

    def offer(self, score: Score | Time, build: Callable[..., Schedule], *solution: object) -> None:
        super().offer(score, build, *solution)
        self._run.offer(score, build, *solution)

    def stop(self, reason: str) -> None:
        self.stop_reason = self.stop_reason or reason

    def is_over(self) -> bool:
        if self._run.is_over() or self.seconds >= (self.budget.time_limit or math.inf):
            self.stop("time_limit")
        return super().is_over()

    def finish(self) -> None:
        super().finish()
        self._run.count_steps(self.iterations)
