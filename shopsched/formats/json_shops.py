"""Instances in JSON: our own form, and those of ScheduleOpt, SchedulingLab and job_shop_lib."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from shopsched.errors import InputError, located, quote
from shopsched.formats import json_records, sheets
from shopsched.formats.graphs import Graph, jobs_of
from shopsched.formats.readings import Reading, Request, ignoring
from shopsched.formats.tables import vocabulary
from shopsched.model.columns import Operation, columns_of
from shopsched.model.details import OBJECTIVE_DATA, OWNERS
from shopsched.model.instance import Instance, instance_from
from shopsched.model.rules import LABELS, RULES
from shopsched.model.units import exact

Document = dict[str, Any]

# Keys that describe an instance, and hold nothing that a schedule depends on.
_DESCRIPTIVE = {
    *("format_version", "format", "name", "instance", "family", "family_long", "year"),
    *("metadata", "description", "comment", "source", "jobs", "machines"),
}
_DURATION_KEYS = ("duration", "processing", "processing_time", "time")


def read(document: object, origin: str, request: Request) -> list[Reading]:
    if isinstance(document, list):
        document = {"jobs" if document and isinstance(document[0], list) else "data": document}
    if not isinstance(document, dict) or not document:
        raise InputError(f"{origin}: the file holds no data")
    if all(isinstance(part, dict) and "duration_matrix" in part for part in document.values()):
        return [
            _read_one(part, f"{origin}, {quote(name)}", request).named(name)
            for name, part in document.items()
        ]
    return [_read_one(document, origin, request)]


def _read_one(document: Document, origin: str, request: Request) -> Reading:
    unread, unused = dict(document), set[str]()
    if _has_numbered_lists(document):
        with located(origin):
            reading = Reading(_from_nested_lists(unread, unused))
    else:
        reading = _from_tables(unread, origin, request)
    if type(document.get("jobs")) is int and document["jobs"] != reading.instance.jobs:
        raise InputError(
            f'{origin}: "jobs" is {document["jobs"]}, but the data has {reading.instance.jobs}'
        )
    unused |= unread.keys() - _DESCRIPTIVE - set(_sizes_in(unread, reading.instance))
    remarks = {key: vocabulary.scope_remark(key) for key in sorted(unused)}
    return ignoring(reading, origin, "key", remarks, request)


def _sizes_in(document: Document, instance: Instance) -> Iterator[str]:
    """The keys such as `n_jobs` that only repeat the shop's size."""
    for noun in ("jobs", "machines", "operations"):
        size = getattr(instance, noun)
        yield from (key for key in document if noun[:-1] in key.lower() and document[key] == size)


def _has_numbered_lists(document: Document) -> bool:
    """Whether it is in one of the forms that have nested lists and numbers for machines."""
    if "duration_matrix" in document or {"precedences", "operations"} <= document.keys():
        return True
    first = document.get("jobs")
    if (
        "format_version" in document
        and isinstance(first, list)
        and not json_records.is_records(first)
    ):
        return True
    if not isinstance(first, list) or (first and not isinstance(first[0], list)):
        return False
    while first and isinstance(first, list) and isinstance(first[0], list | dict):
        first = first[0]
    if isinstance(first, dict):
        return exact(first.get("machine")) is not None and not first.keys().isdisjoint(
            _DURATION_KEYS
        )
    return not any(isinstance(value, str) for value in first)


def _from_tables(unread: Document, origin: str, request: Request) -> Reading:
    """ScheduleOpt's job shops, and any other records, named jobs or pair of matrices.

    Takes the keys that it uses out of `unread`.
    """
    if all(vocabulary.is_label(key, "job") for key in unread):
        unread["jobs"] = {key: unread.pop(key) for key in list(unread)}
    found = {key: json_records.sheet_of(key, value, origin) for key, value in unread.items()}
    tables = {key: sheet for key, sheet in found.items() if sheet is not None}
    if "schedule" in unread and not tables.keys() - {"schedule", "front"}:
        raise InputError(f"{origin}: this is a solution, not an instance")
    if not tables:
        raise InputError(
            f'{origin}: expected "jobs" with their operations, a list of operations, or a matrix '
            "of machines and one of times"
        )
    for key in tables:
        del unread[key]
    reading, *others = sheets.read_book(tables, origin, "JSON", request)
    if others:
        raise InputError(f"{origin}: more than one of its lists could be the shop; keep one")
    return reading


