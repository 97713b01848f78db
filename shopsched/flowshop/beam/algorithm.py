"""`beam`: passes of growing width from NEH's makespan on, until one proves the incumbent."""

from shopsched.flowshop.beam.campaign import BeamParams, Campaign
from shopsched.flowshop.line import new_line
from shopsched.flowshop.neh import first_order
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
    uses_threads=True,
    takes_initial=True,
)
