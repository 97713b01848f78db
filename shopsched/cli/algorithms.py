"""`shopsched algorithms`."""

from typing import Annotated

import typer

from shopsched.cli.streams import print_facts


def algorithms(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Show this one's parameters.")
    ] = None,
) -> None:
    """List the algorithms, or describe one."""
    if name is None:
        _list_all()
    else:
        _describe(name)


def _list_all() -> None:
    from shopsched.report.table import Table, to_text
    from shopsched.solver.registry import DEFAULTS, algorithm_names, find_algorithm

    rows = [
        [
            algorithm.name,
            ", ".join(p + "*" * (DEFAULTS.get(p) == algorithm.name) for p in algorithm.problems),
            algorithm.summary,
        ]
        for algorithm in map(find_algorithm, algorithm_names())
    ]
    notes = ["* the default for that problem"]
    print(
        to_text(Table(["name", "solves", "what it is"], rows, notes=notes, text_columns=3)), end=""
    )


def _describe(name: str) -> None:
    from shopsched.report.parameter_table import parameter_table
    from shopsched.report.table import to_text
    from shopsched.solver.registry import find_algorithm

    algorithm = find_algorithm(name)
    print_facts(
        [
            ("Algorithm", f"{algorithm.name}: {algorithm.summary}"),
            ("Source", algorithm.citation),
            ("Solves", ", ".join(algorithm.problems)),
            ("Budget", str(algorithm.default_budget) or None),
            ("Threads", "all cores" if algorithm.uses_threads else "one"),
        ]
    )
    if (table := parameter_table(algorithm)).rows:
        print("\n" + to_text(table), end="")
