"""Shops made from a seed."""

import random

from shopsched.model.columns import check_size
from shopsched.model.instance import Instance

_MULTIPLIER = 16807
_MODULUS = 2**31 - 1


def taillard_flow_shop(jobs: int, machines: int, seed: int) -> Instance:
    """The generator of Taillard (1993), European Journal of Operational Research 64(2)."""
    routes: list[list[tuple[int, int]]] = [[] for _ in range(jobs)]
    for machine in range(machines):
        for route in routes:
            seed = _MULTIPLIER * seed % _MODULUS
            route.append((machine, 1 + 99 * seed // _MODULUS))
    return Instance.from_jobs(routes)


def random_shop(
    problem: str, jobs: int, machines: int, seed: int, times: range, most_choices: int
) -> Instance:
    """Each job has an operation for each machine. In `fjsp` it may run on some others too.

    Of Python's generator, only `random()` is promised to stay the same between versions.
    """
    most_choices = min(most_choices, machines) if problem == "fjsp" else 1
    check_size(jobs * machines, jobs * machines * most_choices)
    draw = random.Random(seed).random

    def operation(machine: int) -> dict[int, int]:
        options, wanted = {machine}, 1 + int(draw() * most_choices)
        while len(options) < wanted:
            options.add(int(draw() * machines))
        return {option: times[int(draw() * len(times))] for option in sorted(options)}

    def route() -> list[int]:
        return sorted(range(machines), key=None if problem == "pfsp" else lambda _: draw())

    name = f"{problem}-{jobs}x{machines}-{seed}"
    return Instance.from_jobs((map(operation, route()) for _ in range(jobs)), name=name)
