"""How long a user waits: for the first compilation, and for a tiny solve with a warm cache."""

import json
import os
import subprocess
import sys
import tempfile
import time
from statistics import median

from shopsched.solver.registry import algorithm_names, find_algorithm

_REPEATS = 11
_SHOPSCHED = [sys.executable, "-m", "shopsched"]
_SMALL_SHOPS = {"jsp": "ft06", "pfsp": "ta001", "maofjsp": "ft06"}


def seconds_of(command: list[str], cache: str) -> tuple[float, str]:
    started = time.perf_counter()
    environment = os.environ | {"SHOPSCHED_CACHE": cache, "PYTHONDONTWRITEBYTECODE": ""}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    return time.perf_counter() - started, done.stdout


def print_compile_times() -> None:
    for name in sys.argv[1:] or algorithm_names():
        shop = _SMALL_SHOPS[find_algorithm(name).problems[0]]
        command = [*_SHOPSCHED, "solve", shop, "--algo", name, "--iterations", "1", "--json"]
        with tempfile.TemporaryDirectory() as cache:
            result = json.loads(seconds_of(command, cache)[1])
        print(f"first run of {name}: compiles for {result['compile_seconds']:.1f} s", flush=True)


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
    print_compile_times()
    print_warm_times()
