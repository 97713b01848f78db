"""Pass after pass of the beam, ever wider, learning how much weight idleness should get.

With too much weight a pass uses up all its slack and barely beats the incumbent; with too little
it runs into the incumbent and dies out. The best passes have the least weight that survives.
"""

from dataclasses import dataclass
from itertools import cycle

import numpy as np

from shopsched.engines.flowshop.beam.nodes import new_sides
from shopsched.engines.flowshop.beam.sweep import (
    HAS_DROPPED,
    HAS_ENDED,
    Sweep,
    found_order,
    new_sweep,
    sweep_turn,
    widest,
)
from shopsched.engines.flowshop.line import Line, schedule_from_order
from shopsched.engines.flowshop.width import fits_narrow_lanes
from shopsched.model.instance import Instance
from shopsched.search.jit import Indices
from shopsched.search.lanes import WIDTH
from shopsched.search.parameters import Parameters, parameter
from shopsched.search.run import Run

# The first weight, in mean processing times.
_FIRST_WEIGHT = 40
# While passes succeed, each gets this share of the last one's weight.
_LIGHTER = 0.55
# After a failure, the weights to try in turn, as multiples of the last one that succeeded.
_PROBES = (1, 0.5, 2, 0.25, 0.7, 0.12, 1.4, 0.35, 3)


@dataclass(frozen=True)
class BeamParams(Parameters):
    memory_mb: int = parameter(600, "Most memory for the beams of all threads together", least=1)
    growth: float = parameter(
        1.5, "Factor by which a failed pass widens the next", least=1.01, most=100
    )


@dataclass(eq=False)
class _Pass:
    sweep: Sweep
    started_at: float


class Campaign:
    """Runs a pass on each thread. `allowance` and `spent` are shares of the run's budget."""

    def __init__(
        self, instance: Instance, line: Line, params: BeamParams, run: Run, allowance: float = 1
    ) -> None:
        self._instance, self._params, self._run = instance, params, run
        self._allowance = allowance
        # Many threads end many passes at a time, so each one changes less.
        self._pace = min(1, 2 / run.threads)
        self.spent = 0.0
        self.found: Indices | None = None
        self._dtype = np.uint16 if fits_narrow_lanes(instance) else np.int32
        self._sides = new_sides(line, self._dtype)
        self._widest = widest(self._sides, self._dtype, params.memory_mb * 10**6 // run.threads)
        self._passes: list[_Pass] = []
        self._random = run.numpy_rng()
        self._width = float(WIDTH)
        self._cost_of_width = 0.0
        self._good_weight = self._next_weight = _FIRST_WEIGHT * float(line.times.mean())
        self._probes = cycle(_PROBES)

    def take_turn(self) -> bool:
        """False once the run is over. If the turn gave a new incumbent, `found` is its order."""
        run, began = self._run, self._run.progress
        while len(self._passes) < run.threads:
            self._passes.append(self._start())
        self.found, incumbent = None, run.best_value
        turns = [sweep_turn(self._sides, each.sweep, incumbent, run.meter) for each in self._passes]
        if not run.take_turns(turns):
            return False
        self.spent += run.progress - began
        for ended in [each for each in self._passes if each.sweep.state[HAS_ENDED]]:
            self._passes.remove(ended)
            self._settle(ended)
        return True

    def _start(self) -> _Pass:
        left = min(self._allowance - self.spent, 1 - self._run.progress)
        width = min(self._width, self._widest)
        if self._cost_of_width * width > max(left, 0):  # an unfinished pass is worth nothing
            width = max(min(WIDTH, width), 0.9 * left / self._cost_of_width)
        weight = self._next_weight * 2 ** self._random.uniform(-0.2, 0.2)
        self._next_weight *= _LIGHTER**self._pace
        nodes = int(width) // WIDTH * WIDTH or int(width)  # whole blocks, if memory allows one
        return _Pass(new_sweep(self._sides, self._dtype, nodes, weight), self.spent)

    def _settle(self, ended: _Pass) -> None:
        sweep, run = ended.sweep, self._run
        self._cost_of_width = (self.spent - ended.started_at) / sweep.width
        order = found_order(self._sides, sweep)
        if order is None and not sweep.state[HAS_DROPPED]:
            run.prove_optimal()
        makespan = None if order is None else schedule_from_order(self._instance, order).makespan
        if makespan is None or makespan >= run.best_value:
            self._width = min(self._width * self._params.growth**self._pace, self._widest)
            self._next_weight = self._good_weight * next(self._probes)
            return
        run.offer(makespan, schedule_from_order, self._instance, order)
        self._good_weight, self._probes = sweep.weight, cycle(_PROBES)
        self._next_weight = min(self._next_weight, sweep.weight * _LIGHTER)
        self.found = order
