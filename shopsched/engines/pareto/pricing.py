"""What an assignment of machines costs a walk, and the transfers that are worth their cost."""

import math
from typing import NamedTuple

import numpy as np

from shopsched.engines.jobshop.graph import Graph
from shopsched.engines.jobshop.n7_moves import NO_MOVE
from shopsched.engines.jobshop.shop import Options, Shop
from shopsched.engines.jobshop.transfers import Transfer, Transfers, best_gap, path_left_by, rewind
from shopsched.engines.pareto.plant import Plant
from shopsched.search.arrays import new_state
from shopsched.search.jit import Counts, Indices, Reals, Times, inline, signed, unsigned
from shopsched.search.meter import UNLIMITED
from shopsched.search.rng import Rng, below, uniform

# Places in `Assignment.prices`, all in units of the longest path: the price of energy, those of a
# load above a cap and of its square, the cap, and what the transfers since the start have cost.
ENERGY_PRICE, EXCESS_PRICE, SQUARE_PRICE, LOAD_CAP, COST = range(5)

NO_TRANSFER = (NO_MOVE, 0, 0, 0)


class Assignment(NamedTuple):
    """`held` is each operation's option. `open_options` are those of operations with a choice."""

    held: Indices
    load: Times
    prices: Reals
    option_energy: Reals
    option_operation: Indices
    open_options: Indices


def new_assignment(plant: Plant, held: Indices) -> Assignment:
    widths = np.diff(plant.options.begin)
    return Assignment(
        held=held,
        load=np.zeros(plant.shop.machines, np.int32),
        prices=new_state(np.float64),
        option_energy=plant.surplus_power[plant.options.machine] * plant.options.duration,
        option_operation=np.repeat(np.arange(len(widths), dtype=np.uint32), widths),
        open_options=np.flatnonzero(np.repeat(widths > 1, widths)).astype(np.uint32),
    )


@inline
def added_cost(assignment: Assignment, options: Options, option: int) -> float:
    prices, new = assignment.prices, unsigned(option)
    old = assignment.held[assignment.option_operation[new]]
    left, joined = assignment.load[options.machine[old]], assignment.load[options.machine[new]]
    loads = _load_cost(prices, left - options.duration[old]) - _load_cost(prices, left)
    loads += _load_cost(prices, joined + options.duration[new]) - _load_cost(prices, joined)
    energy = assignment.option_energy[new] - assignment.option_energy[old]
    return float(prices[ENERGY_PRICE] * energy + loads)


@inline
def _load_cost(prices: Reals, load: int) -> float:
    excess = max(load - prices[LOAD_CAP], 0.0)
    return float(excess * (prices[EXCESS_PRICE] + excess * prices[SQUARE_PRICE]))


@inline
def take_option(assignment: Assignment, options: Options, option: int) -> None:
    assignment.prices[COST] += added_cost(assignment, options, option)
    operation = assignment.option_operation[option]
    old, assignment.held[operation] = assignment.held[operation], option
    assignment.load[options.machine[old]] -= options.duration[old]
    assignment.load[options.machine[option]] += options.duration[option]


@inline
def anneal(assignment: Assignment, options: Options, sweeps: int, heat: float, rng: Rng) -> None:
    """Lower the cost without regard to the sequence. `heat` is in mean costs of a transfer."""
    count, mean_cost = len(assignment.open_options), 0.0
    for option in assignment.open_options:
        mean_cost += abs(added_cost(assignment, options, signed(option))) / count
    for sweep in range(sweeps):
        temperature = heat * mean_cost * (1 - (sweep + 1) / sweeps) ** 2
        for _ in range(count):
            option = signed(assignment.open_options[unsigned(below(rng, count))])
            if assignment.held[assignment.option_operation[option]] == option:
                continue
            if added_cost(assignment, options, option) <= temperature * uniform(rng) ** 2:
                take_option(assignment, options, option)


@inline
def cheapest_drawn(
    assignment: Assignment, options: Options, tabu_until: Counts, now: int, draws: int, rng: Rng
) -> tuple[float, int]:
    """The cost and number of the cheapest of some random options; an endless cost if none."""
    least, chosen = math.inf, 0
    for _ in range(draws if len(assignment.open_options) else 0):
        option = signed(assignment.open_options[unsigned(below(rng, len(assignment.open_options)))])
        operation = assignment.option_operation[option]
        if assignment.held[operation] != option and tabu_until[operation] <= now:
            cost = added_cost(assignment, options, option)
            if cost < least:
                least, chosen = cost, option
    return least, chosen


@inline
def choose_priced_transfer(
    shop: Shop,
    graph: Graph,
    transfers: Transfers,
    assignment: Assignment,
    path_begin: int,
    now: int,
    rng: Rng,
) -> tuple[float, Transfer]:
    """As `choose_transfer`, with the cost added to the rank and noise to break ties."""
    options = transfers.options
    rewind(shop, graph, transfers)
    best_rank, chosen = math.inf, NO_TRANSFER
    for operation in graph.path[path_begin:]:
        if transfers.tabu_until[operation] > now:
            continue
        left = path_left_by(graph, operation)
        for option in range(options.begin[operation], options.begin[operation + unsigned(1)]):
            machine, duration = options.machine[option], options.duration[option]
            if machine == shop.machine[operation]:
                continue
            around, before, after = best_gap(shop, graph, transfers, operation, machine)
            added_work = duration - shop.duration[operation]
            rank = max(around + duration, left) + transfers.thrift * added_work - 0.5
            rank += added_cost(assignment, options, signed(option)) + uniform(rng)
            if rank < best_rank and around < UNLIMITED:
                best_rank, chosen = rank, (signed(operation), signed(option), before, after)
    return best_rank, chosen
