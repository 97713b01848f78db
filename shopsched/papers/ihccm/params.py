"""The parameters of IHCCM-IAGA: its Table 1, and switches for its parts."""

from dataclasses import dataclass

from shopsched.errors import InputError
from shopsched.search.parameters import Parameters, parameter


@dataclass(frozen=True)
class Params(Parameters):
    population: int = parameter(60, "N: chromosomes", least=2, most=100_000, from_paper=True)
    gene_pool: int = parameter(30, "Np: room in the gene pool", least=2, most=1000, from_paper=True)
    crossover_base: float = parameter(0.1, "Initial value in equation 12", most=1, from_paper=True)
    crossover_gain: float = parameter(7.535, "α in equation 12", from_paper=True)
    mutation_base: float = parameter(0.01, "Initial value in equation 13", most=1, from_paper=True)
    mutation_gain: float = parameter(40.345, "β in equation 13", from_paper=True)
    selection_base: float = parameter(0.07, "Initial value in equation 14", most=1, from_paper=True)
    selection_gain: float = parameter(7.535, "γ in equation 14", from_paper=True)
    hill: int = parameter(3, "The Hill coefficient of all three", least=1, most=16, from_paper=True)
    stagnation: int = parameter(
        4, "Idle generations before an annihilation, for each machine", least=1, from_paper=True
    )
    tournament: int = parameter(2, "Chromosomes in a tournament", least=1, most=1000)
    scrambled: int = parameter(5, "Most genes that a scramble shuffles", least=2)
    concentration: str = parameter(
        "improved",
        "improved (§2.2.3), or plain for 1/makespan",
        choices=("improved", "plain"),
        from_paper=True,
    )
    crossover: str = parameter(
        "itpx",
        "itpx, or tpx for one random pair of points",
        choices=("itpx", "tpx"),
        from_paper=True,
    )
    annihilation: bool = parameter(
        True, "Whether stagnation renews the population", from_paper=True
    )
    local_search: bool = parameter(True, "Whether mutation includes local search", from_paper=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        for rate in ("crossover", "mutation", "selection"):
            if getattr(self, f"{rate}_base") * (1 + getattr(self, f"{rate}_gain")) > 1:
                raise InputError(f"{rate}_base × (1 + {rate}_gain) must be at most 1")