def _from_nested_lists(unread: Document, unused: set[str]) -> Instance:
    """Takes the keys that it uses out of `unread`."""
    is_ours = "format_version" in unread
    names = (
        (*OWNERS, *RULES, *LABELS) if is_ours else ("job_names", "machine_names", *OBJECTIVE_DATA)
    )
    details = {name: _with_whole_numbers(unread.pop(name, None)) for name in names}
    jobs: Iterable[Iterable[Operation]]
    if "duration_matrix" in unread:
        form, jobs = "job_shop_lib", _matrix_jobs(unread)
    elif "precedences" in unread and "operations" in unread:
        form, (jobs, details["after"]) = "ScheduleOpt", _linked_jobs(unread, unused)
    else:
        form = "shopsched" if is_ours else "SchedulingLab"
        jobs = (_listed_job(job, number, unused) for number, job in enumerate(unread["jobs"]))
    columns, declared = columns_of(jobs), unread.get("machines")
    base = int(min(columns.machines) > 0 and max(columns.machines) == declared)
    columns.machines = [machine - base for machine in columns.machines]
    instance = instance_from(columns, declared, f"{form} JSON, machines from {base}", **details)
    problem = str(unread.pop("problem", instance.problem)) if is_ours else instance.problem
    if obstacle := instance.obstacle_to(problem):
        raise InputError(f'"problem" is {problem}, but {obstacle}')
    return replace(instance, problem=problem)


def _with_whole_numbers(value: Any) -> Any:
    """Some tools write every number with a point, those of machines too."""
    if isinstance(value, list):
        return list(map(_with_whole_numbers, value))
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _listed_job(job: object, number: int, unused: set[str]) -> Iterator[Operation]:
    if not isinstance(job, list):
        raise InputError(f"job {number} must be a list of operations, not {quote(job)}")
    for step, operation in enumerate(job):
        options = operation if isinstance(operation, list) else [operation]
        # OR-Tools' examples write an operation as [machine, duration].
        is_pair = len(options) == 2 and not isinstance(options[0], dict | list)
        yield tuple(options) if is_pair else _choices(options, (number, step), unused)


def _choices(options: list[Any], place: tuple[int, int], unused: set[str]) -> dict[int, float]:
    choices = {}
    for option in options:
        key = (
            next(filter(option.__contains__, _DURATION_KEYS), None)
            if isinstance(option, dict)
            else None
        )
        machine = option.get("machine") if key else None
        if key is None or not (type(machine) is int or type(machine := exact(machine)) is int):
            cause = 'expected a "machine" number and a "duration"'
        elif machine in choices:
            cause = f"lists machine {machine} twice"
        else:
            choices[machine] = option[key]
            if len(option) > 2:
                unused |= option.keys() - {"machine", key, "operation", "option", "job"}
            continue
        raise InputError("job {}, operation {}: ".format(*place) + cause)
    if not choices:
        raise InputError("job {}, operation {}: has no machine".format(*place))
    return choices


def _matrix_jobs(unread: Document) -> Iterator[list[Operation]]:
    """An operation with several machines takes as long on each."""
    routes, times = unread.pop("machines_matrix", None), unread.pop("duration_matrix")
    shapes = [
        [len(row) if isinstance(row, list) else None for row in part]
        if isinstance(part, list)
        else [None]
        for part in (routes, times)
    ]
    if None in shapes[0] or shapes[0] != shapes[1]:
        raise InputError("duration_matrix and machines_matrix must be lists of lists of one shape")
    return (
        [_with_machines(*pair) for pair in zip(*job, strict=True)]
        for job in zip(routes, times, strict=True)
    )


def _with_machines(machines: Any, duration: Any) -> Operation:
    is_choice = isinstance(machines, list) and all(
        type(exact(machine)) is int for machine in machines
    )
    return dict.fromkeys(machines, duration) if is_choice else (machines, duration)


def _linked_jobs(
    unread: Document, unused: set[str]
) -> tuple[Iterator[list[Operation]], list[Graph | None] | None]:
    """Jobs are the connected parts of the graph that the precedences form."""
    options: dict[int, list[Document]] = {}
    for record in _objects(unread.pop("operations"), '"operations"'):
        if type(record.get("operation")) is not int:
            raise InputError('each of the "operations" needs its "operation" number')
        options.setdefault(record["operation"], []).append(record)
    numbers = sorted(options)
    place = {number: at for at, number in enumerate(numbers)}
    links = _objects(unread.pop("precedences"), '"precedences"')
    members, after = jobs_of(len(numbers), list(_arcs(links, place, unused)))
    return (
        [_choices(options[numbers[at]], (job, step), unused) for step, at in enumerate(operations)]
        for job, operations in enumerate(members)
    ), after


def _arcs(
    links: list[Document], place: Mapping[int, int], unused: set[str]
) -> Iterator[tuple[int, int]]:
    for number, link in enumerate(links, start=1):
        before, after = link.get("before"), link.get("after")
        if type(before) is not int or type(after) is not int or not place.keys() >= {before, after}:
            raise InputError(f'precedence {number}: "before" and "after" must name operations')
        unused |= link.keys() - {"before", "after", "job"}
        yield place[before], place[after]


def _objects(value: object, what: str) -> list[Document]:
    if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
        raise InputError(f"{what} must be a list of objects")
    return value
