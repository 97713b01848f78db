"""What `ica`, `vns` and `moga` share: rows of solutions, and one way to evaluate and count them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shopsched.engines.pareto.archive import LEAST_LIMIT, Archive, admit, new_archive
from shopsched.engines.pareto.plant import GOALS, Plant, decode, dominates, new_genes, new_plant
from shopsched.model.instance import Instance
from shopsched.papers.ica.operators import Toolbox, change, cross, insert, new_toolbox, randomise
from shopsched.search.arrays import copy
from shopsched.search.budget import Budget
from shopsched.search.jit import Indices, Reals, inline, kernel
from shopsched.search.meter import Meter, is_spent, spend_evaluation
from shopsched.search.parameters import Parameters, parameter
from shopsched.search.rng import Rng
from shopsched.search.run import Run

CITATION = "Li and Lei (2019), doi:10.7641/CTA.2018.80105"
PAPERS_BUDGET = Budget(max_evaluations=100_000)

RANDOMISE, CROSS, INSERT, CHANGE = range(4)


@dataclass(frozen=True)
class OperatorParams(Parameters):
    changes: int = parameter(2, "Most operations that one `change` reassigns", least=1, most=1000)
    archive: int = parameter(1000, "Most points on the front", least=LEAST_LIMIT, most=10_000)


@dataclass(frozen=True)
class CrossoverParams(OperatorParams):
    order_rate: float = parameter(
        0.6, "α: chance that a crossover works on the order", most=1, from_paper=True
    )
    own_share: float = parameter(0.5, "δ: chance that a place comes from x", most=1)


class Population(NamedTuple):
    """The last row is room for a trial solution."""

    plant: Plant
    tools: Toolbox
    archive: Archive
    genes: Indices
    values: Reals
    meter: Meter
    rng: Rng


def new_population(instance: Instance, size: int, params: OperatorParams, run: Run) -> Population:
    plant = new_plant(instance)
    crossing = params if isinstance(params, CrossoverParams) else CrossoverParams()
    return Population(
        plant=plant,
        tools=new_toolbox(plant, crossing.order_rate, crossing.own_share, params.changes),
        archive=new_archive(plant, params.archive),
        genes=new_genes(plant, size + 1),
        values=np.full((size + 1, GOALS), np.inf),
        meter=run.meter,
        rng=run.rng,
    )


@inline
def trial_row(population: Population) -> int:
    return len(population.genes) - 1


@kernel
def vary(population: Population, operator: int, source: Indices, model: Indices, goal: int) -> None:
    """Fill the row `goal` with a variant of `source`. Only a crossover looks at `model`."""
    plant, tools, rng = population.plant, population.tools, population.rng
    genes = population.genes[goal]
    if operator == RANDOMISE:
        randomise(plant, tools, genes, rng)
    elif operator == CROSS:
        cross(tools, source, model, genes, rng)
    else:
        copy(source, genes)
        if operator == INSERT:
            insert(plant, genes, rng)
        else:
            change(plant, tools, genes, rng)


@kernel
def evaluate(population: Population, row: int, is_archived: bool) -> bool:
    """One evaluation is one decoding. False if the budget allows no more."""
    if not spend_evaluation(population.meter):
        return False
    decode(population.plant, population.genes[row], population.values[row])
    if is_archived:
        admit(population.archive, population.genes[row], population.values[row])
    return True


@inline
def copy_row(population: Population, source: int, goal: int) -> None:
    copy(population.genes[source], population.genes[goal])
    copy(population.values[source], population.values[goal])


@inline
def accept_trial(population: Population, row: int) -> bool:
    """Evaluate the trial solution, and let it replace the row unless that dominates it."""
    trial = trial_row(population)
    if not evaluate(population, trial, True):
        return False
    if dominates(population.values[row], population.values[trial]):
        return False
    copy_row(population, trial, row)
    return True


@inline
def search_nearby(population: Population, row: int, steps: int) -> None:
    """Stay with `insert` or `change` while it succeeds, and turn to the other when it fails."""
    operator, genes = INSERT, population.genes[row]
    for _ in range(steps):
        if is_spent(population.meter):
            return
        vary(population, operator, genes, genes, trial_row(population))
        if not accept_trial(population, row):
            operator = INSERT + CHANGE - operator


def fill_at_random(population: Population, rows: int, *, is_archived: bool = True) -> int:
    """Returns how many rows the budget allowed."""
    for row in range(rows):
        vary(population, RANDOMISE, population.genes[row], population.genes[row], row)
        if not evaluate(population, row, is_archived):
            return row
    return rows
