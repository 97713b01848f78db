"""`ig`: iterated greedy from NEH's order, with an independent search on each thread."""

from shopsched.engines.flowshop.greedy import GreedyParams, GreedyTeam
from shopsched.engines.flowshop.kit import ABILITIES, kit_for
from shopsched.engines.flowshop.neh import first_incumbent
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm
from shopsched.search.run import Run


def search(instance: Instance, params: GreedyParams, run: Run) -> None:
    kit = kit_for(instance)
    team = GreedyTeam(kit, first_incumbent(kit, run), params, run)
    while team.take_turn():
        pass


ALGORITHM = Algorithm(
    name="ig",
    summary="Iterated greedy with SIMD reinsertion",
    citation="Ruiz and Stützle (2007), European Journal of Operational Research 177(3)",
    parameters=GreedyParams,
    search=search,
    uses_threads=True,
    takes_initial=True,
    **ABILITIES,
)
