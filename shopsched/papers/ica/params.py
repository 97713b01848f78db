"""The parameters of `ica`. Each of the paper's variants turns one switch."""

from dataclasses import dataclass

from shopsched.errors import InputError
from shopsched.papers.ica.population import CrossoverParams
from shopsched.search.parameters import parameter

_GENEROUS = "Whether every empire has power (equation 8), or the weakest none"
_LEARNING = "Whether imperialists assimilate to the archive"
_ELITE = "Whether the best colonies revolt, or random ones"


@dataclass(frozen=True)
class Params(CrossoverParams):
    countries: int = parameter(80, "N: population size", least=2, most=5000, from_paper=True)
    empires: int = parameter(6, "Empires at the start", least=1, from_paper=True)
    revolution_steps: int = parameter(
        8, "R: neighbours that a revolting colony tries", from_paper=True
    )
    revolution_rate: float = parameter(0.3, "U_R: chance of a revolution for each colony", most=1)
    many_rebels: bool = parameter(
        False,
        "Whether as many colonies revolt as U_R draws, or one an empire as in Algorithm 3",
        from_paper=True,
        formerly=True,
    )
    first_populations: int = parameter(10, "W: random populations to choose from", least=1)
    colony_weight: float = parameter(0.1, "ζ: weight of the colonies in an empire's cost")
    power_for_all: bool = parameter(True, _GENEROUS, from_paper=True)
    imperialists_learn: bool = parameter(True, _LEARNING, from_paper=True)
    best_revolt: bool = parameter(True, _ELITE, from_paper=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.countries < 2 * self.empires:
            raise InputError("countries must be at least twice empires, so that each has a colony")


@dataclass(frozen=True)
class Params1(Params):
    power_for_all: bool = parameter(False, _GENEROUS, from_paper=True)


@dataclass(frozen=True)
class Params2(Params):
    imperialists_learn: bool = parameter(False, _LEARNING, from_paper=True)


@dataclass(frozen=True)
class Params3(Params):
    best_revolt: bool = parameter(False, _ELITE, from_paper=True)
