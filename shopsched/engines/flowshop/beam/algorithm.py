"""`beam`: passes of growing width from NEH's makespan on, until one proves the incumbent."""

from shopsched.engines.flowshop.beam.campaign import BeamParams, Campaign
from shopsched.engines.flowshop.line import new_line
from shopsched.engines.flowshop.neh import first_order
from shopsched.engines.flowshop.width import scale_for_same_lanes
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm
from shopsched.search.run import Run


def search(instance: Instance, params: BeamParams, run: Run) -> None:
    line = new_line(instance)
    first_order(instance, line, run)
    campaign = Campaign(instance, line, params, run)
    while campaign.take_turn():
        pass


ALGORITHM = Algorithm(
    name="beam",
    summary="Iterative beam search from both ends; can prove optimality",
    citation="Libralesso et al. (2022), European Journal of Operational Research 301(1)",
    problems=("pfsp",),
    parameters=BeamParams,
    search=search,
    warm_up_scale=scale_for_same_lanes,
    uses_threads=True,
    takes_initial=True,
)
