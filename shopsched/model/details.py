"""What a user may say about jobs and machines besides durations: names, due dates and power."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from shopsched.errors import InputError, count_of, quote
from shopsched.model.units import LARGEST_VALUE, Time, exact, plain

# Each detail has one value for every job or for every machine.
OWNERS = {
    "job_names": "job",
    "machine_names": "machine",
    "due_dates": "job",
    "processing_power": "machine",
    "idle_power": "machine",
}
OBJECTIVE_DATA = ("due_dates", "processing_power", "idle_power")


def checked_details(details: Mapping[str, Any], jobs: int, machines: int) -> dict[str, Any]:
    """Those that are given, as tuples."""
    counts = {"job": jobs, "machine": machines}
    return {
        name: _checked(name, values, counts[OWNERS[name]])
        for name, values in details.items()
        if values is not None
    }


def _checked(name: str, given: Any, count: int) -> tuple[object, ...]:
    is_list = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    values = tuple(given) if is_list else ()
    if len(values) != count:
        raise InputError(f"{name} must list a value for each of {count_of(count, OWNERS[name])}")
    if name in OBJECTIVE_DATA:
        return tuple(_number(name, value) for value in values)
    if not all(isinstance(value, str) and value for value in values):
        raise InputError(f"{name} must all be text, and none empty")
    if len(set(values)) < count:
        raise InputError(f"{name} holds {quote(Counter(values).most_common(1)[0][0])} twice")
    return values


def _number(name: str, value: object) -> Time | None:
    if value is None and name == "due_dates":
        return None
    # A due date may lie in the past.
    least = -LARGEST_VALUE if name == "due_dates" else 0
    if (number := exact(value)) is None or not least <= number <= LARGEST_VALUE:
        raise InputError(f"{name} cannot hold {quote(value)}")
    return plain(number)
