"""How the lead of `ica` over `moga` depends on our readings, and why some fronts are so small."""

from dataclasses import replace
from functools import cache
from statistics import mean

import numpy as np

import shopsched
from shopsched.experiment.batch import plan_of
from shopsched.report.front_metrics import compare_fronts
from shopsched.search.jit import Reals

_SEEDS = range(1, 6)
_STRONGER = ("repeats_last", "free_copies", "keep_archive")
_REVOLUTIONS = {"as printed": (), "with many_rebels": ("many_rebels",)}
_MOGAS = {"plain": (), "with keep_archive": ("keep_archive",), "with all three": _STRONGER}
_SMALL_FRONTS = ("mk03", "mk05", "mk08", "mk14")


def _points(result: shopsched.Result) -> Reals:
    return np.array([point.objectives for point in result.front or ()], np.float64)


@cache
def front(shop: str, algorithm: str, switches: tuple[str, ...], seed: int) -> Reals:
    params = dict.fromkeys(switches, True)
    return _points(shopsched.solve(shop, algorithm, problem="maofjsp", params=params, seed=seed))


def print_wins() -> None:
    """As in the paper's Table 4, `vns` has its part in the reference set."""
    shops = [shop.name for shop in plan_of("li2019").instances]
    for revolution, of_ica in _REVOLUTIONS.items():
        for rival, of_moga in _MOGAS.items():
            rivals = (("ica", of_ica), ("moga", of_moga), ("vns", ()))
            metrics = [
                [compare_fronts([front(shop, *each, seed) for each in rivals]) for seed in _SEEDS]
                for shop in shops
            ]
            ica, moga, _ = np.array(metrics)[..., 1].transpose(2, 0, 1)
            by_seed = (ica < moga).sum(axis=0)
            print(
                f"ica {revolution}, moga {rival}: the lower mean DI_R on "
                f"{(ica.mean(axis=1) < moga.mean(axis=1)).sum()} of {len(shops)} shops; "
                f"{by_seed.min()} to {by_seed.max()} with one seed",
                flush=True,
            )


def print_front_sizes() -> None:
    for name in _SMALL_FRONTS:
        thorough = shopsched.solve(name, problem="maofjsp", max_evaluations=10**6, threads=1)
        shop = thorough.instance
        sizes = [
            mean(len(_points(shopsched.solve(variant, "ica", seed=seed))) for seed in _SEEDS)
            for variant in (shop, replace(shop, idle_power=(0,) * shop.machines))
        ]
        print(
            f"{name}: ica finds {sizes[0]:.1f} points, and {sizes[1]:.1f} without idle power; "
            f"pareto-ts finds {len(_points(thorough))} with ten times the evaluations",
            flush=True,
        )


if __name__ == "__main__":
    print_front_sizes()
    print_wins()
