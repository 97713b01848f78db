"""Seconds to load a shop of a million operations, and of a tenth of that, in each format.

python -m benchmarks.reading [FORMAT...]
"""

import sys
import tempfile
import time
from pathlib import Path

import shopsched
from shopsched.catalog.generator import random_shop
from shopsched.formats.writers.shops import export

_MACHINES = 100
_JOBS = (1000, 10_000)
_FORMATS = ("orlib", "taillard", "fjs", "jobs-by-machines", "csv", "json", "xlsx")


def main(path: Path, formats: list[str]) -> None:
    shops = [random_shop("pfsp", jobs, _MACHINES, 1, range(1, 200), 1) for jobs in _JOBS]
    for format in formats or _FORMATS:
        seconds = []
        for shop in shops:
            path.write_bytes(export(shop, format))
            started = time.perf_counter()
            assert shopsched.load(path).total_min_time == shop.total_min_time
            seconds.append(time.perf_counter() - started)
        tenth, whole = seconds
        print(f"{format}: {whole:.1f} s, {whole / tenth:.1f} times as long as a tenth", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch, "shop"), sys.argv[1:])
