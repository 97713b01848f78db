"""`beam-ig`: beam search and iterated greedy share the threads and one incumbent."""

from dataclasses import dataclass

from shopsched.engines.flowshop import ig
from shopsched.engines.flowshop.beam import algorithm as beam
from shopsched.engines.flowshop.beam.campaign import BeamParams, Campaign
from shopsched.engines.flowshop.greedy import GreedyParams, GreedyTeam
from shopsched.engines.flowshop.kit import ABILITIES, kit_for
from shopsched.engines.flowshop.neh import first_incumbent
from shopsched.model.instance import Instance
from shopsched.model.objectives import OBJECTIVES
from shopsched.search.algorithm import Algorithm
from shopsched.search.parameters import parameter
from shopsched.search.run import Run

# The beam runs this far ahead of its share, to learn its weight while passes still succeed.
_HEAD_START = 0.3


@dataclass(frozen=True)
class Params(BeamParams, GreedyParams):
    beam_share: float = parameter(
        0.0, "The beam's share of the budget; 0 sets it by the shop", most=1
    )


def search(instance: Instance, params: Params, run: Run) -> None:
    kit, share = kit_for(instance), params.beam_share or beam_share(instance)
    incumbent = first_incumbent(kit, run)
    if run.is_over():
        return
    beams = Campaign(kit, incumbent, params, run, share)
    team = GreedyTeam(kit, incumbent, params, run)
    # The forward beam seldom beats an order that iterated greedy has polished, so it goes first.
    head_start = _HEAD_START if instance.is_classic else 1
    is_going = True
    while is_going:
        if beams.spent < share * min(1, run.progress + head_start) and not beams.is_in_vain:
            is_going = beams.take_turn()
            if beams.has_improved:
                team.adopt_incumbent()
        else:
            is_going = team.take_turn()


def beam_share(instance: Instance) -> float:
    """Its guide suits plain sums of times. Its makespan bound is sharp with many jobs a machine."""
    if not instance.is_classic:
        objective = OBJECTIVES[instance.objectives[0]]
        has_equal_weights = len(set(instance.weights or ())) <= 1
        return 0.6 if objective.is_sum and objective.is_time and has_equal_weights else 0.3
    stages = instance.operations // instance.jobs
    return min(0.9, max(0.15, 0.3 * instance.jobs / stages - 0.55))


def _parts(_instance: Instance, _params: Params) -> tuple[Algorithm, ...]:
    return beam.ALGORITHM, ig.ALGORITHM


ALGORITHM = Algorithm(
    name="beam-ig",
    summary="Beam search and iterated greedy on one incumbent; can prove optimality",
    citation="Libralesso et al. (2022) and Ruiz and Stützle (2007), combined for shopsched",
    parameters=Params,
    search=search,
    uses_threads=True,
    takes_initial=True,
    parts=_parts,
    **ABILITIES,
)
