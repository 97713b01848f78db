"""`cpsat`. This module loads without OR-Tools, so that the algorithm can be listed."""

from dataclasses import dataclass

from shopsched.model.instance import FEATURES, Instance
from shopsched.model.objectives import OBJECTIVES
from shopsched.search.algorithm import Algorithm
from shopsched.search.parameters import Parameters, parameter
from shopsched.search.run import Run


@dataclass(frozen=True)
class Params(Parameters):
    workers: int = parameter(0, "CP-SAT's search workers; 0 for one a thread", most=1024)


def search(instance: Instance, params: Params, run: Run) -> None:
    from shopsched.engines.cpsat.solving import solve_with_cpsat

    solve_with_cpsat(instance, params.workers or run.threads, run)


ALGORITHM = Algorithm(
    name="cpsat",
    summary="OR-Tools CP-SAT; proves lower bounds",
    citation="Perron and Didier, CP-SAT, in Google OR-Tools",
    problems=("jsp", "pfsp", "fjsp"),
    parameters=Params,
    search=search,
    uses_threads=True,
    takes_initial=True,
    needs=("ortools", "cpsat"),
    features=FEATURES,
    objectives=tuple(OBJECTIVES),
)
