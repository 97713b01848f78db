"""Whether more time keeps helping: one run of the default on two threads for each time limit.

python -m benchmarks.curve [INSTANCE...] [--seconds 1 10 60 600]

Each limit gets a run of its own, since the search plans by its budget.
"""

import argparse
from statistics import mean

import shopsched
from benchmarks.panel import CORES


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=["ta46", "dmu80"])
    parser.add_argument("--seconds", type=float, nargs="+", default=[1, 10, 60, 600])
    options = parser.parse_args()
    print("| Seconds |", " | ".join(options.names), "| Mean |")
    print("|---" * (len(options.names) + 2) + "|")
    for seconds in options.seconds:
        runs = (shopsched.solve(name, threads=CORES, time_limit=seconds) for name in options.names)
        errors = [result.relative_error or 0 for result in runs]
        cells = " | ".join(f"{error:.2f}%" for error in (*errors, mean(errors)))
        print(f"| {seconds:g} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
