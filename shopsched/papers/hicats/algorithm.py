"""The outline of HICATS."""

from shopsched.engines.jobshop.shop import new_shop, schedule_from_order
from shopsched.model.instance import Instance
from shopsched.papers.hicats.assimilation import assimilate, new_tools, populate
from shopsched.papers.hicats.empires import compete, found_empires, new_world
from shopsched.papers.hicats.params import Params
from shopsched.search.algorithm import Algorithm
from shopsched.search.budget import Budget
from shopsched.search.run import Run


def search(instance: Instance, params: Params, run: Run) -> None:
    shop = new_shop(instance)
    tools = new_tools(shop, params)
    world = new_world(params.countries, params.empires, shop.operations)

    def offer(country: int) -> None:
        run.offer(
            world.makespan[country], schedule_from_order, instance, shop, world.order[country]
        )

    populate(shop, world, tools, run.rng, run.meter)
    found_empires(world, run.rng)
    offer(world.imperialists[0])
    empires = params.empires
    while empires > 1 and run.next_iteration():
        for imperialist in world.imperialists[:empires].tolist():
            assimilate(shop, world, imperialist, tools, run.rng, run.meter)
            offer(imperialist)
            if run.is_over():
                return
        empires = compete(world, empires, params.colony_weight, run.rng)


ALGORITHM = Algorithm(
    name="hicats",
    summary="Hybrid imperialist competitive algorithm with tabu search",
    citation="Yang, Kang, Liu and Sun (2017), doi:10.11772/j.issn.1001-9081.2017.02.0517",
    problems=("jsp",),
    parameters=Params,
    search=search,
    default_budget=Budget(iterations=200),
)
