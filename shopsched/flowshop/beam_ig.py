"""`beam-ig`: beam search and iterated greedy share the threads and one incumbent."""

from dataclasses import dataclass

from shopsched.flowshop.beam.campaign import BeamParams, Campaign
from shopsched.flowshop.greedy import BEST, GreedyParams, adopt, greedy_turn, new_greedy
from shopsched.flowshop.line import Line, new_line, schedule_from_order
from shopsched.flowshop.neh import start_with_neh
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm
from shopsched.search.parameters import parameter
from shopsched.search.run import Run


@dataclass(frozen=True)
class Params(BeamParams, GreedyParams):
    beam_share: float = parameter(0.0, "The beam's share of the budget; 0 sets it by size", most=1)


def search(instance: Instance, params: Params, run: Run) -> None:
    line = new_line(instance)
    order = start_with_neh(instance, line, run)
    campaign = Campaign(instance, line, params, run)
    searches = [new_greedy(instance, line, params, run.thread_rng(k)) for k in range(run.threads)]
    greedy_turns = [greedy_turn(line, greedy, run.meter) for greedy in searches]
    share = params.beam_share or beam_share(line)

    while run.progress < share and run.take_turns([campaign.turn(k) for k in range(run.threads)]):
        found = campaign.collect()
        order = order if found is None else found
    for greedy in searches:
        adopt(greedy, order, run.best_makespan)
    while run.take_turns(greedy_turns):
        for greedy in searches:
            run.offer(greedy.makespans[BEST], schedule_from_order, instance, greedy.orders[BEST])


def beam_share(line: Line) -> float:
    return 0.5


ALGORITHM = Algorithm(
    name="beam-ig",
    summary="Beam search and iterated greedy on one incumbent; can prove optimality",
    citation="Libralesso et al. (2022) and Ruiz and Stützle (2007), combined for shopsched",
    problems=("pfsp",),
    parameters=Params,
    search=search,
    uses_threads=True,
)
