"""The outline of IHCCM-IAGA (§2.1)."""

from shopsched.engines.flowshop.batch import new_batch
from shopsched.engines.flowshop.line import new_line, schedule_from_order
from shopsched.engines.flowshop.width import with_same_lanes
from shopsched.model.instance import Instance
from shopsched.papers.ihccm.breeding import breed
from shopsched.papers.ihccm.gene_pool import GenePool
from shopsched.papers.ihccm.hormones import Gland
from shopsched.papers.ihccm.immunity import new_immune
from shopsched.papers.ihccm.itpx import new_crosser
from shopsched.papers.ihccm.mutation import mutate, new_mutator
from shopsched.papers.ihccm.params import Params
from shopsched.papers.ihccm.population import annihilate, first_population, fittest, new_population
from shopsched.search.algorithm import Algorithm
from shopsched.search.budget import Budget, SizedBudget
from shopsched.search.run import Run


def search(instance: Instance, params: Params, run: Run) -> None:
    line, rng = new_line(instance), run.rng
    batch, immune = new_batch(instance, line), new_immune(line.jobs, run.meter)
    crosser = new_crosser(line.jobs, batch, is_improved=params.crossover == "itpx")
    mutator = new_mutator(line, batch, immune, params, rng)
    generations = run.budget.iterations or _generations(instance)

    population = first_population(params.population, batch, immune, rng)
    pool, gland = (
        GenePool(params.gene_pool, population, immune),
        Gland(params, population.makespans),
    )
    run.offer(immune.makespan[0], schedule_from_order, instance, immune.order)
    idle = 0
    while run.next_iteration():
        is_late = run.iterations >= generations / 2
        rates, members = gland.rates(population.makespans), pool.members()
        run.note(rates)
        marked = fittest(members, (members.makespans == members.makespans[0]).sum())
        parents, population = population, new_population(params.population, line.jobs)
        breed(parents, members, population, crosser, params.tournament, rates, immune, rng)
        mutate(mutator, population, marked, rates, 3 if is_late else 1)
        pool.update(population)
        idle = 0 if immune.makespan[0] < run.best_value else idle + 1
        if params.annihilation and idle >= params.stagnation * line.stages:
            annihilate(population, batch, immune, rng)
            pool.renew(population)
            mutator.factor[0], idle = next_factor(mutator.factor[0], is_late), 0
        run.offer(immune.makespan[0], schedule_from_order, instance, immune.order)


def next_factor(factor: int, is_late: bool) -> int:
    """The annihilation factor after an annihilation (Table 1)."""
    restart, most = (3, 5) if is_late else (1, 9)
    return factor + 2 if factor + 2 <= most else restart


def _generations(instance: Instance) -> int:
    return min(instance.operations, 3000)


def _budget(instance: Instance) -> Budget:
    return Budget(iterations=_generations(instance))


ALGORITHM = Algorithm(
    name="ihccm-iaga",
    summary="Genetic algorithm with hormone-regulated rates",
    citation="Zheng, Lian, Wang, Zhu, Gu and Liu (2022), doi:10.12178/1001-0548.2021308",
    problems=("pfsp",),
    parameters=Params,
    search=search,
    stand_in=with_same_lanes,
    default_budget=SizedBudget(_budget, "jobs × machines iterations, at most 3,000"),
    # Local search sets in as the population converges.
    slowdown=3,
)
