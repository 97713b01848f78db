"""The rates that the population's state regulates (§2.2)."""

from typing import NamedTuple

from shopsched.papers.ihccm.params import Params
from shopsched.search.jit import Counts

_HEADROOM = 50


class Rates(NamedTuple):
    crossover: float
    mutation: float
    selection: float


class Gland:
    """Remembers Umax, the makespan from which the improved concentration is measured."""

    def __init__(self, params: Params, makespans: Counts) -> None:
        self._params = params
        self.ceiling = int(makespans.max()) + _HEADROOM

    def rates(self, makespans: Counts) -> Rates:
        """Equations 12 to 14."""
        params, level = self._params, self._hill_level(makespans)
        return Rates(
            crossover=1 - params.crossover_base * (1 + params.crossover_gain * level),
            mutation=params.mutation_base * (1 + params.mutation_gain * level),
            selection=1 - params.selection_base * (1 + params.selection_gain * level),
        )

    def _hill_level(self, makespans: Counts) -> float:
        """From 0 for a scattered population to 1 for a uniform one."""
        is_improved = self._params.concentration == "improved"
        fitness = self.ceiling - makespans if is_improved else 1 / makespans.clip(1)
        mean, spread = float(fitness.mean()), float(fitness.max() - fitness.min())
        if is_improved:
            # The paper raises f_min by half the mean; past f_max that would leave Hill's range.
            spread = max(spread - mean / 2, 0)
            if fitness.min() <= 0:
                self.ceiling = int(makespans.max()) + _HEADROOM
        return float(1 / (1 + (spread / mean) ** self._params.hill)) if mean > 0 else 0.0
