"""All algorithms. Each is imported only when asked for."""

from importlib import import_module

from shopsched.errors import InputError, quote, suggest
from shopsched.search.algorithm import Algorithm

_LOCATIONS = {
    "hicats": "jobshop.hicats.algorithm:ALGORITHM",
    "dde": "jobshop.dde.algorithm:DDE",
    "dde1": "jobshop.dde.algorithm:DDE1",
    "dde2": "jobshop.dde.algorithm:DDE2",
    "dispatch": "jobshop.dispatch:ALGORITHM",
    "tspr": "jobshop.tspr.algorithm:ALGORITHM",
    "tabu": "jobshop.tabu:ALGORITHM",
    "igsa": "flowshop.igsa:ALGORITHM",
    "ihccm-iaga": "flowshop.ihccm.algorithm:ALGORITHM",
    "palmer": "flowshop.heuristics:PALMER",
    "gupta": "flowshop.heuristics:GUPTA",
    "cds": "flowshop.heuristics:CDS",
    "ra": "flowshop.heuristics:RA",
    "neh": "flowshop.neh:ALGORITHM",
    "ig": "flowshop.ig:ALGORITHM",
    "beam": "flowshop.beam.algorithm:ALGORITHM",
    "beam-ig": "flowshop.beam_ig:ALGORITHM",
    "cpsat": "cpsat.algorithm:ALGORITHM",
}

AUTO = "auto"
DEFAULTS = {"jsp": "tspr", "pfsp": "beam-ig", "fjsp": "tspr"}


def algorithm_names() -> list[str]:
    return list(_LOCATIONS)


def find_algorithm(name: str) -> Algorithm:
    if str(name).lower() not in _LOCATIONS:
        raise InputError(f"unknown algorithm {quote(name)}.{suggest(str(name), _LOCATIONS)}")
    module, attribute = _LOCATIONS[name.lower()].split(":")
    algorithm: Algorithm = getattr(import_module(f"shopsched.{module}"), attribute)
    return algorithm
