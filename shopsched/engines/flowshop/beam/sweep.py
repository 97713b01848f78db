"""One pass of the beam at a fixed width, which can be paused and taken up again."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from shopsched.engines.flowshop.beam.shortlist import (
    COUNT,
    Shortlist,
    clear,
    has_dropped,
    new_shortlist,
    trim,
)
from shopsched.engines.flowshop.beam.tree import (
    Tree,
    decode_child,
    expand,
    new_workspace,
    write_child,
    write_root,
)
from shopsched.engines.flowshop.costs import Cost
from shopsched.search.arrays import new_state
from shopsched.search.jit import Counts, Indices, inline, kernel, signed
from shopsched.search.lanes import WIDTH, LaneRows, new_lanes
from shopsched.search.meter import Meter, should_pause
from shopsched.search.run import Turn

# Places in `Sweep.state`.
DEPTH, NODES, NEXT_NODE, HAS_DROPPED, HAS_ENDED = range(5)

_CELLS_PER_TURN = 4_000_000


class Sweep(NamedTuple):
    """`history[depth, node]` is the code of the child that the node is, one level further down."""

    width: int
    weight: float
    levels: tuple[LaneRows, LaneRows]
    history: Indices
    shortlist: Shortlist
    work: Any
    state: Counts


def new_sweep(tree: Tree, dtype: type, width: int, weight: float) -> Sweep:
    rows = -(-width // WIDTH) * tree.block_rows
    state = new_state()
    state[NODES] = 1
    return Sweep(
        width=width,
        weight=weight,
        levels=(new_lanes(rows, dtype), new_lanes(rows, dtype)),
        history=np.empty((tree.jobs, width), np.uint32),
        shortlist=new_shortlist(2 * width + WIDTH * tree.jobs),
        work=new_workspace(tree, dtype),
        state=state,
    )


def widest(tree: Tree, dtype: type, memory_bytes: int) -> int:
    """The largest width that fits the memory, and whose children's codes fit 32 bits."""
    node_bytes = 2 * tree.block_rows * np.dtype(dtype).itemsize + 4 * tree.jobs + 32
    return max(1, min(memory_bytes // node_bytes, 2**31 // tree.jobs))


def sweep_turn(tree: Tree, sweep: Sweep, incumbent: Cost, meter: Meter) -> Turn:
    jobs_left = tree.jobs - int(sweep.state[DEPTH])
    steps = 1 + _CELLS_PER_TURN // ((jobs_left + 40) * (tree.stages + 4) * 2)
    return Turn(partial(advance, tree, sweep, incumbent, meter), steps)


def found_order(tree: Tree, sweep: Sweep) -> Indices | None:
    """The best complete order of a pass that has ended, if any got past the incumbent."""
    if sweep.state[DEPTH] < tree.jobs or sweep.state[NODES] == 0:
        return None
    ends: tuple[list[int], list[int]] = ([], [])
    node = int(sweep.shortlist.keys[: sweep.state[NODES]].argmin())
    for codes in sweep.history[::-1]:
        node, job, side = decode_child(tree.jobs, int(codes[node]))
        ends[side].append(job)
    return np.array(ends[0][::-1] + ends[1], np.uint32)


@kernel
def advance(tree: Tree, sweep: Sweep, incumbent: Cost, meter: Meter, steps: int) -> int:
    """Expand up to `steps` blocks. The incumbent may fall from call to call."""
    state, shortlist = sweep.state, sweep.shortlist
    for taken in range(1, steps + 1):
        depth, first = state[DEPTH], state[NEXT_NODE]
        if first == 0:
            clear(shortlist)
        count = min(WIDTH, state[NODES] - first)
        block = sweep.levels[depth % 2][first // WIDTH * tree.block_rows :]
        _write_block(tree, sweep, block, first, count)
        expand(tree, sweep.work, block, (first, count), (depth, incumbent, sweep.weight), shortlist)
        state[NEXT_NODE] = first + count
        ends_level = first + count == state[NODES]
        if ends_level or shortlist.state[COUNT] >= 2 * sweep.width:
            trim(shortlist, sweep.width)
        if ends_level:
            _descend(tree, sweep)
        if state[HAS_ENDED] or should_pause(meter):
            return taken
    return steps


@inline
def _write_block(tree: Tree, sweep: Sweep, block: LaneRows, first: int, count: int) -> None:
    depth = sweep.state[DEPTH]
    if depth == 0:
        write_root(tree, block)
        return
    for lane in range(count):
        code = signed(sweep.history[depth - 1, first + lane])
        write_child(tree, sweep.levels[1 - depth % 2], code, block, lane)


@inline
def _descend(tree: Tree, sweep: Sweep) -> None:
    state, shortlist = sweep.state, sweep.shortlist
    for node in range(shortlist.state[COUNT]):
        sweep.history[state[DEPTH], node] = shortlist.keys[node] & 0xFFFFFFFF
    state[DEPTH] += 1
    state[NODES], state[NEXT_NODE] = shortlist.state[COUNT], 0
    state[HAS_DROPPED] |= has_dropped(shortlist)
    state[HAS_ENDED] = state[NODES] == 0 or state[DEPTH] == tree.jobs
