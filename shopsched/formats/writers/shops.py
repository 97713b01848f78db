"""Writes an instance in any of the main formats."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from shopsched.errors import InputError
from shopsched.files import check_destination, is_file, write_atomically
from shopsched.formats.decoding.text import table_files
from shopsched.formats.decoding.xlsx import MAX_ROWS
from shopsched.formats.readings import JOBS_BY_MACHINES, MACHINES_BY_JOBS, MATRICES
from shopsched.formats.writers import tables
from shopsched.formats.writers.csv_text import to_csv
from shopsched.formats.writers.json_document import to_json
from shopsched.formats.writers.workbook import Rows, to_sheets
from shopsched.model.instance import Instance
from shopsched.model.units import plain
from shopsched.version import FORMAT_VERSION, RULES_FORMAT_VERSION

SUFFIXES = {"fjs": ".fjs", "csv": ".csv", "xlsx": ".xlsx", "json": ".json"}

FOLDER = "folder"

_TABLES = ("csv", "xlsx", FOLDER)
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


def export_folder(by_name: Mapping[str, Rows], folder: Path) -> None:
    """A CSV file for each table."""
    files = {folder / f"{name}.csv": rows for name, rows in by_name.items()}
    if is_file(folder):
        raise InputError(f"{folder}: is a file; give a folder")
    for other in sorted(set(table_files(folder) if folder.exists() else ()) - files.keys()):
        raise InputError(f"{other}: would be read as part of this shop; choose another folder")
    for path in files:
        check_destination(path)
    for path, rows in files.items():
        write_atomically(path, to_csv(*rows))


def losses(instance: Instance, format: str) -> list[str]:
    """What the format has no place for."""
    if format == "json":
        return []
    is_one_route = instance.obstacle_to("pfsp") is None and instance.known_as is None
    if format not in _TABLES:
        freedom = ["free order of the jobs"] * (is_one_route and instance.problem == "jsp")
        return [name.replace("_", " ") for name in instance.details()] + freedom
    is_single = format == "csv" or len(tables.all_tables(instance)) == 1
    is_full = len(np.unique(instance.choice_machines)) == instance.machines
    lost = {
        "unused machines": is_single and not is_full,
        "machine groups": is_single and bool(instance.machine_groups),
        "start date": is_single
        and bool(instance.start)
        and not tables.starts_with_a_release(instance),
        "labels of the steps": bool(instance.steps) and not tables.has_usable_steps(instance),
        "one job order of a flow shop": is_one_route and instance.problem == "pfsp",
    }
    return [name for name, is_lost in lost.items() if is_lost]


def _obstacle(instance: Instance, format: str) -> str | None:
    most_rows = max(len(instance.choice_machines), len(instance.changeovers or ()))
    if format == "xlsx" and most_rows >= MAX_ROWS:
        return f"a worksheet has at most {MAX_ROWS:,} rows"
    if format == "csv" and tables.needs_several_tables(instance):
        return "it needs several tables, which xlsx and folder hold"
    if format == "csv" and tables.has_names_like_lists(instance):
        return "a machine's name would be read as a list of machines"
    if format in (*_TABLES, "json"):
        return None
    if features := instance.features():
        return f"it has {', '.join(features)}"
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
    version = RULES_FORMAT_VERSION if instance.features() else FORMAT_VERSION
    given = {
        "format_version": version,
        "name": instance.name,
        "problem": instance.problem if _is_problem_open(instance) else None,
        "machines": instance.machines,
        **instance.details(),
        "changeovers": instance.changeovers and list(map(list, instance.changeovers)),
        "steps": instance.steps,
        "unit": instance.unit,
        "start": instance.start and instance.start.isoformat(),
    }
    return to_json({**{key: v for key, v in given.items() if v is not None}, "jobs": jobs})


def _is_problem_open(instance: Instance) -> bool:
    """Whether a reader would take it for a flow shop though it is none, or the other way round."""
    if instance.obstacle_to("pfsp") or instance.problem not in ("jsp", "pfsp"):
        return False
    return (instance.problem == "pfsp") == bool(instance.features())


WRITERS: dict[str, Callable[[Instance], str | bytes]] = {
    "orlib": _orlib,
    "taillard": _taillard,
    "fjs": _fjs,
    JOBS_BY_MACHINES: lambda instance: _matrix(instance, JOBS_BY_MACHINES),
    MACHINES_BY_JOBS: lambda instance: _matrix(instance, MACHINES_BY_JOBS),
    "csv": lambda instance: to_csv(*tables.one_table(instance)),
    "xlsx": lambda instance: to_sheets(tables.all_tables(instance)),
    "json": _json,
}
