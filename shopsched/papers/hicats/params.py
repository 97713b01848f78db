"""The parameters of HICATS."""

from dataclasses import dataclass

from shopsched.errors import InputError
from shopsched.search.parameters import Parameters, parameter


@dataclass(frozen=True)
class Params(Parameters):
    countries: int = parameter(100, "Population size", least=4, most=100_000, from_paper=True)
    empires: int = parameter(10, "Empires at the start", least=2, from_paper=True)
    crossover_rate: float = parameter(
        0.8, "Pc: chance that a pair learns from its imperialist", most=1, from_paper=True
    )
    mutation_rate: float = parameter(
        0.1, "Pm: chance of a mutation when the parents' makespans differ", most=1, from_paper=True
    )
    crossovers: int = parameter(200, "T: POX crossovers a pair", least=1, from_paper=True)
    mutated_genes: int = parameter(3, "K: distinct genes that a mutation rearranges", least=2)
    colony_weight: float = parameter(0.1, "ξ: weight of the colonies in an empire's cost", most=1)
    tabu_steps: int = parameter(50, "Length of the tabu search on each best child")
    tabu_tenure: int = parameter(8, "Steps for which a reversed arc stays tabu")
    cycle: int = parameter(10, "Tabu steps after which the choice list grows by one", least=1)
    decoding: str = parameter(
        "full-active",
        "How children are decoded: full-active like the first countries, or active",
        choices=("full-active", "active"),
        formerly="full-active",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.countries < 2 * self.empires:
            raise InputError(
                f"{self.empires} empires need at least {2 * self.empires} countries, "
                f"a colony each, but countries is {self.countries}"
            )
