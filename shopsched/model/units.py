"""Users' times may have decimals; kernels count whole ticks, `scale` of them to a unit."""

import math
from collections.abc import Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shopsched.errors import InputError

Time = int | float
Integers = NDArray[np.int64]
Exact = int | Decimal

MAX_DECIMALS = 6
FINEST_SCALE: int = 10**MAX_DECIMALS
# Far above any real time, and low enough to count in the finest ticks without overflow.
LARGEST_VALUE = 10**12

_SCALES: list[int] = [10**decimals for decimals in range(MAX_DECIMALS + 1)]


def to_units(ticks: int, scale: int) -> Time:
    return ticks if scale == 1 else ticks / scale


def whole_ticks(time: Time, scale: int) -> int:
    """Rounded down."""
    return round(time * FINEST_SCALE) * scale // FINEST_SCALE


def finest_ticks(times: Any) -> Integers:
    """Whole numbers for any times, so that sums and comparisons are exact."""
    times = np.asarray(times)
    if times.dtype.kind != "f":
        return np.asarray(times * np.int64(FINEST_SCALE), np.int64)
    whole = np.floor(times)
    fraction = np.rint((times - whole) * FINEST_SCALE)
    return np.asarray(whole.astype(np.int64) * FINEST_SCALE + fraction.astype(np.int64))


def least_scale(numbers: Any) -> int:
    """The least power of ten that makes them all whole."""
    ticks = finest_ticks(numbers)
    return next(s for s in _SCALES if not (ticks % (FINEST_SCALE // s)).any())


def plain(number: float | Decimal) -> Time:
    """12 rather than 12.0, and 0.3 rather than 0.30000000000000004."""
    rounded = round(float(number), MAX_DECIMALS)
    return int(rounded) if rounded.is_integer() else rounded


def exact(value: object) -> Exact | None:
    """The decimal that a number stands for, without binary noise; None for anything else."""
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        return None
    if isinstance(value, Integral):
        return int(value)
    if not math.isfinite(value):
        return None
    number = value if isinstance(value, Decimal) else Decimal(f"{float(value):.15g}")
    return int(number) if number == int(number) else number


def decimals_of(number: Exact) -> int:
    return 0 if isinstance(number, int) else max(0, -int(number.normalize().as_tuple().exponent))


def in_ticks(durations: Sequence[Exact]) -> tuple[Sequence[Exact], int]:
    """Whole numbers, and the least power of ten that makes them so."""
    distinct = set(durations)
    decimals = max(map(decimals_of, distinct))
    if decimals > MAX_DECIMALS:
        raise InputError(f"a duration has more than {MAX_DECIMALS} decimals; round it")
    if decimals == 0:
        return durations, 1
    ticks = {duration: int(duration * 10**decimals) for duration in distinct}
    return [ticks[duration] for duration in durations], 10**decimals
