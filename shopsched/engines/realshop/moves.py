"""Random moves. Each is planned from the current ends, as a list of relocations."""

from typing import NamedTuple

import numpy as np

from shopsched.engines.realshop.graph import (
    Node,
    Nodes,
    Shop,
    is_movable,
    ready_time,
    setup_between,
)
from shopsched.engines.realshop.trial import MOST_RELOCATIONS
from shopsched.search.jit import Counts, Indices, Reals, inline, signed, unsigned
from shopsched.search.rng import Rng, below, uniform

ADVANCE, DEFER, TRANSFER, EXCHANGE, JOIN, SHIFT_JOB = range(6)

# The chance of passing one more neighbour.
_ONWARD = 0.4
_LARGEST_BATCH = 8


class Mover(NamedTuple):
    """A row of `plan` has an operation, its choice and the node to follow.

    `shares` adds up the chances of the kinds of move, and `batch` is the chance that operations
    of one family move together. `pace` is the clock time that a usual operation takes.
    """

    plan: Counts
    shares: Reals
    by_position: Indices
    pace: float
    batch: float
    rng: Rng


def new_plan() -> Counts:
    return np.zeros((MOST_RELOCATIONS, 3), np.int64)


@inline
def plan_move(shop: Shop, nodes: Nodes, mover: Mover, operation: int, kind: int) -> int:
    """Returns the number of relocations, which may be 0."""
    rng, node = mover.rng, nodes[operation]
    if kind == SHIFT_JOB:
        return _shift_job(shop, nodes, mover, operation)
    if kind == DEFER:
        operation = signed(node.prev)
        if operation >= shop.size:
            return 0
    choice = signed(nodes[operation].choice) if kind <= DEFER else _draw_choice(node, kind, rng)
    is_batch = kind != EXCHANGE and uniform(rng) < mover.batch
    first, last = _batch_around(shop, nodes, operation, _LARGEST_BATCH if is_batch else 1)
    if kind <= DEFER:
        before = _some_places_on(shop, nodes, mover, first if kind == ADVANCE else last, kind)
    else:
        time = _draw_time(shop, nodes, mover, first)
        before = _last_by(shop, nodes, mover, operation, shop.choices[choice].machine, time)
        if kind == EXCHANGE:
            return _exchange(shop, nodes, mover, operation, choice, signed(nodes[before].next))
        if kind == JOIN:
            before = _next_to_kin(shop, nodes, before, operation, choice, below(rng, 2) == 0)
    if before < 0 or before == nodes[first].prev:
        return 0
    return _move_batch(shop, nodes, mover.plan, first, last, before)


@inline
def _draw_choice(node: Node, kind: int, rng: Rng) -> int:
    """For a transfer, another than its own if there is one."""
    count = signed(node.stop_choice) - node.first_choice
    step = 1 + below(rng, count - (kind == TRANSFER))
    return signed(node.first_choice) + (signed(node.choice) - node.first_choice + step) % count  # type: ignore[no-any-return]


@inline
def _batch_around(shop: Shop, nodes: Nodes, operation: int, most: int) -> tuple[int, int]:
    """The first and last of the operations that run with it without a changeover."""
    first, last, count = operation, operation, 1
    while count < most and nodes[last].next < shop.size and nodes[nodes[last].next].setup == 0:
        last, count = signed(nodes[last].next), count + 1
    while count < most and nodes[first].prev < shop.size and nodes[first].setup == 0:
        first, count = signed(nodes[first].prev), count + 1
    return first, last


@inline
def _some_places_on(shop: Shop, nodes: Nodes, mover: Mover, edge: int, kind: int) -> int:
    """The node to follow after passing one neighbour or more; −1 if there is none to pass."""
    passed = -1
    while True:
        edge = signed(nodes[edge].prev if kind == ADVANCE else nodes[edge].next)
        if edge >= shop.size:
            break
        passed = edge
        if uniform(mover.rng) >= _ONWARD:
            break
    return signed(nodes[passed].prev) if kind == ADVANCE and passed >= 0 else passed


