"""A schedule as a graph of nodes, and the timing of one node.

The nodes are the operations, then a last node for each job that ends in several operations, then
an anchor for each machine, which closes the ring of its operations, and then one for "none".
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopsched.engines.realshop.calendars import (
    Calendars,
    Spells,
    open_by,
    spell_at,
    spell_reaching,
    time_of,
)
from shopsched.engines.realshop.changeovers import Table, changeover, new_layout
from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule
from shopsched.model.units import Integers
from shopsched.search.jit import Counts, Indices, inline, kernel, unsigned

# `lag` lies between `job_prev` and the node. A node with more predecessors or successors than one
# has the others among the shop's links. A job's cost is `weight` times its lateness after `due`.
NODE = np.dtype(
    [
        (name, np.int64)
        for name in ["end", "used", "duration", "setup", "release", "lag", "weight", "due"]
    ]
    + [
        (name, np.uint32)
        for name in [
            "job_prev",
            "job_next",
            "prev",
            "next",
            "position",
            "choice",
            "machine",
            "ready_spell",
            "end_spell",
            "first_in",
            "first_out",
            "stop_in",
            "stop_out",
            "first_choice",
            "stop_choice",
            "job",
        ]
    ],
    align=True,
)
CHOICE = np.dtype([(name, np.int64) for name in ["machine", "duration", "row", "column", "spell"]])
LINK = np.dtype([("node", np.int64), ("lag", np.int64)])
Nodes = NDArray[Any]
Node = Any


class Shop(NamedTuple):
    """What never changes. `size` counts the nodes that have times, and `last` has each job's."""

    operations: int
    size: int
    choices: NDArray[Any]
    links: NDArray[Any]
    changeovers: Table
    spells: Spells
    has_calendars: bool
    last: Indices


def new_graph(instance: Instance, calendars: Calendars) -> tuple[Shop, Nodes]:
    """The nodes are on no machine yet."""
    operations, machines, job = instance.operations, instance.machines, instance.operation_jobs()
    earlier, later = instance.arcs()
    lag = instance.operation_lags().astype(np.int64)[earlier]
    last, sinks = _last_nodes(job, earlier[job[earlier] == job[later]])
    is_open = ~np.isin(later, [entry.operation for entry in instance.started])
    earlier, later, lag = earlier[is_open], later[is_open], lag[is_open]
    size = max(operations, int(last.max()) + 1)
    earlier, later = np.append(earlier, sinks), np.append(later, last[job[sinks]])
    nodes = np.zeros(size + machines + 1, NODE)
    links = _connect(nodes, earlier, later, np.append(lag, 0 * sinks))
    nodes["job"][:operations], nodes["job"][last] = job, range(instance.jobs)
    nodes["release"][:operations] = instance.job_terms().release.clip(0)[job]
    offsets = instance.choice_offsets
    nodes["first_choice"][:operations], nodes["stop_choice"][:operations] = (
        offsets[:-1],
        offsets[1:],
    )

    for operation, _, _, end in instance.started:
        nodes["release"][operation], nodes["stop_choice"][operation] = end, offsets[operation]

    # Anchors have a choice each, for the first changeover. The last choice is for no machine.
    layout = new_layout(instance)
    choices = np.zeros(len(instance.choice_machines) + machines + 1, CHOICE)
    choices["machine"] = np.append(instance.choice_machines, range(machines + 1))
    choices["duration"][: offsets[-1]] = instance.choice_durations
    choices["row"][:-1] = np.append(layout.row, layout.first_row)
    choices["column"][: offsets[-1]] = layout.column
    choices["spell"] = calendars.first[choices["machine"]]
    nodes["choice"], nodes["machine"] = len(choices) - 1, machines
    nodes["choice"][size:], nodes["machine"][size:] = (
        range(offsets[-1], len(choices)),
        range(machines + 1),
    )
    nodes["ready_spell"] = nodes["end_spell"] = calendars.first[nodes["machine"]]
    nodes["prev"] = nodes["next"] = len(nodes) - 1
    nodes["prev"][size:] = nodes["next"][size:] = range(size, len(nodes))
    has_calendars = bool(instance.shifts or instance.downtime)
    rules = (choices, links, layout.table, calendars.spells, has_calendars)
    return Shop(operations, size, *rules, last.astype(np.uint32)), nodes


def _last_nodes(job: Integers, with_successor: Integers) -> tuple[Integers, Integers]:
    """Each job's last node, and the operations that lead to one of its own."""
    sinks = np.flatnonzero(np.bincount(with_successor, minlength=len(job)) == 0)
    has_several = np.bincount(job[sinks]) > 1
    last = np.zeros(len(has_several), np.int64)
    last[job[sinks]] = sinks
    last[has_several] = len(job) + np.arange(has_several.sum())
    return last, sinks[has_several[job[sinks]]]


