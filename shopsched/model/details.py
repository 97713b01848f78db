"""What a user may say about each job, machine and operation besides its durations."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from numbers import Integral
from typing import Any

from shopsched.errors import InputError, RuleError, count_of, quote
from shopsched.model.clock import Clock, as_date
from shopsched.model.units import LARGEST_VALUE, Time, exact, plain

# Each detail has one value for every job or for every machine.
OWNERS = {
    "job_names": "job",
    "machine_names": "machine",
    "due_dates": "job",
    "processing_power": "machine",
    "idle_power": "machine",
    "releases": "job",
    "weights": "job",
    "after_jobs": "job",
    "machine_groups": "machine",
    "lags": "job",
    "families": "job",
    "after": "job",
}
# A job's value is a list, with an item for each of its operations.
BY_OPERATION = ("steps", "lags", "families", "after")
OBJECTIVE_DATA = ("due_dates", "processing_power", "idle_power")


def checked_details(
    details: Mapping[str, Any],
    jobs: int,
    machines: int,
    lengths: Sequence[int] = (),
    clock: Clock | None = None,
) -> dict[str, Any]:
    """Those that are given, as tuples. `lengths` counts each job's operations."""
    counts, checked = {"job": jobs, "machine": machines}, {}
    readers: dict[str, Callable[[Any], object]] = {
        "job_names": _name,
        "machine_names": _name,
        "steps": _name,
        "families": _name,
        "machine_groups": lambda group: group if group is None else _name(group),
        "due_dates": lambda due: due if due is None else moment_of(due, clock, ends_day=True),
        "releases": lambda release: moment_of(0 if release is None else release, clock),
        "after_jobs": lambda earlier: _numbers_below(earlier, jobs, "job"),
    }
    for name, given in details.items():
        if given is not None:
            owner = OWNERS.get(name, "job")
            if len(values := as_tuple(given)) != counts[owner]:
                expected = count_of(counts[owner], owner)
                raise InputError(f"{name} must list a value for each of {expected}")
            checked[name] = _each_read(name, values, readers.get(name, amount_of), lengths)
    for name in ("job_names", "machine_names"):
        if len(set(names := checked.get(name, ()))) < len(names):
            raise InputError(f"{name} holds {quote(Counter(names).most_common(1)[0][0])} twice")
    return checked


def as_tuple(given: Any) -> tuple[Any, ...]:
    """Empty for anything but a list."""
    is_list = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    return tuple(given) if is_list else ()


def amount_of(value: object, least: int = 0) -> Time:
    number = value if type(value) is int else exact(value)
    if number is None or not least <= number <= LARGEST_VALUE:
        raise InputError(f"cannot hold {quote(value)}")
    return number if isinstance(number, int) else plain(number)


def moment_of(value: object, clock: Clock | None, *, ends_day: bool = False) -> Time:
    """A time or a date. It may lie before time 0."""
    if not isinstance(value, date | str):
        return amount_of(value, -LARGEST_VALUE)
    moment = as_date(value)
    if clock is None:
        raise InputError("a date needs the shop's start and its unit")
    return clock.time_of(moment, ends_day=ends_day)


def _each_read(
    name: str, values: tuple[Any, ...], read: Callable[[Any], object], lengths: Sequence[int]
) -> tuple[object, ...]:
    done: list[object] = []
    try:
        for at, value in enumerate(values):
            is_listed = name in BY_OPERATION
            done.append(_by_operation(name, value, read, lengths[at]) if is_listed else read(value))
    except InputError as error:
        raise RuleError(name, len(done), str(error)) from error
    return tuple(done)


def _by_operation(name: str, given: Any, read: Callable[[Any], object], length: int) -> object:
    if name == "after" and given is None:
        return None
    if len(values := as_tuple(given)) != length:
        raise InputError(f"must list a value for each of {count_of(length, 'operation')}")
    if name == "after":
        return tuple(_numbers_below(earlier, length, "operation") for earlier in values)
    return tuple(map(read, values))


def _name(value: object) -> str:
    if not (isinstance(value, str) and value):
        raise InputError(f"must be text that is not empty, not {quote(value)}")
    return value


def _numbers_below(given: Any, count: int, noun: str) -> tuple[int, ...]:
    if given is not None and (isinstance(given, str) or not isinstance(given, Iterable)):
        raise InputError(f"must be a list of {noun} numbers, not {quote(given)}")
    for number in (numbers := as_tuple(given)):
        if not (isinstance(number, Integral) and 0 <= int(number) < count):
            raise InputError(f"there is no {noun} {quote(number)}")
    return tuple(sorted(set(map(int, numbers))))
