"""A start for a large shop, where building whole schedules gains more than single moves do."""

from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain

from shopsched.engines.jobshop.passes import STEPS_A_PASS, back_and_forth, best_pass, take_passes
from shopsched.engines.jobshop.shop import Options, Solution, finishes, new_shop
from shopsched.engines.jobshop.squeezing import squeezed
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm
from shopsched.search.parameters import Parameters
from shopsched.search.rng import Rng
from shopsched.search.run import Run, Turn

Offer = Callable[[Solution, int], None]
# Solutions and their makespans, each for a lot of passes or of rounds, which cost about the same.
_Builder = Iterator[tuple[Solution, int]]

# Of the budget. Passes do little for the choice of machines, which the windows then mend.
_SHARE, _FLEXIBLE_SHARE = 0.6, 0.15
_OPERATIONS_A_LOT, _LARGEST_LOT = 300_000, 30
# Squeezing is begun only if the budget has room for so many rounds.
_LEAST_ROUNDS = 150
_LEAST_LOTS, _LITTLE = 12, 0.99


def best_built(start: Solution, options: Options, steps: float, offer: Offer, run: Run) -> Solution:
    """The best of `start` and of what can be built with a share of the budget's `steps`."""
    best = start, int(finishes(*start).max())
    offer(*best)
    share = _FLEXIBLE_SHARE if options.is_flexible else _SHARE
    affordable = int(share * steps / STEPS_A_PASS)
    lot = max(min(_OPERATIONS_A_LOT // start.shop.operations, _LARGEST_LOT, affordable // 4), 1)
    builders = deque(
        _passes(start, options, lot, run.thread_rng(k), run) for k in range(run.threads)
    )
    if affordable >= _LEAST_ROUNDS and not options.is_flexible:
        then = builders.pop() if run.threads > 1 else ()
        builders.append(chain(squeezed(start.shop, lot), then))
    built: dict[_Builder, tuple[Solution, int] | None] = {}

    def build(builder: _Builder, steps: int) -> int:
        built[builder] = next(builder, None)
        return steps

    while builders and run.progress < share:
        chosen = [builders.popleft() for _ in range(min(run.threads, len(builders)))]
        if not run.take_turns([Turn(partial(build, each), lot * STEPS_A_PASS) for each in chosen]):
            break
        for builder in chosen:
            if found := built.pop(builder, None):
                builders.append(builder)
                best = found if found[1] < best[1] else best
        offer(*best)
    return best[0]


def _passes(start: Solution, options: Options, lot: int, rng: Rng, run: Run) -> _Builder:
    """The best so far, until it has stood for long, or has taken its time and gains little."""
    passes, records = back_and_forth(start, options, rng), []
    while True:
        take_passes(passes, lot)
        yield (found := best_pass(passes))
        records.append(found[1])
        has_stood = len(records) >= _LEAST_LOTS and records[len(records) // 3] == found[1]
        gains_little = found[1] > _LITTLE * records[(len(records) - 1) // 2]
        if has_stood or (gains_little and run.progress > _SHARE / 2):
            return


def _rehearse(instance: Instance, _params: Parameters, _run: Run) -> None:
    next(squeezed(new_shop(instance), 1))


# Stands for the kernel that only large shops need, so that it is compiled before the clock starts.
SQUEEZING = Algorithm("squeezing", "", "", ("jsp",), Parameters, _rehearse)
