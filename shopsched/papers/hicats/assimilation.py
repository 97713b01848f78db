"""Making countries (§2.1) and improving colonies (§2.2)."""

from typing import NamedTuple

from shopsched.engines.jobshop.shop import Shop, random_order
from shopsched.papers.hicats.decoding import Decoder, compact, new_decoder
from shopsched.papers.hicats.empires import World, list_colonies
from shopsched.papers.hicats.operators import Nursery, breed, mutate, new_nursery
from shopsched.papers.hicats.params import Params
from shopsched.papers.hicats.tabu_search import TabuSearch, improve, new_tabu_search
from shopsched.search.arrays import copy
from shopsched.search.jit import inline, kernel, signed
from shopsched.search.meter import Meter, spend_evaluation
from shopsched.search.rng import Rng, shuffle, uniform


class Tools(NamedTuple):
    decoder: Decoder
    nursery: Nursery
    tabu_search: TabuSearch
    crossover_rate: float
    mutation_rate: float
    crossovers: int
    mutated_genes: int


def new_tools(shop: Shop, params: Params) -> Tools:
    return Tools(
        new_decoder(shop, is_full=params.decoding == "full-active"),
        new_nursery(shop),
        new_tabu_search(shop, params),
        params.crossover_rate,
        params.mutation_rate,
        params.crossovers,
        params.mutated_genes,
    )


@kernel
def populate(shop: Shop, world: World, tools: Tools, rng: Rng, meter: Meter) -> None:
    for country in range(len(world.makespan)):
        if spend_evaluation(meter):
            random_order(shop, world.order[country], tools.nursery.by_job, rng)
            world.makespan[country] = compact(shop, tools.decoder, world.order[country], True)


@kernel
def assimilate(
    shop: Shop, world: World, imperialist: int, tools: Tools, rng: Rng, meter: Meter
) -> None:
    """Pair the empire's colonies at random; each pair breeds one new country."""
    colonies = world.members[: list_colonies(world, imperialist)]
    shuffle(rng, colonies)
    for at in range(0, len(colonies), 2):
        colony, mate = signed(colonies[at]), imperialist
        if at + 1 < len(colonies) and uniform(rng) >= tools.crossover_rate:
            mate = signed(colonies[at + 1])
            if world.makespan[mate] > world.makespan[colony]:
                colony, mate = mate, colony
        if not _renew(shop, world, colony, mate, tools, rng, meter):
            break
        if world.makespan[colony] < world.makespan[imperialist]:
            _exchange(world, colony, imperialist)
        if world.makespan[imperialist] <= meter.target:
            break


@inline
def _renew(
    shop: Shop, world: World, colony: int, mate: int, tools: Tools, rng: Rng, meter: Meter
) -> bool:
    """Replace the colony with its best child, after tabu search. False when the budget is spent."""
    nursery, parent = tools.nursery, tools.nursery.parent
    copy(world.order[colony], parent)
    if world.makespan[colony] == world.makespan[mate] or uniform(rng) < tools.mutation_rate:
        mutate(shop, nursery, parent, tools.mutated_genes, rng)
    parents = (parent, world.order[mate])
    if not breed(shop, nursery, tools.decoder, parents, tools.crossovers, rng, meter):
        return False
    compact(shop, tools.decoder, nursery.best_child, tools.decoder.is_full)
    improve(shop, tools.tabu_search, nursery.best_child, rng, meter)
    world.makespan[colony] = compact(shop, tools.decoder, nursery.best_child, tools.decoder.is_full)
    copy(nursery.best_child, world.order[colony])
    return True


@inline
def _exchange(world: World, one: int, other: int) -> None:
    world.makespan[one], world.makespan[other] = world.makespan[other], world.makespan[one]
    for at in range(world.order.shape[1]):
        world.order[one, at], world.order[other, at] = world.order[other, at], world.order[one, at]
