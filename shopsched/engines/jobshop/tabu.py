"""`tabu`: N7 tabu search, started again from a shaken copy of its best solution when it stalls."""

from dataclasses import dataclass

import numpy as np

from shopsched.engines.jobshop.shop import Solution, new_options, new_shop, order_of_jobs
from shopsched.engines.jobshop.starts import starting_points
from shopsched.engines.jobshop.tabu_walk import WalkRules
from shopsched.engines.jobshop.threads import Start, walk_on_all_threads
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm
from shopsched.search.parameters import Parameters, parameter
from shopsched.search.run import Run


@dataclass(frozen=True)
class Params(Parameters):
    tenure: int = parameter(0, "Most steps for which a reversed arc stays tabu; 0 sets it by size")
    patience: int = parameter(50_000, "Steps without a new best before a restart", least=1)
    shake: float = parameter(
        0.3, "Share of the best solution that a restart shuffles; 1 starts afresh", most=1
    )


def search(instance: Instance, params: Params, run: Run) -> None:
    shop, options, random = new_shop(instance), new_options(instance), run.numpy_rng()
    starts = starting_points(shop, options, run, random)
    best_of_thread: dict[int, tuple[Solution, int]] = {}

    def next_start(thread: int, found: tuple[Solution, int] | None) -> Start:
        if found is None:
            return Start(next(starts))
        if found[1] <= best_of_thread.get(thread, found)[1]:
            best_of_thread[thread] = found
        return Start(shaken(best_of_thread[thread][0], params.shake, random))

    walk_on_all_threads(
        instance, shop, options, WalkRules(params.tenure, params.patience), next_start, run
    )


def shaken(solution: Solution, share: float, random: np.random.Generator) -> Solution:
    """Shuffle the jobs over a random stretch of the order."""
    operations, jobs = solution.shop.operations, solution.shop.job[solution.order]
    length = min(operations, max(2, round(share * operations)))
    begin = random.integers(operations - length + 1)
    random.shuffle(jobs[begin : begin + length])
    return Solution(solution.shop, order_of_jobs(jobs))


ALGORITHM = Algorithm(
    name="tabu",
    summary="Tabu search in the N7 neighbourhood, with restarts",
    citation="Zhang, Li, Guan and Rao (2007), Computers & Operations Research 34(11)",
    problems=("jsp", "fjsp"),
    parameters=Params,
    search=search,
    uses_threads=True,
    takes_initial=True,
)
