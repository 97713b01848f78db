"""Pass after pass of the beam, ever wider, learning how much weight idleness should get.

With too much weight a pass uses up all its slack and barely beats the incumbent; with too little
it runs into the incumbent and dies out. The best passes have the least weight that survives.
"""

from dataclasses import dataclass
from itertools import cycle

import numpy as np

from shopsched.flowshop.beam.nodes import new_sides
from shopsched.flowshop.beam.sweep import (
    HAS_DROPPED,
    HAS_ENDED,
    Sweep,
    found_order,
    new_sweep,
    sweep_turn,
    widest,
)
from shopsched.flowshop.line import Line, schedule_from_order
from shopsched.flowshop.width import fits_narrow_lanes
from shopsched.model.instance import Instance
from shopsched.search.jit import Indices
from shopsched.search.lanes import WIDTH
from shopsched.search.parameters import Parameters, parameter
from shopsched.search.run import Run, Turn

# The first weight, in mean processing times.
_FIRST_WEIGHT = 40
# After a failure, the weights to try in turn, as multiples of the last one that succeeded.
_PROBES = (1, 0.5, 2, 0.25, 0.7, 0.12, 1.4, 0.35, 3)


@dataclass(frozen=True)
class BeamParams(Parameters):
    memory_mb: int = parameter(600, "Most memory for the beams of all threads together", least=1)
    growth: float = parameter(1.5, "Factor by which a failed pass widens the next", least=1.01, most=100)
    gs: float = parameter(1.1, "x")
    down: float = parameter(0.6, "x")


@dataclass
class _Pass:
    sweep: Sweep
    started_at: float


class Campaign:
    """Hands out turns of its passes, one pass a thread."""

    def __init__(self, instance: Instance, line: Line, params: BeamParams, run: Run) -> None:
        self._instance, self._params, self._run = instance, params, run
        self._dtype = np.uint16 if fits_narrow_lanes(instance) else np.int32
        self._sides = new_sides(line, self._dtype)
        self._widest = widest(self._sides, self._dtype, params.memory_mb * 10**6 // run.threads)
        self._passes: dict[int, _Pass] = {}
        self._random = np.random.default_rng(int(run.rng[0]))
        self._width = float(WIDTH)
        self._cost_of_width = 0.0
        self._good_weight = self._next_weight = _FIRST_WEIGHT * float(line.times.mean())
        self._probes = cycle(_PROBES)

    def turn(self, thread: int) -> Turn:
        if thread not in self._passes:
            self._passes[thread] = self._start()
        sweep = self._passes[thread].sweep
        return sweep_turn(self._sides, sweep, self._run.best_makespan, self._run.meter)

    def collect(self) -> Indices | None:
        """Settle the passes that have ended. Returns the order of a new incumbent."""
        incumbent = None
        for thread in [k for k, each in self._passes.items() if each.sweep.state[HAS_ENDED]]:
            order = self._settle(self._passes.pop(thread))
            incumbent = incumbent if order is None else order
        return incumbent

    def _start(self) -> _Pass:
        width, now = min(self._width, self._widest), self._run.progress
        if self._cost_of_width * width > 1 - now:  # a pass that cannot finish is worth nothing
            width = max(min(WIDTH, width), 0.9 * (1 - now) / self._cost_of_width)
        weight = self._next_weight * 2 ** self._random.uniform(-0.2, 0.2)
        self._next_weight *= self._params.down
        whole_blocks = int(width) // WIDTH * WIDTH
        return _Pass(new_sweep(self._sides, self._dtype, whole_blocks or int(width), weight), now)

    def _settle(self, ended: _Pass) -> Indices | None:
        sweep, run = ended.sweep, self._run
        self._cost_of_width = (run.progress - ended.started_at) / sweep.width
        order = found_order(self._sides, sweep)
        if order is None and not sweep.state[HAS_DROPPED]:
            run.prove_optimal()
        makespan = None if order is None else schedule_from_order(self._instance, order).makespan
        import os
        if os.environ.get("DBG"): print(f"{run.seconds:.2f} w={sweep.width} c={sweep.weight:.0f} d={sweep.state[0]} {makespan} {run.best_makespan}")
        if makespan is None or makespan >= run.best_makespan:
            self._width = min(self._width * self._params.growth, self._widest)
            self._next_weight = self._good_weight * next(self._probes)
            return None
        run.offer(makespan, schedule_from_order, self._instance, order)
        self._width *= self._params.gs
        self._good_weight, self._probes = sweep.weight, cycle(_PROBES)
        self._next_weight = min(self._next_weight, sweep.weight * self._params.down)
        return order
