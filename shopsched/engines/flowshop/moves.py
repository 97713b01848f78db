"""What NEH and iterated greedy ask of a shop. Each kind of shop registers its own answers."""

from typing import Any

from shopsched.engines.flowshop.costs import Cost
from shopsched.search.jit import Indices, by_type
from shopsched.search.meter import Meter
from shopsched.search.rng import Rng


@by_type
def cost_of(pricer: Any, order: Indices) -> Cost:
    """The order may lack some jobs."""
    raise NotImplementedError


@by_type
def best_position(pricer: Any, order: Indices, job: int) -> tuple[Cost, int]:
    """The least cost with `job` put into `order`, and the first position that gives it."""
    raise NotImplementedError


@by_type
def descend(work: Any, order: Indices, cost: Cost, rng: Rng, meter: Meter) -> Cost:
    """Reinsert jobs until a whole round brings no gain, also taking moves that tie."""
    raise NotImplementedError
