"""Instances in JSON: our own form, and those of ScheduleOpt, SchedulingLab and job_shop_lib."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from shopsched.errors import InputError, located, quote
from shopsched.formats.decoding.numbers import cell_of
from shopsched.formats.decoding.sheet import Sheet
from shopsched.formats.readings import Reading
from shopsched.formats.tables import operation_rows, vocabulary
from shopsched.model.columns import Operation, columns_of
from shopsched.model.details import OWNERS
from shopsched.model.instance import Instance, instance_from

Document = dict[str, Any]

# Keys that describe an instance, and hold nothing that a schedule depends on.
_DESCRIPTIVE = {
    *("format_version", "format", "name", "instance", "family", "family_long", "year"),
    *("metadata", "description", "comment", "source", "jobs", "machines"),
}
_DURATION_KEYS = ("duration", "processing", "processing_time", "time")
_MOST_KEYS = 50


def read(document: object, origin: str) -> list[Reading]:
    if isinstance(document, list):
        document = {"data": document}
    if not isinstance(document, dict) or not document:
        raise InputError(f"{origin}: the file holds no data")
    if all(isinstance(part, dict) and "duration_matrix" in part for part in document.values()):
        return [
            _named(_read_one(part, f"{origin}, {quote(name)}"), name)
            for name, part in document.items()
        ]
    return [_read_one(document, origin)]


def _named(reading: Reading, name: str) -> Reading:
    return reading._replace(instance=replace(reading.instance, name=name))


def _read_one(document: Document, origin: str) -> Reading:
    unread, unused = dict(document), set[str]()
    records = next((key for key in ("data", "operations") if key in document), None)
    if records and "precedences" not in document:
        instance, warnings = _from_records(unread.pop(records), origin)
    else:
        with located(origin):
            instance, warnings = _from_nested_lists(unread, unused), ()
    if type(document.get("jobs")) is int and document["jobs"] != instance.jobs:
        raise InputError(
            f'{origin}: "jobs" is {document["jobs"]}, but the data has {instance.jobs}'
        )
    unused |= unread.keys() - _DESCRIPTIVE
    notes = (vocabulary.unused_warning(origin, f"the key {quote(key)}") for key in sorted(unused))
    return Reading(instance, (*warnings, *notes))


def _from_records(value: object, origin: str) -> Reading:
    """ScheduleOpt's job shops, and any other table of operations."""
    with located(origin):
        records = _objects(value, "the operations")
    header = list({key: None for record in records for key in record})
    if not header or len(header) > _MOST_KEYS:
        raise InputError(f"{origin}: expected records with the keys job, machine and duration")
    columns = ([cell_of(record.get(key)) for record in records] for key in header)
    rows = [header, *zip(*columns, strict=True)]
    sheet = Sheet(origin, rows, [1, *range(1, len(rows))], "record")
    return operation_rows.read(sheet, "JSON")


def _from_nested_lists(unread: Document, unused: set[str]) -> Instance:
    """Takes the keys that it uses out of `unread`."""
    details = {name: unread.pop(name, None) for name in OWNERS}
    jobs: Iterable[Iterable[Operation]]
    if "duration_matrix" in unread:
        form, jobs = "job_shop_lib", _matrix_jobs(unread)
    elif "precedences" in unread:
        form, jobs = "ScheduleOpt", _chained_jobs(unread, unused)
    elif isinstance(unread.get("jobs"), list):
        form = "shopsched" if "format_version" in unread else "SchedulingLab"
        jobs = (_listed_job(job, number, unused) for number, job in enumerate(unread["jobs"]))
    elif "schedule" in unread:
        raise InputError("this is a solution, not an instance")
    else:
        raise InputError('expected the key "jobs", "data", "operations" or "duration_matrix"')
    columns, declared = columns_of(jobs), unread.get("machines")
    base = int(min(columns.machines) > 0 and max(columns.machines) == declared)
    columns.machines = [machine - base for machine in columns.machines]
    return instance_from(columns, declared, f"{form} JSON, machines from {base}", **details)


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
        if key is None or type(machine := option.get("machine")) is not int:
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
    is_choice = isinstance(machines, list) and all(type(machine) is int for machine in machines)
    return dict.fromkeys(machines, duration) if is_choice else (machines, duration)


def _chained_jobs(unread: Document, unused: set[str]) -> Iterator[list[Operation]]:
    """Jobs are the chains that the precedences form."""
    options: dict[int, list[Document]] = {}
    for record in _objects(unread.pop("operations", None), '"operations"'):
        if type(record.get("operation")) is not int:
            raise InputError('each of the "operations" needs its "operation" number')
        options.setdefault(record["operation"], []).append(record)
    successor = _successors(_objects(unread.pop("precedences"), '"precedences"'), options, unused)
    chains = []
    for first in sorted(options.keys() - set(successor.values())):
        chains.append(chain := [first])
        while chain[-1] in successor:
            chain.append(successor[chain[-1]])
    if sum(map(len, chains)) < len(options):
        raise InputError("the precedences form a cycle")
    return (
        [_choices(options[operation], (job, step), unused) for step, operation in enumerate(chain)]
        for job, chain in enumerate(chains)
    )


def _successors(
    links: list[Document], known: Mapping[int, object], unused: set[str]
) -> dict[int, int]:
    successor, reached = {}, set()
    for number, link in enumerate(links, start=1):
        before, after = link.get("before"), link.get("after")
        if type(before) is not int or type(after) is not int or not known.keys() >= {before, after}:
            raise InputError(f'precedence {number}: "before" and "after" must name operations')
        if before in successor or after in reached:
            raise InputError(f"precedence {number}: jobs that split or merge are not supported")
        successor[before] = after
        reached.add(after)
        unused |= link.keys() - {"before", "after", "job"}
    return successor


def _objects(value: object, what: str) -> list[Document]:
    if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
        raise InputError(f"{what} must be a list of objects")
    return value
