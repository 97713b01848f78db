"""Tabu iterations a second on one thread, optionally in turns with a peer program.

python -m benchmarks.tabu_rate [PEER COMMAND...]

The peer gets an instance name as its last argument, and prints its rate as `123k it/s`.
"""

import re
import subprocess
import sys
from statistics import median

import shopsched

_INSTANCES = ("ft10", "ta41")
_TURNS = 5
_SECONDS = 2


def our_rate(name: str, seed: int) -> float:
    result = shopsched.solve(name, "tabu", seed=seed, threads=1, time_limit=_SECONDS, target="none")
    return result.iterations / result.seconds / 1000


def peer_rate(command: list[str], name: str) -> float:
    output = subprocess.run([*command, name], capture_output=True, text=True, check=True).stdout
    return float(re.findall(r"([0-9.]+)k it/s", output)[0])


def main(peer: list[str]) -> None:
    for name in _INSTANCES:
        ours, theirs = [], []
        for seed in range(1, _TURNS + 1):
            ours.append(our_rate(name, seed))
            theirs += [peer_rate(peer, name)] if peer else []
        line = f"{name}: {median(ours):.0f}k it/s"
        if peer:
            ratio = median(a / b for a, b in zip(ours, theirs, strict=True))
            line += f", peer {median(theirs):.0f}k it/s, ratio {ratio:.2f}"
        print(line)


if __name__ == "__main__":
    main(sys.argv[1:])
