"""Dispatching by a rule: once, or back and forth in time.

Back and forth, an operation is urgent if it is short, and if the last passes, which ran the other
way, left much time behind it. Unlike the work remaining, that time includes the queues ahead.
From pass to pass, the jobs drift to where they fit.
"""

from typing import NamedTuple

import numpy as np

from shopsched.engines.jobshop.floor import Floor, dispatch, new_floor
from shopsched.engines.jobshop.shop import Options, Shop, Solution, finishes, reassignable
from shopsched.search.arrays import copy, new_state
from shopsched.search.jit import Counts, Reals, kernel, unsigned
from shopsched.search.meter import UNLIMITED
from shopsched.search.rng import Rng, new_rng, uniform

# A pass takes about as long as so many tabu steps, and counts as such against a budget.
STEPS_A_PASS = 25
# Places in `Passes.state`.
RECORD, IS_BACKWARD = range(2)


class Style(NamedTuple):
    """What a tick of time behind an operation and a tick of idling weigh, beside one of duration.

    `inertia` is the share of the time behind that stays from earlier passes in that direction.
    """

    urgency: float = 0.0
    idling: float = 0.0
    inertia: float = 0.0


_STYLE = Style(urgency=0.26, idling=3.7, inertia=0.2)
# With so many jobs a machine, there is always work at hand, and waiting for other work is a loss.
_CROWDED, _STYLE_IF_CROWDED = 8, Style(urgency=4.5, inertia=0.5)
# Each pass varies the weights by up to this share.
_JITTER = 0.3


class Passes(NamedTuple):
    """`behind` has a row for each direction."""

    shop: Shop
    options: Options
    floor: Floor
    style: Style
    behind: Reals
    best: Solution
    state: Counts
    rng: Rng


def dispatched(
    shop: Shop, options: Options, priority: Reals, is_active: bool = False
) -> tuple[Solution, int]:
    """A solution and its makespan. It is never cut short, as no good schedule comes much sooner."""
    floor = new_floor(shop, options, priority, is_active)
    passes = _new_passes(shop, options, floor, Style(), np.zeros((2, 0)), new_rng(0))
    take_passes(passes, 1)
    return passes.best, int(passes.state[RECORD])


def back_and_forth(start: Solution, options: Options, rng: Rng) -> Passes:
    """Ready for `take_passes`. The start itself is not counted as a solution."""
    shop, finish = start.shop, finishes(*start)[:-1].astype(np.float64)
    floor = new_floor(shop, options, np.zeros(shop.operations), is_active=False)
    style = _STYLE_IF_CROWDED if shop.jobs >= _CROWDED * shop.machines else _STYLE
    behind = np.array([finish.max() - finish + shop.duration[:-1], finish])
    passes = _new_passes(shop, options, floor, style, behind, rng)
    passes.state[IS_BACKWARD] = True
    return passes


def _new_passes(
    shop: Shop, options: Options, floor: Floor, style: Style, behind: Reals, rng: Rng
) -> Passes:
    best, state = Solution(reassignable(shop), floor.order.copy()), new_state()
    state[RECORD] = UNLIMITED
    return Passes(reassignable(shop), options, floor, style, behind, best, state, rng)


def best_pass(passes: Passes) -> tuple[Solution, int]:
    shop, order = passes.best
    return Solution(reassignable(shop), order.copy()), int(passes.state[RECORD])


@kernel
def take_passes(passes: Passes, count: int) -> None:
    shop, floor, style, state = passes.shop, passes.floor, passes.style, passes.state
    for _ in range(count):
        is_backward = state[IS_BACKWARD]
        behind, next_behind = passes.behind[is_backward], passes.behind[1 - is_backward]
        urgency = style.urgency * (1 + _JITTER * (2 * uniform(passes.rng) - 1))
        idling = style.idling * (1 + _JITTER * (2 * uniform(passes.rng) - 1))
        for operation in range(len(behind)):
            floor.priority[operation] = shop.duration[operation] - urgency * behind[operation]
        makespan = dispatch(shop, passes.options, floor, is_backward == 1, idling)
        for operation in range(len(behind)):
            news = floor.finish[operation] - next_behind[operation]
            next_behind[operation] += (1 - style.inertia) * news
        state[IS_BACKWARD] = 1 - is_backward
        if makespan < state[RECORD]:
            state[RECORD], last = makespan, shop.operations - 1
            for at in range(shop.operations):
                passes.best.order[at] = floor.order[unsigned(last - at if is_backward else at)]
            copy(shop.machine, passes.best.shop.machine)
            copy(shop.duration, passes.best.shop.duration)
