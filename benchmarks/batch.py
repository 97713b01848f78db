"""The batch runner: two workers against one, and how tiny runs scale."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

_LONG = "instances: ta41\nalgorithms: tabu\nruns: 16\nstop: {iterations: 2500000}"
_TINY = "instances: ft06\nalgorithms: dispatch\nruns: %d"
_COUNTS = (2000, 20_000)


def seconds_of(*arguments: object) -> float:
    started = time.perf_counter()
    command = [sys.executable, "-m", "shopsched", *map(str, arguments)]
    subprocess.run(command, capture_output=True, check=True)
    return time.perf_counter() - started


def main(folder: Path) -> None:
    config = folder / "batch.yaml"
    for name in ("tabu", "dispatch"):
        seconds_of("solve", "ft06", "--algo", name)
    config.write_text(_LONG)
    one, two = (
        seconds_of("run", config, "--out", folder / f"w{n}", "--workers", n) for n in (1, 2)
    )
    print(f"one worker {one:.1f} s, two {two:.1f} s: {one / two:.2f} times as fast", flush=True)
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
        main(Path(scratch))
