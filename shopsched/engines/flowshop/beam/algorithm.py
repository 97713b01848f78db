"""`beam`: passes of growing width from NEH's order on, until one proves the incumbent."""

from shopsched.engines.flowshop.beam.campaign import BeamParams, Campaign
from shopsched.engines.flowshop.kit import ABILITIES, kit_for
from shopsched.engines.flowshop.neh import first_incumbent
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm
from shopsched.search.run import Run


def search(instance: Instance, params: BeamParams, run: Run) -> None:
    kit = kit_for(instance)
    campaign = Campaign(kit, first_incumbent(kit, run), params, run)
    while campaign.take_turn():
        pass


ALGORITHM = Algorithm(
    name="beam",
    summary="Iterative beam search; can prove optimality",
    citation="Libralesso et al. (2022), European Journal of Operational Research 301(1)",
    parameters=BeamParams,
    search=search,
    uses_threads=True,
    takes_initial=True,
    **ABILITIES,
)
