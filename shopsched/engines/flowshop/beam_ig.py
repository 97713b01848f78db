"""`beam-ig`: beam search and iterated greedy share the threads and one incumbent."""

from dataclasses import dataclass

from shopsched.engines.flowshop import ig
from shopsched.engines.flowshop.beam import algorithm as beam
from shopsched.engines.flowshop.beam.campaign import BeamParams, Campaign
from shopsched.engines.flowshop.greedy import GreedyParams, GreedyTeam
from shopsched.engines.flowshop.line import Line, new_line
from shopsched.engines.flowshop.neh import first_order
from shopsched.engines.flowshop.width import scale_for_same_lanes
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm
from shopsched.search.parameters import parameter
from shopsched.search.run import Run

# The beam runs this far ahead of its share, to learn its weight while passes still succeed.
_HEAD_START = 0.3


@dataclass(frozen=True)
class Params(BeamParams, GreedyParams):
    beam_share: float = parameter(0.0, "The beam's share of the budget; 0 sets it by size", most=1)


def search(instance: Instance, params: Params, run: Run) -> None:
    line = new_line(instance)
    share = params.beam_share or beam_share(line)
    beams, team = (
        Campaign(instance, line, params, run, share),
        GreedyTeam(instance, line, params, run),
    )
    team.adopt(first_order(instance, line, run))
    is_going = True
    while is_going:
        if beams.spent < share * min(1, run.progress + _HEAD_START):
            is_going = beams.take_turn()
            if beams.found is not None:
                team.adopt(beams.found)
        else:
            is_going = team.take_turn()


def beam_share(line: Line) -> float:
    """The beam's bound is sharp where there are many jobs for each machine."""
    return min(0.9, max(0.15, 0.3 * line.jobs / line.stages - 0.55))


def _parts(_instance: Instance, _params: Params) -> tuple[Algorithm, ...]:
    return beam.ALGORITHM, ig.ALGORITHM


ALGORITHM = Algorithm(
    name="beam-ig",
    summary="Beam search and iterated greedy on one incumbent; can prove optimality",
    citation="Libralesso et al. (2022) and Ruiz and Stützle (2007), combined for shopsched",
    problems=("pfsp",),
    parameters=Params,
    search=search,
    warm_up_scale=scale_for_same_lanes,
    uses_threads=True,
    takes_initial=True,
    parts=_parts,
)
