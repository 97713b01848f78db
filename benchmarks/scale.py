"""Whether the defaults hold their time limit on the largest shops, and their peak memory.

python -m benchmarks.scale [INSTANCE...]
"""

import random
import sys
import tempfile
from pathlib import Path

from benchmarks.apart import solve_apart

_LIMIT = 10
_LARGEST_FLOW_SHOP = "vfr800_60_10"
_JOB_SHOP_SIZES = ((1000, 100), (1000, 1000))


def measure(reference: str) -> None:
    result = solve_apart(reference, "--time-limit", _LIMIT, "--target", "none")
    print(
        f"{result['instance']}: {result['seconds'] / _LIMIT:.3f} of the limit, "
        f"{result['megabytes']:.0f} MB, makespan {result['makespan']}, "
        f"lower bound {result['lower_bound']}, best known {result['best_known']}",
        flush=True,
    )


def write_job_shop(folder: Path, jobs: int, machines: int) -> str:
    """Random routes, and times from 1 to 99."""
    draw = random.Random(1)
    routes = (draw.sample(range(machines), machines) for _ in range(jobs))
    rows = (" ".join(f"{machine} {draw.randint(1, 99)}" for machine in route) for route in routes)
    path = folder / f"random-{jobs}x{machines}.txt"
    path.write_text("\n".join([f"{jobs} {machines}", *rows, ""]))
    return str(path)


def main(references: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        generated = (write_job_shop(Path(folder), *size) for size in _JOB_SHOP_SIZES)
        for reference in references or [_LARGEST_FLOW_SHOP, *generated]:
            measure(reference)


if __name__ == "__main__":
    main(sys.argv[1:])
