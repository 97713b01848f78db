"""`dispatch`: the procedure of Giffler and Thompson (1960) under a priority rule."""

from dataclasses import dataclass

import numpy as np

from shopsched.engines.jobshop.passes import dispatched
from shopsched.engines.jobshop.shop import Shop, new_options, new_shop, schedule_from_order
from shopsched.model.instance import FEATURES, Instance
from shopsched.model.objectives import OBJECTIVES
from shopsched.search.algorithm import Algorithm
from shopsched.search.budget import Budget
from shopsched.search.jit import Reals
from shopsched.search.parameters import Parameters, parameter
from shopsched.search.run import Run

_DUE_DATE_RULES = ("edd", "slack", "atc")


@dataclass(frozen=True)
class Params(Parameters):
    rule: str = parameter(
        "mwkr",
        "spt, lpt, mwkr, mopnr, fifo, edd, slack or atc",
        choices=("spt", "lpt", "mwkr", "mopnr", "fifo", *_DUE_DATE_RULES),
    )
    non_delay: bool = parameter(False, "Whether a machine never waits while it has work at hand")


def work_remaining(shop: Shop) -> Reals:
    """For each operation, the time that its job still needs from it on."""
    after = np.append(shop.duration[::-1].cumsum(dtype=np.float64)[::-1], 0)
    return np.asarray(after[:-2] - after[shop.last_of_job[shop.job[:-1]] + 1])


def priorities(shop: Shop, rule: str) -> Reals:
    """By operation, smallest first. Empty for `fifo`, which goes by the time of arrival."""
    steps_left = shop.last_of_job[shop.job[:-1]] - np.arange(shop.operations)
    values = {
        "spt": shop.duration[:-1],
        "lpt": -shop.duration[:-1],
        "mwkr": -work_remaining(shop),
        "mopnr": -steps_left,
        "fifo": np.zeros(0),
    }
    return np.asarray(values[rule], np.float64)


def _real_shop_parts(instance: Instance, params: Params) -> tuple[Algorithm, ...]:
    if instance.is_classic and params.rule not in _DUE_DATE_RULES:
        return ()
    from shopsched.engines.realshop.by_rule import KERNELS

    return (KERNELS,)


def search(instance: Instance, params: Params, run: Run) -> None:
    if _real_shop_parts(instance, params):
        from shopsched.engines.realshop.by_rule import dispatch_by

        dispatch_by(params.rule, instance, run)
        return
    shop = new_shop(instance)
    priority = priorities(shop, params.rule)
    solution, makespan = dispatched(shop, new_options(instance), priority, not params.non_delay)
    run.count_steps(1)
    run.offer(makespan, schedule_from_order, instance, *solution)


ALGORITHM = Algorithm(
    name="dispatch",
    summary="One schedule from a priority rule",
    citation="Giffler and Thompson (1960), Operations Research 8(4)",
    problems=("jsp", "fjsp"),
    parameters=Params,
    search=search,
    default_budget=Budget(),
    parts=_real_shop_parts,
    features=FEATURES,
    objectives=tuple(OBJECTIVES),
)
