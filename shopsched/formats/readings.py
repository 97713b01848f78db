"""What every reader is asked and gives back, and the choice among readings of one file."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from shopsched.errors import InputError
from shopsched.model.columns import Columns, check_size
from shopsched.model.instance import Instance, instance_from
from shopsched.model.units import Exact

JOBS_BY_MACHINES, MACHINES_BY_JOBS = "jobs-by-machines", "machines-by-jobs"
MATRICES = (JOBS_BY_MACHINES, MACHINES_BY_JOBS)


class Reading(NamedTuple):
    """The warnings are shown only if this reading is chosen."""

    instance: Instance
    warnings: tuple[str, ...] = ()


class Request(NamedTuple):
    """The format that the user named, if any, and whether the catalog knows a shop."""

    format: str | None = None
    is_known: Callable[[Instance], bool] = lambda _instance: False


class AmbiguousError(InputError):
    """The data is sound, but does not show how it is meant."""


def settle(
    fitting: Mapping[str, Reading], remote: Mapping[str, Reading], where: str, request: Request
) -> Reading:
    """The one reading that fits, by format name. A `remote` one wins only if it is a known shop."""
    distinct: dict[str, Reading] = {}
    for name, reading in {**fitting, **remote}.items():
        if not any(_is_same(reading.instance, other.instance) for other in distinct.values()):
            distinct[name] = reading
    known = [each for each in distinct.values() if len(distinct) > 1 and request.is_known(each[0])]
    if len(known) == 1:
        return known[0]
    names = [name for name in distinct if name in fitting]
    if len(names) == 1:
        return distinct[names[0]]
    options = " or ".join(f"--format {name}" for name in names or distinct)
    raise AmbiguousError(f"{where}: the data does not show how it is laid out; choose {options}")


def _is_same(one: Instance, other: Instance) -> bool:
    arrays = ("job_offsets", "choice_offsets", "choice_machines", "choice_durations")
    return one.details() == other.details() and all(
        getattr(one, name).tobytes() == getattr(other, name).tobytes() for name in arrays
    )


def flow_shop(times: list[Exact], machines: int, source: str, **details: Any) -> Instance:
    """`times` lists the jobs one after the other."""
    check_size(len(times))
    jobs = len(times) // machines
    columns = Columns([machines] * jobs, [1] * len(times), list(range(machines)) * jobs, times)
    return instance_from(columns, machines, source, **details)
