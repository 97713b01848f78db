"""What every reader is asked and gives back, and the choice among readings of one file."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any, NamedTuple

from shopsched.errors import InputError, quote
from shopsched.model.columns import Columns, check_size
from shopsched.model.instance import Instance, instance_from
from shopsched.model.units import Exact

JOBS_BY_MACHINES, MACHINES_BY_JOBS = "jobs-by-machines", "machines-by-jobs"
MATRICES = (JOBS_BY_MACHINES, MACHINES_BY_JOBS)
OPERATIONS_BY_MACHINES = "operations-by-machines"
TIMES_BY_STEP, TIMES_BY_MACHINE = "times-by-step", "times-by-machine"
IGNORE = "ignore"


class Reading(NamedTuple):
    """The warnings are shown only if this reading is chosen."""

    instance: Instance
    warnings: tuple[str, ...] = ()

    def named(self, name: str) -> "Reading":
        return self._replace(instance=replace(self.instance, name=name))


class Request(NamedTuple):
    """What the user says about a file, and whether the catalog knows a shop.

    `columns` gives the roles of headings.
    """

    format: str | None = None
    is_known: Callable[[Instance], bool] = lambda _instance: False
    columns: Mapping[str, str] = {}
    strict: bool = False
    unit: str | None = None
    start: datetime | None = None
    encoding: str | None = None
    date_order: str | None = None

    def role_of(self, heading: str) -> str | None:
        if not self.columns:
            return None
        return next((r for h, r in self.columns.items() if is_same_heading(h, heading)), None)


def is_same_heading(given: str, heading: str) -> bool:
    """The user may leave out a unit in brackets."""
    whole = " ".join(heading.casefold().split())
    return " ".join(given.casefold().split()) in (whole, re.sub(r" ?[(\[].*", "", whole) or whole)


def ignoring(
    reading: Reading, where: str, noun: str, unused: Mapping[str, str], request: Request
) -> Reading:
    """Account for columns, sheets or keys that have no role. `unused` has a remark on each."""
    dropped = [name for name in unused if request.role_of(name) == IGNORE]
    ignored = [name for name in unused if name not in dropped]
    instance = replace(
        reading.instance,
        ignored=tuple(dict.fromkeys((*reading.instance.ignored, *ignored))),
        roles=(*reading.instance.roles, *((name, IGNORE) for name in dropped)),
    )
    notes = (
        f"{unused_warning(where, f'the {noun} {quote(name)}')} {unused[name]}".rstrip()
        for name in ignored
    )
    return Reading(instance, (*reading.warnings, *notes))


def unused_warning(where: str, what: str) -> str:
    return f"{where}: {what} is not used, and the schedule takes no account of it."


def column_option(heading: str, role: str) -> str:
    return f'--column "{heading[:100]}={role}"'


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
