"""Partial schedules, stored in blocks of 32 so that each is a lane.

A node has two sides: its prefix, and its suffix as the prefix of the mirrored shop. For each side
and stage, in that side's own order of stages, it holds when the stage is free and how long it has
stood idle. Then come the jobs not yet placed, as bits.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopsched.engines.flowshop.beam.tree import (
    JOBS_PER_WORD,
    decode_child,
    job_bit,
    write_child,
    write_root,
)
from shopsched.engines.flowshop.line import Line
from shopsched.search.jit import Times, inline, unsigned
from shopsched.search.lanes import WIDTH, LaneRows, packed


class Sides(NamedTuple):
    """The times by side, job and stage in the forms that kernels need, and each stage's total."""

    jobs: int
    stages: int
    block_rows: int
    times: Times
    packed_times: NDArray[np.uint32]
    real_times: NDArray[np.float32]
    load: Times


def new_sides(line: Line, dtype: type) -> Sides:
    times = np.stack((line.times, line.times[:, ::-1]))
    return Sides(
        jobs=line.jobs,
        stages=line.stages,
        block_rows=4 * line.stages + -(-line.jobs // JOBS_PER_WORD),
        times=times,
        packed_times=packed(times.astype(np.int64), dtype),
        real_times=times.astype(np.float32),
        load=times.sum(axis=1, dtype=np.int32),
    )


@inline
def free_row(sides: Sides, side: int) -> int:
    return side * sides.stages


@inline
def idle_row(sides: Sides, side: int) -> int:
    return (2 + side) * sides.stages


@inline
def open_row(sides: Sides, job: int) -> int:
    return 4 * sides.stages + job // JOBS_PER_WORD


@write_root.register(Sides)
def _write_root(sides: Sides, block: LaneRows) -> None:
    for row in range(sides.block_rows):
        block[row, 0] = 0
    for job in range(sides.jobs):
        block[open_row(sides, job), 0] |= job_bit(job)


@write_child.register(Sides)
def _write_child(sides: Sides, parents: LaneRows, code: int, block: LaneRows, lane: int) -> None:
    parent, job, side = decode_child(sides.jobs, code)
    source = parents[parent // WIDTH * sides.block_rows :]
    source_lane, lane = unsigned(parent % WIDTH), unsigned(lane)
    for row in range(sides.block_rows):
        block[row, lane] = source[row, source_lane]
    block[open_row(sides, job), lane] ^= job_bit(job)
    free, idle = block[free_row(sides, side) :], block[idle_row(sides, side) :]
    times, finish = sides.times[side, job], 0
    for stage in range(sides.stages):
        start = max(finish, free[stage, lane])
        idle[stage, lane] += start - free[stage, lane]
        free[stage, lane] = finish = start + times[stage]
