"""The flow-shop generator of Taillard (1993), European Journal of Operational Research 64(2)."""

from shopsched.model.instance import Instance

_MULTIPLIER = 16807
_MODULUS = 2**31 - 1


def taillard_flow_shop(jobs: int, machines: int, seed: int) -> Instance:
    """Times from 1 to 99, drawn machine by machine."""
    routes: list[list[tuple[int, int]]] = [[] for _ in range(jobs)]
    for machine in range(machines):
        for route in routes:
            seed = _MULTIPLIER * seed % _MODULUS
            route.append((machine, 1 + 99 * seed // _MODULUS))
    return Instance.from_jobs(routes)
