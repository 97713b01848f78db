"""Plain, slow versions of the job-shop kernels, and ways to set the kernels up."""

import random
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from shopsched.engines.jobshop import graph as graphs
from shopsched.papers.rearrangements import BACKWARD, BOTH_ENDS, EXCHANGE, FORWARD
from shopsched.search.jit import kernel
from shopsched.search.rng import new_rng


def order_of(shop, genes):
    """The k-th occurrence of a job is its k-th operation."""
    genes = list(genes)
    numbers = [shop.first_of_job[job] + genes[:at].count(job) for at, job in enumerate(genes)]
    return np.array(numbers, np.uint32)


def random_order(shop, seed):
    return order_of(shop, random.Random(seed).sample(shop.job[:-1].tolist(), shop.operations))


def is_order(shop, order):
    return order_of(shop, shop.job[order].tolist()).tolist() == list(order)


def sequences_of(shop, order):
    return [[int(op) for op in order if shop.machine[op] == m] for m in range(shop.machines)]


def finishes(shop, sequences, mirrored=False):
    """Longest paths up to each operation's end; None if the sequences have a cycle."""
    jobs = [
        range(first, last + 1)
        for first, last in zip(shop.first_of_job, shop.last_of_job, strict=True)
    ]
    before = {operation: [] for operation in range(shop.operations)}
    for chain in (*jobs, *sequences):
        for earlier, later in pairwise(chain[::-1] if mirrored else chain):
            before[later].append(earlier)
    finish = [0] * shop.operations
    try:
        for operation in TopologicalSorter(before).static_order():
            start = max((finish[other] for other in before[operation]), default=0)
            finish[operation] = start + int(shop.duration[operation])
    except CycleError:
        return None
    return finish


def makespan(shop, order):
    return max(finishes(shop, sequences_of(shop, order)))


def moved(shop, sequences, path, move):
    begin, end, forward = move
    mover, anchor = (path[begin], path[end]) if forward else (path[end], path[begin])
    sequences = [[op for op in sequence if op != mover] for sequence in sequences]
    sequence = sequences[shop.machine[mover]]
    sequence.insert(sequence.index(anchor) + bool(forward), int(mover))
    return sequences


def sequences_after(shop, graph, row):
    begin, end, kind = row.tolist()
    old = graph.path[begin : end + 1].tolist()
    new = {
        FORWARD: old[1:] + old[:1],
        BACKWARD: old[-1:] + old[:-1],
        BOTH_ENDS: old[1::-1] + old[2:-2] + old[:-3:-1],
        EXCHANGE: old[-1:] + old[1:-1] + old[:1],
    }[kind]
    renamed = dict(zip(old, new, strict=True))
    return [[renamed.get(op, op) for op in each] for each in sequences_of(shop, graph.order)]


def blocks(shop, path, path_begin):
    """(begin, end) of each run of one machine's operations on the path."""
    places = range(path_begin + 1, shop.operations)
    cuts = [at for at in places if shop.machine[path[at]] != shop.machine[path[at - 1]]]
    return [(begin, stop - 1) for begin, stop in pairwise([path_begin, *cuts, shop.operations])]


@kernel
def _evaluate(shop, graph, rng):
    graphs.link(shop, graph)
    graphs.update_finishes(shop, graph, 0)
    graphs.update_tails(shop, graph, shop.operations - 1)
    return graphs.trace_critical_path(shop, graph, graphs.makespan_of(shop, graph), rng)


def evaluated_graph(shop, seed, order=None):
    """The graph of an order, by default a random one, and where its critical path begins."""
    graph = graphs.new_graph(shop)
    graph.order[:] = random_order(shop, seed) if order is None else order
    return graph, _evaluate(shop, graph, new_rng(seed))
