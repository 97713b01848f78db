"""The outline of `pareto-ts`."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from shopsched.engines.jobshop.dispatch import priorities
from shopsched.engines.jobshop.passes import dispatched
from shopsched.engines.jobshop.shop import Solution, chosen_options, solution_from_schedule
from shopsched.engines.jobshop.threads import steps_a_turn
from shopsched.engines.pareto.archive import LEAST_LIMIT, SIZE, Archive, admit, new_archive, report
from shopsched.engines.pareto.plant import GOALS, Plant, decode, new_plant
from shopsched.engines.pareto.scout import Scout, new_scout
from shopsched.engines.pareto.stepping import advance
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm
from shopsched.search.jit import Indices, Reals, kernel
from shopsched.search.parameters import Parameters, parameter
from shopsched.search.run import Run, Turn


@dataclass(frozen=True)
class Params(Parameters):
    archive: int = parameter(300, "Most points on the front", least=LEAST_LIMIT, most=10_000)


def search(instance: Instance, params: Params, run: Run) -> None:
    plant = new_plant(instance)
    front, values = new_archive(plant, params.archive), np.zeros(GOALS)
    scouts = [new_scout(plant, front, run.thread_rng(thread)) for thread in range(run.threads)]
    for shop, order in _first_solutions(instance, scouts[0], run):
        genes = np.append(order, chosen_options(instance, shop)).astype(np.uint32)
        _decode_and_admit(plant, front, genes, values)
        report(front, instance, plant, run)
    steps = 1 + steps_a_turn(plant.shop) // 8
    turns = [Turn(partial(advance, scout, run.meter), steps) for scout in scouts]
    while run.take_turns(turns):
        for scout in scouts:
            _hand_over(scout.found, front, values)
        report(front, instance, plant, run)


def _first_solutions(instance: Instance, scout: Scout, run: Run) -> Iterator[Solution]:
    """Dispatching by work and by due date, with all options and with the least energy alone."""
    shop, options = scout.plant.shop, scout.plant.options
    for schedule in run.starts:
        yield solution_from_schedule(shop, schedule)
    by_energy = np.lexsort((scout.assignment.option_energy, scout.assignment.option_operation))
    thriftiest = by_energy[options.begin[:-1]]
    thrifty = options._replace(
        begin=np.arange(instance.operations + 1, dtype=np.uint32),
        machine=options.machine[thriftiest],
        duration=options.duration[thriftiest],
    )
    by_work = priorities(shop, "mwkr")
    by_slack = scout.plant.due.clip(max=1e15)[shop.job[:-1]] + by_work
    for allowed, priority in ((options, by_work), (options, by_slack), (thrifty, by_work)):
        yield dispatched(shop, allowed, priority)[0]
        if run.is_over():
            return


@kernel
def _decode_and_admit(plant: Plant, front: Archive, genes: Indices, values: Reals) -> None:
    decode(plant, genes, values)
    admit(front, genes, values)


@kernel
def _hand_over(found: Archive, front: Archive, values: Reals) -> None:
    for member in range(found.state[SIZE]):
        for goal in range(GOALS):
            values[goal] = found.values[goal, member]
        admit(front, found.genes[found.slot[member]], values)
    found.state[SIZE] = 0


ALGORITHM = Algorithm(
    name="pareto-ts",
    summary="Tabu search under changing weights, feeding one archive",
    citation="Our own design, on the moves of tabu",
    problems=("maofjsp",),
    parameters=Params,
    search=search,
    uses_threads=True,
    takes_initial=True,
)
