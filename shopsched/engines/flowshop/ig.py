"""`ig`: iterated greedy from NEH's order, with an independent search on each thread."""

from shopsched.engines.flowshop.greedy import GreedyParams, GreedyTeam
from shopsched.engines.flowshop.line import new_line
from shopsched.engines.flowshop.neh import first_order
from shopsched.engines.flowshop.width import scale_for_same_lanes
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm
from shopsched.search.run import Run


def search(instance: Instance, params: GreedyParams, run: Run) -> None:
    line = new_line(instance)
    team = GreedyTeam(instance, line, params, run)
    team.adopt(first_order(instance, line, run))
    while team.take_turn():
        pass


ALGORITHM = Algorithm(
    name="ig",
    summary="Iterated greedy with SIMD reinsertion",
    citation="Ruiz and Stützle (2007), European Journal of Operational Research 177(3)",
    problems=("pfsp",),
    parameters=GreedyParams,
    search=search,
    warm_up_scale=scale_for_same_lanes,
    uses_threads=True,
    takes_initial=True,
)
