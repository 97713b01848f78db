"""Chooses the kernels that suit a shop's objective and features."""

from dataclasses import replace
from functools import cache, cached_property
from typing import Any, Protocol

import numpy as np

from shopsched.engines.flowshop.batch import new_batch
from shopsched.engines.flowshop.beam import expansion  # noqa: F401  (registers its kernels)
from shopsched.engines.flowshop.beam.nodes import new_sides
from shopsched.engines.flowshop.beam.tree import Tree
from shopsched.engines.flowshop.general.changeover_moves import (
    Groups,
    new_changeover_moves,
    new_groups,
)
from shopsched.engines.flowshop.general.forward import new_forward
from shopsched.engines.flowshop.general.guide import LOOK_AHEADS, new_guide
from shopsched.engines.flowshop.general.positions import new_positions
from shopsched.engines.flowshop.general.shop import new_goal, new_shop
from shopsched.engines.flowshop.line import (
    Taillard,
    new_line,
    new_tables,
    schedule_from_order,
    times_of,
)
from shopsched.engines.flowshop.reinsertion import new_reinsertion
from shopsched.engines.flowshop.width import (
    LONGEST_MEDIUM,
    LONGEST_NARROW,
    MEDIUM,
    NARROW,
    WIDE,
    Widths,
    fits_narrow_lanes,
    widths_for,
    with_same_lanes,
)
from shopsched.model.instance import Instance
from shopsched.model.objectives import MAKESPAN, OBJECTIVES
from shopsched.model.ticks import in_ticks
from shopsched.search.jit import Indices

# Of positions for a removed job. The search cannot be stopped while they are priced.
_MOST_BLOCKS = 32


class Kit(Protocol):
    """Each thread needs a pricer and a descent of its own, while trees are only read."""

    instance: Instance

    def new_pricer(self) -> Any:
        """For `cost_of` and `best_position`, in time about linear in the operations."""

    def new_builder(self, reach: int, /) -> Any:
        """For `best_position` in one growing order. It tries at least the last `reach`."""

    def new_descent(self) -> Any:
        """For `descend`."""

    def new_trees(self, order: Indices, /) -> tuple[list[Tree], type]:
        """One tree under each of its guides, and the type of its nodes. `order` is a fair one."""


def kit_for(instance: Instance) -> Kit:
    return _Classic(instance) if instance.is_classic else _General(instance)


class _Classic:
    def __init__(self, instance: Instance) -> None:
        self.instance, self._line = instance, new_line(instance)

    def new_pricer(self) -> Any:
        return Taillard(self._line, new_tables(self._line))

    def new_builder(self, _reach: int, /) -> Any:
        return self.new_pricer()

    def new_descent(self) -> Any:
        return new_reinsertion(self._line, new_batch(self.instance, self._line))

    def new_trees(self, _order: Indices, /) -> tuple[list[Tree], type]:
        dtype = np.uint16 if fits_narrow_lanes(self.instance) else np.int32
        return [new_sides(self._line, dtype)], dtype


class _General:
    def __init__(self, instance: Instance) -> None:
        time_type, self._cost_type = widths_for(instance)
        self.instance, self._shop = instance, new_shop(instance, time_type)
        self._goal = new_goal(instance, self._cost_type)

    def new_pricer(self) -> Any:
        return new_positions(self._shop, self._goal, _MOST_BLOCKS, self.instance.jobs + 1)

    def new_builder(self, reach: int) -> Any:
        return new_positions(self._shop, self._goal, self.instance.jobs, reach)

    def new_descent(self) -> Any:
        if _has_only_changeovers(self.instance):
            return new_changeover_moves(self._shop, self._groups)
        return self.new_pricer()

    def new_trees(self, order: Indices) -> tuple[list[Tree], type]:
        shop, times = self._shop.as_type(self._cost_type), times_of(self.instance)
        ends = schedule_from_order(self.instance, order).end.reshape(shop.jobs, -1)[order, -1]
        guides = (new_guide(self._goal.value, times, ends, each) for each in LOOK_AHEADS)
        return [new_forward(shop, self._goal, guide) for guide in guides], self._cost_type

    @cached_property
    def _groups(self) -> Groups:
        return new_groups(self._shop)


def _has_only_changeovers(instance: Instance) -> bool:
    return instance.objective == MAKESPAN and instance.features() == ("changeovers",)


def _stand_in(instance: Instance) -> Instance | None:
    if instance.is_classic:
        return with_same_lanes(instance)
    return _tiny_shop(widths_for(in_ticks(instance)), _has_only_changeovers(instance))


@cache
def _tiny_shop(widths: Widths, only_changeovers: bool) -> Instance:
    """One long changeover sets the width of its lanes."""
    changeover = {NARROW: 1, MEDIUM: LONGEST_NARROW, WIDE: LONGEST_MEDIUM}[widths]
    shop = Instance.from_jobs(
        ([(0, 1 + job % 3), (1, 5 - job)] for job in range(5)),
        changeovers=[(None, "0", "1", changeover)],
    )
    return replace(shop, problem="pfsp", objective=MAKESPAN if only_changeovers else "flow-time")


# What an `Algorithm` that works through a kit declares.
ABILITIES: dict[str, Any] = {
    "problems": ("pfsp",),
    "features": ("releases", "changeovers"),
    "objectives": tuple(OBJECTIVES),
    "stand_in": _stand_in,
}
