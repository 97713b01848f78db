"""`shopsched algorithms`."""

from typing import TYPE_CHECKING, Annotated

import typer

from shopsched.cli.options import PluginOption
from shopsched.cli.streams import print_facts

if TYPE_CHECKING:
    from shopsched.search.algorithm import Algorithm


def algorithms(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Show this one's parameters.")
    ] = None,
    plugin: PluginOption = None,
) -> None:
    """List the algorithms, or describe one."""
    from shopsched.engines.plugins.loading import installed_names
    from shopsched.solver.registry import algorithm_names, find_algorithm, load_plugins

    plugins = load_plugins(plugin or ())
    if name is None:
        names = dict.fromkeys((*algorithm_names(), *plugins, *installed_names()))
        _list_all([find_algorithm(each, plugins) for each in names])
    else:
        _describe(find_algorithm(name, plugins))


def _list_all(known: list["Algorithm"]) -> None:
    from shopsched.report.table import Table, to_text
    from shopsched.solver.registry import DEFAULTS

    rows = [
        [
            algorithm.name,
            ", ".join(p + "*" * (DEFAULTS.get(p) == algorithm.name) for p in algorithm.problems),
            algorithm.summary,
        ]
        for algorithm in known
    ]
    notes = ["* the default for that problem"]
    print(
        to_text(Table(["name", "solves", "what it is"], rows, notes=notes, text_columns=3)), end=""
    )


def _describe(algorithm: "Algorithm") -> None:
    from shopsched.report.parameter_table import parameter_table
    from shopsched.report.table import to_text

    print_facts(
        [
            ("Algorithm", f"{algorithm.name}: {algorithm.summary}"),
            ("Source", algorithm.citation),
            ("Solves", ", ".join(algorithm.problems)),
            ("Objectives", ", ".join(algorithm.objectives)),
            ("Honours", ", ".join(algorithm.features) or None),
            ("Budget", str(algorithm.default_budget) or None),
            ("Threads", "all cores" if algorithm.uses_threads else "one"),
        ]
    )
    if (table := parameter_table(algorithm)).rows:
        print("\n" + to_text(table), end="")
