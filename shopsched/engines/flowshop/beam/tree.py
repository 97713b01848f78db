"""What a pass of the beam asks of a search tree. Each tree registers its own answers.

A tree has `jobs` and `stages`, and keeps 32 nodes in a block of `block_rows` rows, one a lane.
"""

from functools import singledispatch
from typing import Any

from shopsched.engines.flowshop.beam.shortlist import Shortlist
from shopsched.engines.flowshop.costs import Cost
from shopsched.search.jit import by_type, inline
from shopsched.search.lanes import LaneRows

Tree = Any

JOBS_PER_WORD = 16


@singledispatch
def new_workspace(tree: Tree, dtype: type) -> Any:
    """What `expand` writes to, for nodes of this type."""
    raise NotImplementedError


@by_type
def write_root(tree: Tree, block: LaneRows) -> None:
    raise NotImplementedError


@by_type
def write_child(tree: Tree, parents: LaneRows, code: int, block: LaneRows, lane: int) -> None:
    raise NotImplementedError


@by_type
def expand(
    tree: Tree,
    work: Any,
    block: LaneRows,
    nodes: tuple[int, int],
    search: tuple[int, Cost, float],
    shortlist: Shortlist,
) -> None:
    """Shortlist the children that could beat the incumbent.

    `nodes` is the number of the block's first node and how many it holds. `search` is the depth,
    the incumbent's cost and the weight of idleness. Of complete orders, the best must rank first.
    """
    raise NotImplementedError


@inline
def job_bit(job: int) -> int:
    return 1 << job % JOBS_PER_WORD


@inline
def encode_child(jobs: int, parent: int, job: int, side: int) -> int:
    return (parent * jobs + job) * 2 + side


@inline
def decode_child(jobs: int, code: int) -> tuple[int, int, int]:
    return (code >> 1) // jobs, (code >> 1) % jobs, code & 1
