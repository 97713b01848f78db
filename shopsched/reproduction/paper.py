"""What a paper's module gives: its tables and figures, made from a result folder."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import NamedTuple

from matplotlib.figure import Figure

from shopsched.experiment.plan import Plan
from shopsched.report.listing import Listing
from shopsched.report.results import Results
from shopsched.reproduction.verdicts import Difference


class PaperTable(NamedTuple):
    """`name` is that of its file. `claims` has the rows of each column that is judged."""

    name: str
    listing: Listing
    claims: Mapping[str, Sequence[Difference]] = MappingProxyType({})


class Picture(NamedTuple):
    name: str
    caption: str
    figure: Figure


@dataclass(frozen=True)
class Paper:
    """`hardware` is what the printed times were measured on. `legend` explains the tables."""

    algorithm: str
    hardware: str
    legend: str
    tables: Callable[[Results], Iterator[PaperTable]]
    figures: Callable[[Results, Plan], Iterator[Picture]]
