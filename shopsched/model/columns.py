"""A shop as flat lists: what readers and `Instance.from_jobs` gather before it is built."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from shopsched.errors import InputError
from shopsched.model.units import Exact, exact

Operation = tuple[int, float] | Mapping[int, float]

MAX_OPERATIONS = 2_000_000
MAX_CHOICES = 10_000_000


@dataclass
class Columns:
    """The operations of each job, the choices of each operation, and all choices in a row."""

    lengths: list[int] = field(default_factory=list)
    widths: list[int] = field(default_factory=list)
    machines: list[int] = field(default_factory=list)
    durations: list[Exact] = field(default_factory=list)


def check_size(operations: int, choices: int = 0) -> None:
    if operations > MAX_OPERATIONS:
        raise InputError(f"a shop can have at most {MAX_OPERATIONS:,} operations")
    if choices > MAX_CHOICES:
        raise InputError(f"a shop can have at most {MAX_CHOICES:,} machine choices")


def columns_of(jobs: Iterable[Iterable[Operation]]) -> Columns:
    columns = Columns()
    for job, operations in enumerate(jobs):
        first = len(columns.widths)
        for operation in operations if isinstance(operations, Iterable) else ():
            if not _add_operation(columns, operation):
                raise InputError(
                    f"job {job}, operation {len(columns.widths) - first}: expected (machine, "
                    "duration) or {machine: duration}, with a whole machine number and both from 0"
                )
            check_size(len(columns.widths), len(columns.machines))
        if len(columns.widths) == first:
            raise InputError(f"job {job} has no operations")
        columns.lengths.append(len(columns.widths) - first)
    if not columns.lengths:
        raise InputError("a shop needs at least one job")
    return columns


def _add_operation(columns: Columns, operation: Any) -> bool:
    """False unless the operation is well formed."""
    is_pair = type(operation) is tuple or not isinstance(operation, Mapping)
    choices = [operation] if is_pair else operation.items()
    try:
        for machine, duration in choices:
            if type(machine) is not int or type(duration) is not int:
                machine, duration = exact(machine), exact(duration)
            if not isinstance(machine, int) or machine < 0 or duration < 0:
                return False
            columns.machines.append(machine)
            columns.durations.append(duration)
    except (TypeError, ValueError):
        return False
    if choices:
        columns.widths.append(len(choices))
    return bool(choices)
