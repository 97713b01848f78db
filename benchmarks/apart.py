"""Solves in a process of its own, whose peak memory is then that of one run."""

import json
import multiprocessing
import os
import resource
import subprocess
import sys
from collections.abc import Callable
from typing import Any


def solve_apart(*arguments: object) -> dict[str, Any]:
    """The JSON result of `shopsched solve`, with the peak resident memory as `megabytes`."""
    command = [sys.executable, "-m", "shopsched", "solve", "--json", "--quiet"]
    with subprocess.Popen([*command, *map(str, arguments)], stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        result: dict[str, Any] = json.load(process.stdout)
        return result | {"megabytes": peak_megabytes(os.wait4(process.pid, 0)[2])}


def call_apart(
    function: Callable[..., Any], *arguments: object, timeout: float | None = None
) -> Any:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply_async(function, arguments).get(timeout)


def peak_megabytes(usage: resource.struct_rusage | None = None) -> float:
    """By default of this process. macOS counts bytes, and Linux kibibytes."""
    peak = (usage or resource.getrusage(resource.RUSAGE_SELF)).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6
