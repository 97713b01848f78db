"""Pass after pass of the beam, ever wider, learning how much weight idleness should get.

With too much weight a pass uses up all its slack and barely beats the incumbent; with too little
it runs into the incumbent and dies out. The best passes have the least weight that survives.
Where a tree has several guides, passes also try the neighbours of the last one that succeeded.
"""

from dataclasses import dataclass
from itertools import cycle
from typing import NamedTuple

from shopsched.engines.flowshop.beam.sweep import (
    DEPTH,
    HAS_DROPPED,
    HAS_ENDED,
    Sweep,
    found_order,
    new_sweep,
    sweep_turn,
    widest,
)
from shopsched.engines.flowshop.incumbent import Incumbent
from shopsched.engines.flowshop.kit import Kit
from shopsched.engines.flowshop.line import times_of
from shopsched.model.instance import Instance
from shopsched.search.lanes import WIDTH
from shopsched.search.parameters import Parameters, parameter
from shopsched.search.run import Run

# With more jobs than this, even a first pass may not fit. That is judged after this much budget.
_MANY_JOBS, _TRIAL_SHARE = 1000, 0.03


class _Steering(NamedTuple):
    """While passes succeed, each gets `lighter` times the last one's weight.

    After a failure, `probes` are tried in turn, as multiples of the last weight that succeeded.
    """

    first_weight: float
    lighter: float
    probes: tuple[float, ...]


def _steering_for(instance: Instance) -> _Steering:
    if not instance.is_classic:  # the forward guide comes scaled to the shop
        return _Steering(1, 1, (1, 0.7, 1.4, 1, 0.5, 2))
    probes = (1, 0.5, 2, 0.25, 0.7, 0.12, 1.4, 0.35, 3)
    return _Steering(40 * float(times_of(instance).mean()), 0.55, probes)


@dataclass(frozen=True)
class BeamParams(Parameters):
    memory_mb: int = parameter(600, "Most memory for the beams of all threads together", least=1)
    growth: float = parameter(
        1.5, "Factor by which a failed pass widens the next", least=1.01, most=100
    )


@dataclass(eq=False)
class _Pass:
    tree: int
    sweep: Sweep
    started_at: float


class Campaign:
    """Runs a pass on each thread. `allowance` and `spent` are shares of the run's budget."""

    def __init__(
        self, kit: Kit, incumbent: Incumbent, params: BeamParams, run: Run, allowance: float = 1
    ) -> None:
        self._incumbent, self._params, self._run = incumbent, params, run
        self._allowance = allowance
        # Many threads end many passes at a time, so each one changes less.
        self._pace = min(1, 2 / run.threads)
        self.spent = 0.0
        self.has_improved = False
        self._trees, self._dtype = kit.new_trees(incumbent.order)
        self._good_tree, self._tree_probes = 0, cycle((0, 1, 0, -1))
        self._widest = widest(self._trees[0], self._dtype, params.memory_mb * 10**6 // run.threads)
        self._passes: list[_Pass] = []
        self._random = run.numpy_rng()
        self._width = float(WIDTH)
        self._cost_of_width = 0.0
        self._steering = _steering_for(kit.instance)
        self._good_weight = self._next_weight = self._steering.first_weight
        self._probes = cycle(self._steering.probes)

    @property
    def is_in_vain(self) -> bool:
        """Whether the first passes, at their rate so far, will not end within the allowance."""
        jobs = self._trees[0].jobs
        if jobs <= _MANY_JOBS or self._cost_of_width or self.spent < _TRIAL_SHARE:
            return False
        # A level takes time in proportion to the jobs that are left.
        depth = max((int(each.sweep.state[DEPTH]) for each in self._passes), default=jobs)
        return bool(self.spent > self._allowance * (1 - (1 - depth / jobs) ** 2))

    def take_turn(self) -> bool:
        """False once the run is over. `has_improved` tells whether the turn beat the incumbent."""
        run, began = self._run, self._run.progress
        while len(self._passes) < run.threads:
            self._passes.append(self._start())
        self.has_improved, incumbent = False, self._incumbent.cost
        turns = [
            sweep_turn(self._trees[each.tree], each.sweep, incumbent, run.meter)
            for each in self._passes
        ]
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
        self._next_weight *= self._steering.lighter**self._pace
        nodes = int(width) // WIDTH * WIDTH or int(width)  # whole blocks, if memory allows one
        tree = min(max(self._good_tree + next(self._tree_probes), 0), len(self._trees) - 1)
        return _Pass(tree, new_sweep(self._trees[tree], self._dtype, nodes, weight), self.spent)

    def _settle(self, ended: _Pass) -> None:
        sweep, run = ended.sweep, self._run
        self._cost_of_width = (self.spent - ended.started_at) / sweep.width
        order = found_order(self._trees[ended.tree], sweep)
        if order is None and not sweep.state[HAS_DROPPED]:
            run.prove_optimal()
        if order is None or not self._incumbent.offer(order):
            self._width = min(self._width * self._params.growth**self._pace, self._widest)
            self._next_weight = self._good_weight * next(self._probes)
            return
        self._good_weight, self._probes = sweep.weight, cycle(self._steering.probes)
        self._next_weight = min(self._next_weight, sweep.weight * self._steering.lighter)
        self._good_tree, self.has_improved = ended.tree, True
