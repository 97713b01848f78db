"""When a run ends."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral, Real

from shopsched.errors import InputError, quote
from shopsched.model.instance import Instance

_LARGEST_COUNT = 10**18


@dataclass(frozen=True)
class Budget:
    """The first limit reached ends the run."""

    time_limit: float | None = None
    iterations: int | None = None
    max_evaluations: int | None = None

    def __post_init__(self) -> None:
        if (seconds := self.time_limit) is not None:
            is_number = isinstance(seconds, Real) and not isinstance(seconds, bool)
            if not (is_number and 0 < seconds < math.inf):
                raise InputError(f"the time limit must be above 0 seconds, not {quote(seconds)}")
            object.__setattr__(self, "time_limit", float(seconds))
        for name in ("iterations", "max_evaluations"):
            if (count := getattr(self, name)) is not None:
                object.__setattr__(self, name, checked_count(count, name, at_least=1))

    @property
    def least_count(self) -> int:
        """Of the limits on iterations and evaluations; 0 if there is none."""
        return min(filter(None, (self.iterations, self.max_evaluations)), default=0)

    def __bool__(self) -> bool:
        return self != Budget()

    def __str__(self) -> str:
        limits = {"{:g} s": self.time_limit, "{:,} iterations": self.iterations}
        limits["{:,} evaluations"] = self.max_evaluations
        return " or ".join(form.format(limit) for form, limit in limits.items() if limit)


@dataclass(frozen=True)
class SizedBudget:
    """A default budget that depends on the instance."""

    rule: Callable[[Instance], Budget]
    description: str

    def __str__(self) -> str:
        return self.description


def checked_count(value: object, name: str, *, at_least: int, at_most: int = _LARGEST_COUNT) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < at_least:
        raise InputError(f"{name} must be a whole number from {at_least}, not {quote(value)}")
    if int(value) > at_most:
        raise InputError(f"{name} must be at most {at_most:,}")
    return int(value)
