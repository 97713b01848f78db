"""The outline of DDE, and its variants with local search."""

from dataclasses import dataclass, replace

from shopsched.engines.jobshop.shop import Shop, new_shop, schedule_from_order
from shopsched.model.instance import Instance
from shopsched.papers.active_decoding import sort_by_start
from shopsched.papers.dde.evolution import Population, decode, evolve, new_population, populate
from shopsched.papers.dde.local_search import improve_best, new_local_search
from shopsched.search.algorithm import Algorithm
from shopsched.search.arrays import smallest_at
from shopsched.search.budget import Budget, SizedBudget
from shopsched.search.jit import Indices, kernel
from shopsched.search.parameters import Parameters, parameter
from shopsched.search.run import Run


@dataclass(frozen=True)
class Params(Parameters):
    population: int = parameter(50, "Individuals", least=1, most=100_000, from_paper=True)
    mutation_rate: float = parameter(
        0.2, "Z: chance that a gene takes the difference", most=1, from_paper=True
    )
    crossover_rate: float = parameter(
        0.4, "CR: chance that a mutant's gene is inserted", most=1, from_paper=True
    )


@dataclass(frozen=True)
class DescentParams(Params):
    """DDE1 has no parameters of its own."""


@dataclass(frozen=True)
class AnnealingParams(DescentParams):
    temperature: float = parameter(0.8, "Fr: the temperature in mean durations", from_paper=True)
    kicks: int = parameter(3, "Random block moves before each local search", most=10_000)


def search(instance: Instance, params: Params, run: Run) -> None:
    shop = new_shop(instance)
    population = new_population(
        shop, params.population, params.mutation_rate, params.crossover_rate
    )
    local_search = new_local_search(shop, *_annealing(shop, params))
    best_order = population.order.copy()

    def offer_best() -> None:
        if population.makespans.min() < run.best_value:
            makespan = write_best(shop, population, best_order)
            run.offer(makespan, schedule_from_order, instance, shop, best_order)

    populate(shop, population, run.rng, run.meter)
    offer_best()
    while run.next_iteration():
        evolve(shop, population, run.rng, run.meter)
        offer_best()  # before annealing can give it up
        if isinstance(params, DescentParams) and not run.is_over():
            improve_best(shop, population, local_search, run.rng, run.meter)
            offer_best()


def _annealing(shop: Shop, params: Params) -> tuple[int, float]:
    if isinstance(params, AnnealingParams):
        return params.kicks, params.temperature * float(shop.duration[:-1].mean())
    return 0, 0.0


@kernel
def write_best(shop: Shop, population: Population, order: Indices) -> int:
    """The order of the best individual's active schedule, and its makespan."""
    makespan = decode(shop, population, population.strings[smallest_at(population.makespans)])
    sort_by_start(shop, population.decoder, population.order, makespan, order)
    return makespan


def _budget(instance: Instance) -> Budget:
    """The times of Table 1."""
    return Budget(100 if instance.operations <= 100 else 500 if instance.machines <= 10 else 1000)


DDE = Algorithm(
    name="dde",
    summary="Discrete differential evolution",
    citation="Pan, Wang, Gao and Sang (2010), doi:10.3901/JME.2010.22.182",
    problems=("jsp",),
    parameters=Params,
    search=search,
    default_budget=SizedBudget(
        _budget, "100 s up to 100 operations, 500 s up to 10 machines, else 1000 s"
    ),
)
DDE1 = replace(DDE, name="dde1", summary="DDE with adaptive local search", parameters=DescentParams)
DDE2 = replace(
    DDE,
    name="dde2",
    summary="DDE with local search, kicks and annealing",
    parameters=AnnealingParams,
    revision="block kicks",
)