@inline
def _draw_time(shop: Shop, nodes: Nodes, mover: Mover, operation: int) -> float:
    """Near its start, or anywhere in its wait."""
    node, rng = nodes[operation], mover.rng
    ready, start = ready_time(shop, nodes, node), node.end - node.duration
    if below(rng, 3) == 0:
        return ready + (start - ready) * uniform(rng)  # type: ignore[no-any-return]
    return max(start + mover.pace * (2 * uniform(rng) - 1), ready)


@inline
def _move_batch(shop: Shop, nodes: Nodes, plan: Counts, first: int, last: int, before: int) -> int:
    machine, count = nodes[before].machine, 0
    while True:
        row = plan[count]
        row[0], row[1], row[2] = first, _choice_on(shop, nodes, first, machine), before
        if row[1] < 0 or first == plan[0, 2]:
            return 0
        count += 1
        if first == last:
            return count
        before, first = first, signed(nodes[first].next)


@inline
def _choice_on(shop: Shop, nodes: Nodes, operation: int, machine: int) -> int:
    """−1 if the operation cannot run there."""
    found = -1
    for choice in range(nodes[operation].first_choice, nodes[operation].stop_choice):
        found = signed(choice) if shop.choices[choice].machine == machine else found
    return found


@inline
def _last_by(shop: Shop, nodes: Nodes, mover: Mover, near: int, machine: int, time: float) -> int:
    """The machine's last node that is half done by that time, looked for from `near` on."""
    found, at = shop.size + machine, signed(nodes[near].position)
    for back in range(min(at + 1, 4 * (len(nodes) - shop.size))):
        number = mover.by_position[unsigned(at - back)]
        if nodes[number].machine == machine:
            found = signed(number)
            break
    while found < shop.size and nodes[found].end - nodes[found].duration / 2 > time:
        found = signed(nodes[found].prev)
    later = nodes[found].next
    while later < shop.size and nodes[later].end - nodes[later].duration / 2 <= time:
        found, later = signed(later), nodes[later].next
    return found


@inline
def _exchange(shop: Shop, nodes: Nodes, mover: Mover, one: int, choice: int, other: int) -> int:
    if other >= shop.size or other == one:
        return 0
    plan, back = mover.plan, _choice_on(shop, nodes, other, nodes[one].machine)
    plan[0, 0], plan[0, 1], plan[0, 2] = one, choice, other
    plan[1, 0], plan[1, 1], plan[1, 2] = other, back, nodes[one].prev
    if nodes[one].prev == other:
        plan[0, 0], plan[0, 1], plan[0, 2] = other, back, one
        return 1
    return 0 if back < 0 else 2


@inline
def _next_to_kin(
    shop: Shop, nodes: Nodes, before: int, operation: int, choice: int, back: bool
) -> int:
    """The nearest node that the choice could follow without a changeover, or −1."""
    for _ in range(12):
        is_new = before < shop.size and before != operation and before != nodes[operation].prev
        if is_new and setup_between(shop, nodes[before].choice, choice) == 0:
            return before
        before = signed(nodes[before].prev if back else nodes[before].next)
        if before >= shop.size:
            break
    return -1


@inline
def _shift_job(shop: Shop, nodes: Nodes, mover: Mover, operation: int) -> int:
    """Move an operation in time, and those of its job that would then be in its way."""
    rng, count = mover.rng, 0
    is_later = below(rng, 2) == 0
    if is_later and nodes[operation].prev < shop.size:
        operation = signed(nodes[operation].prev)
    distance = mover.pace * (1 + 2 * uniform(rng)) * 2.0 ** below(rng, 4)
    node = nodes[operation]
    time = node.end - node.duration / 2 + (distance if is_later else -distance)
    while is_movable(nodes[operation]) and count < MOST_RELOCATIONS // 4:
        node = nodes[operation]
        middle = node.end - node.duration / 2
        if (middle >= time) if is_later else (middle <= time):
            break
        if time < node.release:
            return 0
        before = _last_by(shop, nodes, mover, operation, node.machine, time)
        if before != operation and before != node.prev:
            row = mover.plan[count]
            row[0], row[1], row[2] = operation, node.choice, before
            count += 1
        operation = signed(node.job_next if is_later else node.job_prev)
        gap = (node.duration + nodes[operation].duration) / 2
        time += gap + nodes[operation].lag if is_later else -gap - node.lag
    return count