def _connect(nodes: Nodes, earlier: Integers, later: Integers, lag: Integers) -> NDArray[Any]:
    parts: list[NDArray[Any]] = []
    for own, other, field, side in (
        (later, earlier, "job_prev", "in"),
        (earlier, later, "job_next", "out"),
    ):
        order = own.argsort(kind="stable")
        is_first = np.diff(own[order], prepend=-1) != 0
        firsts, rest = order[is_first], order[~is_first]
        nodes[field] = len(nodes) - 1
        nodes[field][own[firsts]] = other[firsts]
        if side == "in":
            nodes["lag"][own[firsts]] = lag[firsts]
        bounds = sum(map(len, parts)) + own[rest].searchsorted(np.arange(len(nodes) + 1))
        nodes[f"first_{side}"], nodes[f"stop_{side}"] = bounds[:-1], bounds[1:]
        parts.append(links := np.zeros(len(rest), LINK))
        links["node"], links["lag"] = other[rest], lag[rest]
    return np.concatenate(parts)


def predecessor_counts(shop: Shop, nodes: Nodes) -> Counts:
    """For each node, how many it waits for, its machine aside."""
    links = nodes["stop_in"].astype(np.int64) - nodes["first_in"]
    return np.asarray(links + (nodes["job_prev"] < shop.size))


@inline
def is_movable(node: Node) -> bool:
    """Whether it is an operation that has not started yet. No other node is on a machine."""
    return bool(node.first_choice < node.stop_choice)


@inline
def ready_time(shop: Shop, nodes: Nodes, node: Node) -> int:
    """When its job lets it start."""
    ready = max(node.release, nodes[node.job_prev].end + node.lag)
    for at in range(node.first_in, node.stop_in):
        ready = max(ready, nodes[unsigned(shop.links[at].node)].end + shop.links[at].lag)
    return ready  # type: ignore[no-any-return]


@inline
def timing(shop: Shop, nodes: Nodes, node: Node) -> tuple[int, int]:
    """Its earliest end, on the clock and in open time."""
    ready, before, spells = ready_time(shop, nodes, node), nodes[node.prev], shop.spells
    if not shop.has_calendars:
        end = max(ready, before.used + node.setup) + node.duration
        return end, end
    node.ready_spell = spell_at(spells, ready, node.ready_spell)
    used = max(open_by(spells[node.ready_spell], ready), before.used + node.setup) + node.duration
    node.end_spell = spell_reaching(spells, used, node.end_spell)
    end = time_of(spells[node.end_spell], used)
    if end < max(ready, before.end):
        # Work of no length that becomes ready in closed time waits for the next opening.
        end = spells[unsigned(node.end_spell + 1)].opens
    return end, used


@inline
def setup_between(shop: Shop, earlier_choice: int, later_choice: int) -> int:
    key = shop.choices[unsigned(earlier_choice)].row + shop.choices[unsigned(later_choice)].column
    return changeover(shop.changeovers, key)


@inline
def put_after(shop: Shop, nodes: Nodes, operation: int, choice: int, before: int) -> None:
    """For an operation on no machine. `before` is on the machine of the choice, or its anchor."""
    node, option, after = nodes[operation], shop.choices[unsigned(choice)], nodes[before].next
    if node.machine != option.machine:
        is_anchor = before >= shop.size
        node.ready_spell = node.end_spell = option.spell if is_anchor else nodes[before].end_spell
    node.choice, node.machine, node.duration = choice, option.machine, option.duration
    node.prev, node.next = before, after
    nodes[before].next = nodes[after].prev = operation
    node.setup = setup_between(shop, nodes[before].choice, choice)
    nodes[after].setup = setup_between(shop, choice, nodes[after].choice)


@inline
def take_off(shop: Shop, nodes: Nodes, operation: int) -> None:
    before, after = nodes[operation].prev, nodes[operation].next
    nodes[before].next, nodes[after].prev = after, before
    nodes[after].setup = setup_between(shop, nodes[before].choice, nodes[after].choice)


@inline
def append(shop: Shop, nodes: Nodes, number: int, choice: int) -> None:
    """Put a node whose predecessors have their times at the end of its machine, and time it."""
    node = nodes[number]
    if is_movable(node):
        anchor = nodes[shop.size + shop.choices[unsigned(choice)].machine]
        put_after(shop, nodes, number, choice, anchor.prev)
    node.end, node.used = timing(shop, nodes, node)


@kernel
def build(shop: Shop, nodes: Nodes, order: Counts, choices: Counts) -> None:
    """From empty machines. `order` has every node after its predecessors."""
    for number in order:
        append(shop, nodes, unsigned(number), choices[number])


def schedule_of(instance: Instance, shop: Shop, nodes: Nodes) -> Schedule:
    own, starts = nodes[: shop.operations], np.zeros(shop.operations, np.int64)
    write_starts(shop, nodes, starts)
    schedule = Schedule.from_starts(instance, starts)
    schedule.machine[:], schedule.end[:] = own["machine"], own["end"]
    for operation, machine, start, _ in instance.started:
        schedule.machine[operation], schedule.start[operation] = machine, start
    return schedule


@kernel
def write_starts(shop: Shop, nodes: Nodes, starts: Counts) -> None:
    for number in range(len(starts)):
        node = nodes[number]
        first_tick = node.used - node.duration + 1
        spell = shop.spells[spell_reaching(shop.spells, first_tick, node.end_spell)]
        starts[number] = time_of(spell, first_tick) - 1 if node.duration else node.end
