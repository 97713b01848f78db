"""How long a user waits: for the first compilation, and for a tiny solve with a warm cache."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from shopsched.solver.registry import algorithm_names, find_algorithm

_REPEATS = 11
_SHOPSCHED = [sys.executable, "-m", "shopsched"]
_SMALL_SHOPS = {"jsp": "ft06", "pfsp": "ta001", "maofjsp": "ft06"}
_WITH_CHANGEOVERS = "2\n2\n5 7\n6 8\n0 3\n1 0\n0 2\n4 0\n"


def seconds_of(command: list[str], cache: str) -> tuple[float, str]:
    started = time.perf_counter()
    environment = os.environ | {"SHOPSCHED_CACHE": cache, "PYTHONDONTWRITEBYTECODE": ""}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    return time.perf_counter() - started, done.stdout


def first_runs(name: str, folder: Path) -> Iterator[tuple[str, list[str]]]:
    """A label and the options of `solve`, for each kind of shop that has kernels of its own."""
    if name == "planner":
        yield name, ["la16-f13", "--objective", "tardiness"]
    else:
        yield name, [_SMALL_SHOPS[find_algorithm(name).problems[0]]]
    if name == "beam-ig":
        yield f"{name} for flow time", ["ta001", "--objective", "flow-time"]
        (shop := folder / "setups.txt").write_text(_WITH_CHANGEOVERS)
        yield (
            f"{name} with changeovers",
            [str(shop), "--format", "flow-setups", "--problem", "pfsp"],
        )


def print_compile_times(name: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for label, options in first_runs(name, Path(folder)):
            command = [*_SHOPSCHED, "solve", *options, "--algo", name, "--iterations", "1"]
            cpu = -cpu_seconds()
            result = json.loads(seconds_of([*command, "--json"], tempfile.mkdtemp(dir=folder))[1])
            print(
                f"first run of {label}: compiles for {result['compile_seconds']:.1f} s, "
                f"and takes {cpu + cpu_seconds():.1f} s of CPU in all",
                flush=True,
            )


def print_time_to_compile_ahead() -> None:
    with tempfile.TemporaryDirectory() as cache:
        print(f"shopsched compile: {seconds_of([*_SHOPSCHED, 'compile'], cache)[0]:.1f} s")


def cpu_seconds() -> float:
    """Of all finished commands."""
    times = os.times()
    return times.children_user + times.children_system


def print_warm_times() -> None:
    commands = {
        "import numba": [sys.executable, "-c", "import numba"],
        "solve ft06 --algo hicats": [*_SHOPSCHED, "solve", "ft06", "--algo", "hicats"],
        "--help": [*_SHOPSCHED, "--help"],
    }
    with tempfile.TemporaryDirectory() as cache:
        rounds = [
            [seconds_of(command, cache)[0] for command in commands.values()]
            for _ in range(1 + _REPEATS)
        ]
    medians = [median(column) for column in zip(*rounds[1:], strict=True)]
    for name, seconds in zip(commands, medians, strict=True):
        print(f"{name}: {seconds:.2f} s, {seconds / medians[0]:.2f} times the import of numba")


if __name__ == "__main__":
    for each in sys.argv[1:] or algorithm_names():
        print_compile_times(each)
    if not sys.argv[1:]:
        print_time_to_compile_ahead()
    print_warm_times()
