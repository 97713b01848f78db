"""Evaluates 32 orders at once, one a lane."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopsched.engines.flowshop.line import Line
from shopsched.engines.flowshop.width import fits_narrow_lanes
from shopsched.model.instance import Instance
from shopsched.search.jit import Counts, Indices, inline
from shopsched.search.lanes import (
    COLUMNS,
    WIDTH,
    LaneRows,
    Lanes,
    load,
    maximum,
    new_lanes,
    packed,
    splat,
    splat_packed,
    store,
    transpose_rows,
    where,
)


class Batch(NamedTuple):
    """`front[stage]` is when each lane's stage is free; `times[stage]` each lane's next job."""

    packed_times: NDArray[np.uint32]
    padded_times: NDArray[Any]
    offsets: Counts
    front: LaneRows
    times: LaneRows


def new_batch(instance: Instance, line: Line) -> Batch:
    dtype = np.uint16 if fits_narrow_lanes(instance) else np.int32
    padded = np.pad(line.times, ((0, 0), (0, -line.stages % COLUMNS))).astype(dtype)
    return Batch(
        packed_times=packed(line.times.astype(np.int64), dtype),
        padded_times=padded.ravel(),
        offsets=np.zeros(WIDTH, np.int64),
        front=new_lanes(line.stages, dtype),
        times=new_lanes(padded.shape[1], dtype),
    )


@inline
def clear_front(batch: Batch) -> None:
    for stage in range(len(batch.front)):
        store(batch.front, stage, splat(batch.front, 0))


@inline
def choose_job(batch: Batch, lane: int, job: int) -> None:
    batch.offsets[lane] = job * len(batch.times)


@inline
def load_chosen_jobs(batch: Batch) -> None:
    """Fill `batch.times` with the job that `choose_job` gave each lane."""
    for column in range(0, len(batch.times), COLUMNS):
        transpose_rows(batch.padded_times, batch.offsets, column, batch.times)


@inline
def append_where(batch: Batch, job: int, mask: Lanes) -> None:
    """Append one job in the lanes of `mask`. The others get a job of no length: no change."""
    finish = splat(batch.front, 0)
    for stage in range(len(batch.front)):
        start = maximum(finish, load(batch.front, stage))
        finish = where(
            mask, start + splat_packed(batch.front, batch.packed_times[job, stage]), start
        )
        store(batch.front, stage, finish)


@inline
def evaluate_orders(batch: Batch, orders: Indices, makespans: Counts) -> None:
    """`makespans[k]` for each row `orders[k]`."""
    for first in range(0, len(orders), WIDTH):
        count = min(WIDTH, len(orders) - first)
        clear_front(batch)
        for at in range(orders.shape[1]):
            for lane in range(count):
                choose_job(batch, lane, orders[first + lane, at])
            load_chosen_jobs(batch)
            finish = splat(batch.front, 0)
            for stage in range(len(batch.front)):
                finish = maximum(finish, load(batch.front, stage)) + load(batch.times, stage)
                store(batch.front, stage, finish)
        for lane in range(count):
            makespans[first + lane] = batch.front[len(batch.front) - 1, lane]
