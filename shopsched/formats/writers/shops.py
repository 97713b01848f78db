"""Writes an instance in any of the main formats."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from shopsched.errors import InputError
from shopsched.formats.decoding.xlsx import MAX_ROWS
from shopsched.formats.readings import JOBS_BY_MACHINES, MACHINES_BY_JOBS, MATRICES
from shopsched.formats.writers.csv_text import to_csv
from shopsched.formats.writers.json_document import to_json
from shopsched.formats.writers.workbook import to_workbook
from shopsched.model.details import OBJECTIVE_DATA, OWNERS
from shopsched.model.instance import Instance
from shopsched.model.units import plain
from shopsched.version import FORMAT_VERSION

SUFFIXES = {"fjs": ".fjs", "csv": ".csv", "xlsx": ".xlsx", "json": ".json"}

_TABLES = ("csv", "xlsx")
_PROBLEM_OF = {"orlib": "jsp", "taillard": "jsp", "fjs": "fjsp", **dict.fromkeys(MATRICES, "pfsp")}


def check_writable(instance: Instance, format: str) -> None:
    if obstacle := _obstacle(instance, format):
        raise InputError(f"{instance.name} cannot be written as {format}: {obstacle}; use json")


def export(instance: Instance, format: str) -> bytes:
    check_writable(instance, format)
    content = WRITERS[format](instance)
    return content.encode(errors="replace") if isinstance(content, str) else content


def usual_format(instance: Instance) -> str:
    """The simplest that loses nothing."""
    if instance.details() or instance.time_scale > 1:
        return "json"
    return "fjs" if instance.obstacle_to("jsp") else "orlib"


def losses(instance: Instance, format: str) -> list[str]:
    """What the format has no place for."""
    if format in _TABLES:
        is_full = len(np.unique(instance.choice_machines)) == instance.machines
        return [] if is_full else ["unused machines"]
    return [] if format == "json" else [name.replace("_", " ") for name in instance.details()]


def _obstacle(instance: Instance, format: str) -> str | None:
    if format == "xlsx" and len(instance.choice_machines) >= MAX_ROWS:
        return f"a worksheet has at most {MAX_ROWS:,} rows"
    if format in (*_TABLES, "json"):
        return None
    if instance.time_scale > 1:
        return "its durations have decimals"
    if obstacle := instance.obstacle_to(_PROBLEM_OF[format]):
        return obstacle
    if format in MATRICES and not _is_plain_flow_shop(instance):
        return "its route does not take all machines in the order of their numbers"
    if format == "taillard" and not _is_rectangular(instance):
        return "its jobs do not all have as many operations as there are machines"
    return None


def _is_rectangular(instance: Instance) -> bool:
    return bool((np.diff(instance.job_offsets) == instance.machines).all())


def _is_plain_flow_shop(instance: Instance) -> bool:
    route = instance.choice_machines[: instance.job_offsets[1]]
    return instance.obstacle_to("pfsp") is None and route.tolist() == list(range(instance.machines))


def _lines(*rows: Iterable[object]) -> str:
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def _orlib(instance: Instance) -> str:
    ending = [] if _is_rectangular(instance) else [-1, -1]
    pairs = np.column_stack((instance.choice_machines, instance.choice_durations))
    rows = (job.ravel().tolist() + ending for job in np.split(pairs, instance.job_offsets[1:-1]))
    return _lines((instance.jobs, instance.machines), *rows)


def _fjs(instance: Instance) -> str:
    def numbers(job: list[dict[int, Any]]) -> Iterator[int]:
        yield len(job)
        for choices in job:
            yield len(choices)
            for machine, duration in choices.items():
                yield from (machine + 1, duration)

    mean_choices = plain(round(len(instance.choice_machines) / instance.operations, 2))
    return _lines(
        (instance.jobs, instance.machines, mean_choices), *map(numbers, instance.to_jobs())
    )


def _taillard(instance: Instance) -> str:
    """Seeds and bounds are written as 0."""
    size = (instance.jobs, instance.machines)
    times = instance.choice_durations.reshape(size)
    if _is_plain_flow_shop(instance):
        heading = "number of jobs, number of machines, initial seed, upper bound and lower bound :"
        return _lines([heading], (*size, 0, 0, 0), ["processing times :"], *times.T.tolist())
    heading = "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound"
    routes = (instance.choice_machines + 1).reshape(size).tolist()
    return _lines([heading], (*size, 0, 0, 0, 0), ["Times"], *times.tolist(), ["Machines"], *routes)


def _matrix(instance: Instance, layout: str) -> str:
    times = instance.choice_durations.reshape(instance.jobs, -1)
    return _lines(times.shape, *(times if layout == JOBS_BY_MACHINES else times.T).tolist())


def _json(instance: Instance) -> str:
    jobs = [
        [[{"machine": m, "duration": time} for m, time in choices.items()] for choices in job]
        for job in instance.to_jobs()
    ]
    head = {"format_version": FORMAT_VERSION, "name": instance.name, "machines": instance.machines}
    return to_json({**head, **instance.details(), "jobs": jobs})


def _table(instance: Instance) -> tuple[list[str], Iterator[tuple[object, ...]]]:
    operation = instance.choice_operations()
    job = instance.operation_jobs()[operation]
    owners = {"job": job.tolist(), "machine": instance.choice_machines.tolist()}
    details = {
        name: [values[owner] for owner in owners[OWNERS[name]]]
        for name, values in instance.details().items()
    }
    columns = {
        "job": details.get("job_names", owners["job"]),
        "step": (operation - instance.job_offsets[job]).tolist(),
        "machine": details.get("machine_names", owners["machine"]),
        "duration": list(map(plain, instance.durations().tolist())),
        **{name.removesuffix("s"): details[name] for name in OBJECTIVE_DATA if name in details},
    }
    return list(columns), zip(*columns.values(), strict=True)


WRITERS: dict[str, Callable[[Instance], str | bytes]] = {
    "orlib": _orlib,
    "taillard": _taillard,
    "fjs": _fjs,
    JOBS_BY_MACHINES: lambda instance: _matrix(instance, JOBS_BY_MACHINES),
    MACHINES_BY_JOBS: lambda instance: _matrix(instance, MACHINES_BY_JOBS),
    "csv": lambda instance: to_csv(*_table(instance)),
    "xlsx": lambda instance: to_workbook(*_table(instance)),
    "json": _json,
}
