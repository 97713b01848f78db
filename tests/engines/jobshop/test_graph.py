from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given

from shopsched.engines.jobshop import graph as graphs
from shopsched.engines.jobshop import n7_moves
from shopsched.engines.jobshop.shop import new_shop, schedule_from_order
from shopsched.engines.jobshop.tabu_memory import forbid_undoing, is_tabu, new_memory
from shopsched.search.jit import kernel
from shopsched.search.rng import new_rng
from tests.engines.jobshop import twins
from tests.shops import job_shops, seeds

pytestmark = pytest.mark.kernels

apply_move, may_close_cycle = map(kernel, (graphs.apply_move, n7_moves.may_close_cycle))
choose_move, sort_by_finish = map(kernel, (n7_moves.choose_move, graphs.sort_by_finish))


def block_moves(shop, graph, path_begin):
    return [
        (*places, forward)
        for begin, end in twins.blocks(shop, graph.path, path_begin)
        for places in combinations(range(begin, end + 1), 2)
        for forward in (True, False)
    ]


def estimate(shop, graph, move):
    """Heads and tails of the reordered stretch, as Balas and Vazacopoulos state them."""
    begin, end, forward = move
    old = graph.path[begin : end + 1].tolist()
    new = old[1:] + old[:1] if forward else old[-1:] + old[:-1]
    heads, free = [], graph.finish[graph.machine_prev[old[0]]]
    for operation in new:
        heads.append(max(free, graph.finish[shop.job_prev[operation]]))
        free = heads[-1] + shop.duration[operation]
    lengths, tail = [], graph.tail[graph.machine_next[old[-1]]]
    for operation, head in zip(new[::-1], heads[::-1], strict=True):
        tail = max(tail, graph.tail[shop.job_next[operation]]) + shop.duration[operation]
        lengths.append(head + tail)
    return max(lengths)


def plain_n7_moves(shop, graph, path_begin):
    """The moves that give a block a new first or last operation where that can help."""
    return [
        (first, last, forward)
        for first, last, forward in block_moves(shop, graph, path_begin)
        for begin, end in twins.blocks(shop, graph.path, path_begin)
        if first == begin > path_begin or last == end < shop.operations - 1
        if not may_close_cycle(shop, graph, (first, last, forward))
    ]


@given(job_shops(), seeds)
def test_finishes_and_tails_are_longest_paths(instance, seed):
    shop = new_shop(instance)
    graph, _ = twins.evaluated_graph(shop, seed)
    sequences = twins.sequences_of(shop, graph.order)
    assert graph.finish[:-1].tolist() == twins.finishes(shop, sequences)
    assert graph.tail[:-1].tolist() == twins.finishes(shop, sequences, mirrored=True)
    assert (
        schedule_from_order(instance, shop, graph.order).end.tolist() == graph.finish[:-1].tolist()
    )


@given(job_shops(), seeds)
def test_the_critical_path_is_a_path_as_long_as_the_schedule(instance, seed):
    shop = new_shop(instance)
    graph, begin = twins.evaluated_graph(shop, seed)
    path = graph.path[begin:]
    assert shop.duration[path].sum() == graph.finish.max()
    for a, b in pairwise(path):
        assert b == (graph.machine_next if shop.machine[a] == shop.machine[b] else shop.job_next)[a]


@given(job_shops(), seeds)
def test_every_admitted_move_is_acyclic_and_leaves_a_sound_graph(instance, seed):
    shop = new_shop(instance)
    graph, path_begin = twins.evaluated_graph(shop, seed)
    for move in block_moves(shop, graph, path_begin):
        if not may_close_cycle(shop, graph, move):
            expected = twins.moved(shop, twins.sequences_of(shop, graph.order), graph.path, move)
            assert twins.finishes(shop, expected) is not None
            after = graphs.Graph(*(array.copy() for array in graph))
            apply_move(shop, after, move)
            assert twins.is_order(shop, after.order)
            assert twins.sequences_of(shop, after.order) == expected
            assert after.position[after.order].tolist() == list(range(shop.operations))
            for a, b in (pair for sequence in expected for pair in pairwise(sequence)):
                assert (after.machine_next[a], after.machine_prev[b]) == (b, a)


@given(job_shops(), seeds)
def test_the_chosen_move_is_the_best_of_n7_that_is_not_tabu(instance, seed):
    shop = new_shop(instance)
    graph, path_begin = twins.evaluated_graph(shop, seed)
    memory, moves = new_memory(shop), plain_n7_moves(shop, graph, path_begin)
    memory.until[seed % 3 :: 3] = 9
    record = int(graph.finish.max())
    allowed = [
        estimate(shop, graph, move)
        for move in moves
        if estimate(shop, graph, move) < record or not is_tabu(shop, graph, memory, move, 1)
    ]
    rank, chosen = choose_move(shop, graph, path_begin, (memory, 1, record, new_rng(seed)))
    assert chosen in moves if moves else chosen[0] == n7_moves.NO_MOVE
    if allowed:
        assert estimate(shop, graph, chosen) == rank == min(allowed)


@given(job_shops(), seeds)
def test_undoing_a_move_is_tabu_until_it_expires(instance, seed):
    shop = new_shop(instance)
    graph, path_begin = twins.evaluated_graph(shop, seed)
    for begin, end, forward in block_moves(shop, graph, path_begin):
        memory, after = new_memory(shop), graph._replace(path=graph.path.copy())
        forbid_undoing(shop, graph, memory, (begin, end, forward), 5)
        stretch = graph.path[begin : end + 1].tolist()
        after.path[begin : end + 1] = (
            stretch[1:] + stretch[:1] if forward else stretch[-1:] + stretch[:-1]
        )
        undoing = (begin, end, not forward)
        assert [is_tabu(shop, after, memory, undoing, now) for now in (4, 5)] == [True, False]


@given(job_shops(), seeds)
def test_sorting_by_finish_keeps_the_solution(instance, seed):
    graph, _ = twins.evaluated_graph(shop := new_shop(instance), seed)
    sequences = twins.sequences_of(shop, graph.order)
    sort_by_finish(shop, graph)
    assert twins.is_order(shop, graph.order)
    assert twins.sequences_of(shop, graph.order) == sequences
    assert graph.position[graph.order].tolist() == list(range(shop.operations))
    finishes = graph.finish[graph.order]
    assert all(np.diff(finishes) >= -(np.ptp(finishes) + 1) / max(shop.operations - 1, 1))
