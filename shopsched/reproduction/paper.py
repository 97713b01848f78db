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


class Judged(NamedTuple):
    """A column that counts towards the verdict: its rows, their mean, and that in words."""

    rows: Sequence[Difference]
    mean: Difference
    finding: str


class PaperTable(NamedTuple):
    """`name` is that of its file."""

    name: str
    listing: Listing
    claims: Mapping[str, Judged] = MappingProxyType({})


class Picture(NamedTuple):
    name: str
    caption: str
    figure: Figure


@dataclass(frozen=True, kw_only=True)
class Paper:
    algorithm: str
    # What the verdict tests, and what a reader must know beside it.
    claim: str
    caveat: str
    # The config whose runs the project has committed, and their verdict.
    committed_config: str
    committed_verdict: str
    # What the printed times were measured on.
    hardware: str
    legend: str
    tables: Callable[[Results], Iterator[PaperTable]]
    figures: Callable[[Results, Plan], Iterator[Picture]]
