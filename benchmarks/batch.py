"""The batch runner: two workers against one, and how tiny runs scale."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

_LONG = "instances: ta41\nalgorithms: tabu\nruns: 12\nstop: {iterations: 2500000}"
_TURNS = 3
_TINY = "instances: ft06\nalgorithms: dispatch\nruns: %d"
_COUNTS = (2000, 20_000)


def seconds_of(*arguments: object) -> float:
    started = time.perf_counter()
    command = [sys.executable, "-m", "shopsched", *map(str, arguments)]
    subprocess.run(command, capture_output=True, check=True)
    return time.perf_counter() - started


def compare_workers(folder: Path) -> None:
    """In turns, since a shared machine's speed drifts."""
    config, ratios = folder / "long.yaml", []
    config.write_text(_LONG)
    seconds_of("solve", "ft06", "--algo", "tabu")
    for turn in range(_TURNS):
        one, two = (
            seconds_of("run", config, "--out", folder / f"{turn}-{n}", "--workers", n)
            for n in (1, 2)
        )
        ratios.append(one / two)
        print(f"one worker {one:.1f} s, two {two:.1f} s", flush=True)
    print(f"two workers are {median(ratios):.2f} times as fast as one", flush=True)


def scale_tiny_runs(folder: Path) -> None:
    config = folder / "tiny.yaml"
    seconds_of("solve", "ft06", "--algo", "dispatch")
    timings = []
    for count in _COUNTS:
        config.write_text(_TINY % count)
        run = ("run", config, "--out", folder / str(count), "--workers", 1)
        timings.append(
            [seconds_of(*run), seconds_of(*run), seconds_of("report", folder / str(count))]
        )
    for step, few, many in zip(("run", "resume", "report"), *timings, strict=True):
        print(
            f"{step}: {few:.1f} s for {_COUNTS[0]:,} runs and {many:.1f} s for {_COUNTS[1]:,}, "
            f"{many / few:.1f} times as long, {1000 * many / _COUNTS[1]:.2f} ms a run"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        compare_workers(Path(scratch))
        scale_tiny_runs(Path(scratch))
