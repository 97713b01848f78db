"""Solves in a process of its own, whose peak memory is then that of one run."""

import json
import os
import resource
import subprocess
import sys
from typing import Any


def solve_apart(*arguments: object) -> dict[str, Any]:
    """The JSON result of `shopsched solve`, with the peak resident memory as `megabytes`."""
    command = [sys.executable, "-m", "shopsched", "solve", "--json", "--quiet"]
    with subprocess.Popen([*command, *map(str, arguments)], stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        result: dict[str, Any] = json.load(process.stdout)
        return result | {"megabytes": peak_megabytes(os.wait4(process.pid, 0)[2])}


def peak_megabytes(usage: resource.struct_rusage | None = None) -> float:
    """By default of this process. macOS counts bytes, and Linux kibibytes."""
    peak = (usage or resource.getrusage(resource.RUSAGE_SELF)).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6
