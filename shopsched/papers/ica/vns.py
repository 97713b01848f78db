"""`vns`: a reconstruction of the variable neighbourhood search that Li and Lei compare with."""

from dataclasses import dataclass

from shopsched.engines.pareto.archive import report
from shopsched.engines.pareto.plant import dominates
from shopsched.model.instance import Instance
from shopsched.papers.ica.population import (
    CHANGE,
    CITATION,
    INSERT,
    PAPERS_BUDGET,
    OperatorParams,
    Population,
    copy_row,
    evaluate,
    fill_at_random,
    new_population,
    search_nearby,
    vary,
)
from shopsched.search.algorithm import Algorithm
from shopsched.search.jit import kernel
from shopsched.search.parameters import parameter
from shopsched.search.run import Run

_CURRENT, _SHAKEN = range(2)
# A shake is an insert, a change, or both: the bits of its number.
_SHAKES = 3


@dataclass(frozen=True)
class Params(OperatorParams):
    local_steps: int = parameter(50, "Neighbours tried after each shake", most=10**6)


def search(instance: Instance, params: Params, run: Run) -> None:
    population = new_population(instance, 2, params, run)
    fill_at_random(population, 1)
    report(population.archive, instance, population.plant, run)
    shake = 1
    while run.next_iteration():
        is_better = shake_and_search(population, shake, params.local_steps)
        shake = 1 if is_better else shake % _SHAKES + 1
        report(population.archive, instance, population.plant, run)


@kernel
def shake_and_search(population: Population, shake: int, steps: int) -> bool:
    """The result becomes the current solution unless that dominates it. True if it is better."""
    copy_row(population, _CURRENT, _SHAKEN)
    genes, values = population.genes[_SHAKEN], population.values
    for bit, operator in ((1, INSERT), (2, CHANGE)):
        if shake & bit:
            vary(population, operator, genes, genes, _SHAKEN)
    if not evaluate(population, _SHAKEN, True):
        return False
    search_nearby(population, _SHAKEN, steps)
    is_better = dominates(values[_SHAKEN], values[_CURRENT])
    if not dominates(values[_CURRENT], values[_SHAKEN]):
        copy_row(population, _SHAKEN, _CURRENT)
    return is_better


ALGORITHM = Algorithm(
    name="vns",
    summary="Variable neighbourhood search with an archive (a reconstruction)",
    citation=f"As sketched by {CITATION}",
    problems=("maofjsp",),
    parameters=Params,
    search=search,
    default_budget=PAPERS_BUDGET,
)
