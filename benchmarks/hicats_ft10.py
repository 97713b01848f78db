"""HICATS on ft10 under the paper's protocol, beside Table 4 of Yang et al. (2017)."""

from statistics import mean

import shopsched

_RUNS = 20
_PRINTED_BEST, _PRINTED_MEAN, _PRINTED_SECONDS = 930, 934.55, 28.9


def main() -> None:
    results = [shopsched.solve("ft10", "hicats", seed=seed) for seed in range(1, _RUNS + 1)]
    makespans = [result.makespan for result in results]
    best, seconds = min(makespans), mean(result.seconds for result in results)
    print(f"best {best} (printed {_PRINTED_BEST}), reached {makespans.count(best)} times")
    print(f"mean {mean(makespans):.2f} (printed {_PRINTED_MEAN})")
    print(f"{seconds:.2f} s a run, {seconds / _PRINTED_SECONDS:.3f} of the printed time")


if __name__ == "__main__":
    main()
