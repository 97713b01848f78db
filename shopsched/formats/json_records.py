"""Plain JSON with names in it: brings jobs and lists of records into sheets of cells."""

from collections.abc import Iterator, Mapping
from typing import Any

from shopsched.errors import InputError, quote
from shopsched.formats.decoding.column import Origin
from shopsched.formats.decoding.sheet import Sheet
from shopsched.formats.decoding.values import cell_of, sheet_of_records
from shopsched.formats.tables import vocabulary

Record = dict[str, Any]

_OWN_NAMES = ("id", "name")


def is_records(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(each, dict) for each in value)


def is_matrix(value: object) -> bool:
    return (
        isinstance(value, list)
        and bool(value)
        and all(
            isinstance(row, list) and not any(isinstance(cell, list | dict) for cell in row)
            for row in value
        )
    )


def sheet_of(key: str, value: Any, origin: str) -> Sheet | None:
    """None if the value is no table."""
    if is_matrix(value):
        rows = [list(map(cell_of, row)) or [""] for row in value]
        return Sheet(Origin(f"{origin}, {quote(key)}", "row"), rows, range(1, len(rows) + 1))
    kind = vocabulary.table_named(key)
    owner = {"machines": "machine", "jobs": "job"}.get(kind or "")
    owner = "product" if vocabulary.plays(key.removesuffix("s"), "product") else owner
    if (
        isinstance(value, dict)
        and owner
        and value
        and all(isinstance(v, dict | list) for v in value.values())
    ):
        value = [_keyed(owner, name, each) for name, each in value.items()]
    if kind == "jobs" and isinstance(value, list) and all(isinstance(job, list) for job in value):
        value = [_keyed("job", number, job) for number, job in enumerate(value)]
    if not is_records(value):
        return None
    if owner or (kind != "operations" and any(map(_steps_key, value))):
        value = [_with_name(record, owner or "job", number) for number, record in enumerate(value)]
    if any(map(_steps_key, value)):
        value = [row for job in value for row in _rows_of(job, origin)]
    return sheet_of_records(value, origin if key == "data" else f"{origin}, {quote(key)}")


def _keyed(owner: str, name: object, value: Any) -> Record:
    return {**value, owner: name} if isinstance(value, dict) else {owner: name, "operations": value}


def _with_name(record: Record, role: str, number: int) -> Record:
    """A record's `id` or `name` is that of the job, step or machine that it stands for."""
    if any(vocabulary.plays(key, role) and _is_plain(record[key]) for key in record):
        return record
    own = next((key for key in _OWN_NAMES if key in record), None)
    if own is None:
        return {role: number, **record}
    return {role if key == own else key: value for key, value in record.items()}


def _is_plain(value: object) -> bool:
    return not isinstance(value, list | dict)


def _steps_key(job: Mapping[str, Any]) -> str | None:
    """The key under which a job lists its operations."""
    nested = (key for key, value in job.items() if isinstance(value, list) and value)
    return next((key for key in nested if not any(map(_is_plain, job[key]))), None)


def _rows_of(job: Record, origin: str) -> Iterator[Record]:
    if (key := _steps_key(job)) is None:
        raise InputError(f"{origin}: the job {quote(next(iter(job.values())))} has no operations")
    shared = {name: value for name, value in job.items() if name != key}
    is_choice = any(vocabulary.plays(name, "step") for name in shared)
    for place, operation in enumerate(job[key]):
        for choice in _choices(operation, origin):
            if not is_choice:
                choice = _with_step(choice, place)
            # A job's total time must not pass for each operation's.
            yield {f"{n} of the job" if n in choice else n: v for n, v in shared.items()} | choice


def _with_step(choice: Record, place: int) -> Record:
    """The list gives the order, unless its items have a number for that, or name each other."""
    named = [key for key in choice if vocabulary.plays(key, "step")]
    if any(type(choice[key]) is int for key in named):
        return choice
    own = next((key for key in (*named, *_OWN_NAMES) if key in choice), None)
    if own and any(vocabulary.plays(key, "after") for key in choice):
        return {"step" if key == own else key: value for key, value in choice.items()}
    return {"step": place, **{f"{k} label" if k == "step" else k: v for k, v in choice.items()}}


def _choices(operation: Any, origin: str) -> Iterator[Record]:
    if isinstance(operation, list):
        if len(operation) == 2 and all(map(_is_plain, operation)):
            is_swapped = isinstance(operation[1], str) and not isinstance(operation[0], str)
            yield dict(
                zip(("machine", "duration"), operation[:: -1 if is_swapped else 1], strict=True)
            )
        elif operation and not any(map(_is_plain, operation)):
            yield from (choice for option in operation for choice in _choices(option, origin))
        else:
            raise InputError(f"{origin}: expected a machine and a duration in each operation")
        return
    if not isinstance(operation, dict):
        raise InputError(f"{origin}: expected an operation, not {quote(operation)}")
    times = next((key for key, value in operation.items() if _is_times(key, value)), None)
    key = times or _steps_key(operation)
    shared = {name: value for name, value in operation.items() if name != key}
    if times:
        yield from (shared | {"machine": m, "duration": t} for m, t in operation[times].items())
    elif key:
        yield from (shared | c for option in operation[key] for c in _choices(option, origin))
    else:
        yield operation


def _is_times(key: str, value: object) -> bool:
    """Such as `"machines": {"Saw": 4, "Laser": 3}`."""
    is_named = vocabulary.plays(key, "machine", "duration") or key in ("options", "alternatives")
    return (
        is_named and isinstance(value, dict) and bool(value) and all(map(_is_plain, value.values()))
    )
