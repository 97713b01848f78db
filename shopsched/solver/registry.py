"""All algorithms. Each is imported only when asked for."""

import os
from collections.abc import Iterable, Mapping
from importlib import import_module
from pathlib import Path

from shopsched.engines.plugins.loading import file_algorithms, installed_algorithm, installed_names
from shopsched.errors import InputError, quote, suggest
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm

_LOCATIONS = {
    "hicats": "papers.hicats.algorithm:ALGORITHM",
    "dde": "papers.dde.algorithm:DDE",
    "dde1": "papers.dde.algorithm:DDE1",
    "dde2": "papers.dde.algorithm:DDE2",
    "dispatch": "engines.jobshop.dispatch:ALGORITHM",
    "tspr": "engines.jobshop.tspr.algorithm:ALGORITHM",
    "planner": "engines.realshop.algorithm:ALGORITHM",
    "tabu": "engines.jobshop.tabu:ALGORITHM",
    "igsa": "papers.igsa.algorithm:ALGORITHM",
    "ihccm-iaga": "papers.ihccm.algorithm:ALGORITHM",
    "palmer": "papers.igsa.sorting_rules:PALMER",
    "gupta": "papers.igsa.sorting_rules:GUPTA",
    "cds": "papers.igsa.sorting_rules:CDS",
    "ra": "papers.igsa.sorting_rules:RA",
    "neh": "engines.flowshop.neh:ALGORITHM",
    "ig": "engines.flowshop.ig:ALGORITHM",
    "beam": "engines.flowshop.beam.algorithm:ALGORITHM",
    "beam-ig": "engines.flowshop.beam_ig:ALGORITHM",
    "ica": "papers.ica.algorithm:ICA",
    "ica1": "papers.ica.algorithm:ICA1",
    "ica2": "papers.ica.algorithm:ICA2",
    "ica3": "papers.ica.algorithm:ICA3",
    "vns": "papers.ica.vns:ALGORITHM",
    "moga": "papers.ica.moga:ALGORITHM",
    "pareto-ts": "engines.pareto.algorithm:ALGORITHM",
    "cpsat": "engines.cpsat.algorithm:ALGORITHM",
}

AUTO, GENERAL = "auto", "planner"
DEFAULTS = {"jsp": "tspr", "pfsp": "beam-ig", "fjsp": "tspr", "maofjsp": "pareto-ts"}


def default_for(instance: Instance) -> str:
    """The problem's own default, unless the instance asks for more than that can honour.

    The general one keeps no single job order. Where the user asked for that, the problem's default
    stays, so that the refusal names what it lacks.
    """
    usual = DEFAULTS[instance.problem]
    needs_one_order = instance.problem == "pfsp" and instance.problem_is_fixed
    if instance.is_classic or instance.problem == "maofjsp" or needs_one_order:
        return usual
    return GENERAL if find_algorithm(usual).lack_for(instance) else usual


def algorithm_names() -> list[str]:
    return list(_LOCATIONS)


def find_algorithm(name: str, plugins: Mapping[str, Algorithm] | None = None) -> Algorithm:
    """One of ours, else one from the plug-in files, else one that a package has installed."""
    key, plugins = str(name).lower(), plugins or {}
    if key in _LOCATIONS:
        module, attribute = _LOCATIONS[key].split(":")
        algorithm: Algorithm = getattr(import_module(f"shopsched.{module}"), attribute)
        return algorithm
    if key in plugins:
        return plugins[key]
    if key in installed_names():
        return installed_algorithm(key)
    known = [*_LOCATIONS, *plugins, *installed_names()]
    hint = suggest(key, known) or " See 'shopsched algorithms'; your own needs --plugin FILE."
    raise InputError(f"unknown algorithm {quote(name)}.{hint}")


def load_plugins(paths: Iterable[str | os.PathLike[str]]) -> dict[str, Algorithm]:
    """Runs each file, and returns the algorithms that they declare."""
    plugins: dict[str, Algorithm] = {}
    for path in dict.fromkeys(map(Path, paths)):
        for algorithm in file_algorithms(path):
            if algorithm.name in (AUTO, *_LOCATIONS, *plugins):
                raise InputError(f"{path}: the name {quote(algorithm.name)} is taken")
            plugins[algorithm.name] = algorithm
    return plugins
