"""From operations and the arcs between them to jobs."""

from collections.abc import Iterable, Sequence
from heapq import heappop, heappush

from shopsched.errors import InputError

Graph = list[list[int]]


def jobs_of(
    operations: int, arcs: Sequence[tuple[int, int]]
) -> tuple[Graph, list[Graph | None] | None]:
    """Each job's operations, and `after` as an instance takes it.

    A job is a connected part of the graph, with its operations after their predecessors.
    """
    earlier: Graph = [[] for _ in range(operations)]
    later: Graph = [[] for _ in range(operations)]
    for before, after in dict.fromkeys(arcs):
        earlier[after].append(before)
        later[before].append(after)
    part, jobs = _parts(earlier, later), dict[int, list[int]]()
    place = [0] * operations
    for operation in _in_order(earlier, later):
        job = jobs.setdefault(part[operation], [])
        place[operation] = len(job)
        job.append(operation)
    graphs = [
        unless_chain([[place[e] for e in earlier[op]] for op in job]) for job in jobs.values()
    ]
    return list(jobs.values()), graphs if any(graphs) else None


def unless_chain(graph: Graph) -> Graph | None:
    is_chain = all(set(before) == set(range(step)[-1:]) for step, before in enumerate(graph))
    return None if is_chain else graph


def _parts(earlier: Graph, later: Graph) -> list[int]:
    part = [-1] * len(earlier)
    for first in range(len(part)):
        reached = [first]
        while reached:
            if part[operation := reached.pop()] < 0:
                part[operation] = first
                reached += earlier[operation] + later[operation]
    return part


def _in_order(earlier: Graph, later: Graph) -> Iterable[int]:
    """By their numbers, as far as the arcs allow."""
    waiting = list(map(len, earlier))
    ready = [operation for operation, count in enumerate(waiting) if not count]
    while ready:
        yield (operation := heappop(ready))
        for successor in later[operation]:
            waiting[successor] -= 1
            if not waiting[successor]:
                heappush(ready, successor)
    if any(waiting):
        raise InputError("the precedences form a cycle")
