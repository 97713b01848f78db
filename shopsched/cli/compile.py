"""`shopsched compile`."""

import time
from typing import TYPE_CHECKING, Annotated

import typer

from shopsched.cli.options import JsonOption
from shopsched.cli.streams import FAILED, print_document, print_facts, status_line
from shopsched.errors import InputError

if TYPE_CHECKING:
    from shopsched.search.algorithm import Algorithm


def compile_kernels(
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ALGORITHM]...", help="Default: auto, which is all the defaults."),
    ] = None,
    everything: Annotated[bool, typer.Option("--all", help="Compile every algorithm.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Compile ahead, so that no later run on this CPU model has to."""
    from shopsched.files import cache_folder
    from shopsched.search.cache import cpu_model, is_cache_failing
    from shopsched.solver.ahead import compile_ahead

    algorithms = _chosen(names or [], everything)
    records = []
    with status_line() as show:
        for number, algorithm in enumerate(algorithms, 1):
            show(f"Preparing {algorithm.name}, {number} of {len(algorithms)}")
            started = time.perf_counter()
            compiled = compile_ahead(algorithm)
            seconds = round(time.perf_counter() - started, 3)
            records.append({"name": algorithm.name, "compiled": compiled, "seconds": seconds})
            if is_cache_failing():
                # The cache has said why, and what to do.
                raise typer.Exit(FAILED)
    folder = str(cache_folder().absolute())
    if as_json:
        print_document(algorithms=records, cache=folder, cpu=cpu_model())
    else:
        facts = [
            (str(r["name"]), f"compiled in {r['seconds']:.1f} s" if r["compiled"] else "up to date")
            for r in records
        ]
        print_facts([*facts, ("Cache", folder), ("CPU", cpu_model())])


def _chosen(names: list[str], everything: bool) -> list["Algorithm"]:
    from shopsched.solver.registry import AUTO, DEFAULTS, GENERAL, algorithm_names, find_algorithm

    if everything and names:
        raise InputError("give either --all or the names of algorithms")
    asked = algorithm_names() if everything else names or [AUTO]
    defaults = [*DEFAULTS.values(), GENERAL]
    spelt_out = (each for name in asked for each in (defaults if name.lower() == AUTO else [name]))
    return list(dict.fromkeys(map(find_algorithm, spelt_out)))
