"""The part of a run's budget that kernels watch: the stop flag, evaluations and the target."""

from typing import Any, NamedTuple

from numba import types
from numba.extending import intrinsic

from shopsched.search.jit import Counts, inline

UNLIMITED = 2**62


class Meter(NamedTuple):
    stop: Counts
    turn_over: Counts
    evaluations: Counts
    max_evaluations: int
    target: int


@intrinsic  # type: ignore[untyped-decorator]
def _read_afresh(_typing_context: Any, array: Any) -> Any:
    """`array[0]`, in a way that the optimiser may not lift out of a loop."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        return builder.load_atomic(data, "monotonic", 8)

    return types.int64(array), generate


@inline
def is_stopped(meter: Meter) -> bool:
    """Whether the clock or the user has ended the run."""
    return bool(_read_afresh(meter.stop))


@inline
def should_pause(meter: Meter) -> bool:
    """For kernels that work in turns: whether the run or the turn is over."""
    return bool(_read_afresh(meter.stop) | _read_afresh(meter.turn_over))


@inline
def is_spent(meter: Meter) -> bool:
    return bool(meter.evaluations[0] >= meter.max_evaluations or is_stopped(meter))


@inline
def spend_evaluation(meter: Meter) -> bool:
    """Count one evaluation if the budget allows it. The first is always allowed."""
    if meter.evaluations[0] > 0 and is_spent(meter):
        return False
    meter.evaluations[0] += 1
    return True
