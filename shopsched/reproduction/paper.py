"""What a paper's module gives: its tables and figures, made from a result folder."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from matplotlib.figure import Figure

from shopsched.experiment.plan import Plan
from shopsched.report.listing import Listing
from shopsched.report.results import Results
from shopsched.reproduction.verdicts import Difference


class PaperTable(NamedTuple):
    """`name` is that of its file. The `differences` count towards the paper's verdict."""

    name: str
    listing: Listing
    differences: Sequence[Difference] = ()


@dataclass(frozen=True)
class Paper:
    """`hardware` is what the printed times were measured on."""

    algorithm: str
    hardware: str
    tables: Callable[[Results], Iterator[PaperTable]]
    figures: Callable[[Results, Plan], Iterator[tuple[str, Figure]]]
