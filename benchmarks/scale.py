"""Whether the defaults hold their time limit on the largest shops, and their peak memory.

python -m benchmarks.scale [INSTANCE...]
"""

import json
import os
import subprocess
import sys

_LIMIT = 10
_INSTANCES = ("vfr800_60_10",)


def measure(reference: str) -> None:
    command = [sys.executable, "-m", "shopsched", "solve", reference, "--json", "--quiet"]
    subprocess.run([*command, "--iterations", "1"], stdout=subprocess.DEVNULL, check=True)
    limits = ["--time-limit", str(_LIMIT), "--target", "none"]
    with subprocess.Popen([*command, *limits], stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        result = json.load(process.stdout)
        megabytes = os.wait4(process.pid, 0)[2].ru_maxrss * 1024 / 1e6
    print(
        f"{result['instance']}: {result['seconds'] / _LIMIT:.3f} of the limit, {megabytes:.0f} MB, "
        f"makespan {result['makespan']}, lower bound {result['lower_bound']}, "
        f"best known {result['best_known']}"
    )


if __name__ == "__main__":
    for reference in sys.argv[1:] or _INSTANCES:
        measure(reference)
