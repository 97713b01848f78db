"""`ig`: iterated greedy from NEH's order, with an independent search on each thread."""

from shopsched.flowshop.greedy import BEST, GreedyParams, adopt, greedy_turn, new_greedy
from shopsched.flowshop.line import new_line, schedule_from_order
from shopsched.flowshop.neh import start_with_neh
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm
from shopsched.search.run import Run


def search(instance: Instance, params: GreedyParams, run: Run) -> None:
    line = new_line(instance)
    start = start_with_neh(instance, line, run)
    searches = [new_greedy(instance, line, params, run.thread_rng(k)) for k in range(run.threads)]
    for greedy in searches:
        adopt(greedy, start, run.best_makespan)
    turns = [greedy_turn(line, greedy, run.meter) for greedy in searches]
    while run.take_turns(turns):
        for greedy in searches:
            run.offer(greedy.makespans[BEST], schedule_from_order, instance, greedy.orders[BEST])


ALGORITHM = Algorithm(
    name="ig",
    summary="Iterated greedy with SIMD reinsertion",
    citation="Ruiz and Stützle (2007), European Journal of Operational Research 177(3)",
    problems=("pfsp",),
    parameters=GreedyParams,
    search=search,
    uses_threads=True,
)
