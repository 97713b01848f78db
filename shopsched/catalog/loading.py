"""Turns a name or a path into an instance that carries the bounds of its content."""

import logging
import os
from collections.abc import Mapping, Sized
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from shopsched.catalog.entries import (
    NOT_DELIVERED,
    CatalogEntry,
    entries,
    find_by_content,
    find_by_name,
    select,
)
from shopsched.catalog.generator import taillard_flow_shop
from shopsched.catalog.recipe import with_tardiness_data
from shopsched.errors import InputError, quote, suggest
from shopsched.files import as_path_text, is_file, shipped_folder
from shopsched.formats.options import ColumnRoles, request_of
from shopsched.formats.readings import Reading, Request
from shopsched.formats.shop_file import (
    are_frames,
    as_requested,
    is_shop_folder,
    read_file,
    read_frames,
)
from shopsched.model.bounds import lower_bound
from shopsched.model.clock import HORIZON_YEARS
from shopsched.model.instance import PROBLEMS, Instance
from shopsched.model.objectives import MAKESPAN, OBJECTIVES, checked_objective, names_in

if TYPE_CHECKING:
    from pandas import DataFrame

InstanceLike = Instance | str | os.PathLike[str]

_log = logging.getLogger(__name__)


def load(
    instance: "InstanceLike | DataFrame | Mapping[str, DataFrame]",
    *,
    problem: str | None = None,
    objective: str | None = None,
    format: str | None = None,
    column: ColumnRoles | None = None,
    strict: bool = False,
    unit: str | None = None,
    start: str | date | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
) -> Instance:
    """Load a catalog name, a file, a folder of CSV files, or data frames by their tables' names.

    `path:name` or `path:3` chooses from a file of several instances.
    `problem` overrides the kind of shop where the data allows; `format` names a file's layout.
    `column` gives the roles of headings, and `strict` refuses input with anything ignored.
    `unit` is that of the results, `start` the date of time 0, and `date_order` "dmy" or "mdy".
    """
    request = request_of(
        format=format,
        column=column,
        strict=strict,
        unit=unit,
        start=start,
        encoding=encoding,
        date_order=date_order,
    )
    if isinstance(instance, Instance):
        instance = as_requested(instance, instance.name, request)
    elif are_frames(instance):
        instance = _only_frames(instance, request)
    else:
        expected = "a name, a path, a data frame or Instance.from_jobs(...)"
        instance = _read(as_path_text(instance, expected), request)
    if instance.lower_bound is None:
        instance = _identified(instance)
    if objective is not None:
        instance = with_objective(instance, objective)
    if problem is None:
        return instance
    return replace(as_problem(instance, problem), problem_is_fixed=True)


def with_objective(instance: Instance, objective: str) -> Instance:
    """The same shop judged by another objective, with the bounds of that one."""
    if (objective := checked_objective(objective)) == instance.objective:
        return instance
    for name in names_in(objective):
        if OBJECTIVES[name].needs_due_dates and set(instance.due_dates or [None]) == {None}:
            raise InputError(f"the objective {name} needs due dates, and {instance.name} has none")
    if names_in(objective)[0] == instance.objectives[0]:
        return replace(instance, objective=objective)
    return _identified(replace(instance, objective=objective, lower_bound=None, best_known=None))


def as_problem(instance: Instance, problem: str) -> Instance:
    """The same data as another problem, without the bounds that held for the first."""
    if obstacle := instance.obstacle_to(problem):
        raise InputError(f"{instance.name} is not a {PROBLEMS[problem]} ({problem}): {obstacle}")
    if problem == instance.problem:
        return instance
    return _identified(replace(instance, problem=problem, lower_bound=None, best_known=None))


def split_file_reference(reference: str, folder: Path = Path()) -> tuple[Path, str | None] | None:
    """The file or folder that `path` or `path:member` names, and the member; None for neither."""
    if _holds_input(path := folder / os.path.expanduser(reference), reference):  # noqa: PTH111
        return path, None
    stem, _, member = str(path).rpartition(":")
    return (Path(stem), member) if _holds_input(Path(stem), stem) else None


def _holds_input(path: Path, reference: str) -> bool:
    """A folder of results is often named after its instance, and must not hide that."""
    if reference and os.path.isdir(path):  # noqa: PTH112
        return is_shop_folder(path) or not select(reference)
    return is_file(path)


def load_file(
    path: Path, member: str | None = None, request: Request | None = None
) -> list[Instance]:
    """The chosen member of a file or folder, or all of them."""
    request = (request or Request())._replace(is_known=_is_known)
    readings = read_file(path, request)
    return _accepted(
        readings if member is None else [_pick(readings, path, member)], str(path), request
    )


def _accepted(readings: list[Reading], origin: str, request: Request) -> list[Instance]:
    instances = [as_requested(reading.instance, origin, request) for reading in readings]
    for warning in dict.fromkeys(warning for reading in readings for warning in reading.warnings):
        _log.warning("%s", warning)
    return list(map(_identified, instances))


def _only_frames(frames: object, request: Request) -> Instance:
    first, *others = read_frames(frames, request._replace(is_known=_is_known))
    if others:
        raise InputError('more than one data frame could be the shop; name one "operations"')
    return _accepted([first], "the data frames", request)[0]


def _is_known(instance: Instance) -> bool:
    entry = find_by_content(instance)
    return entry is not None and (instance.problem != "pfsp" or entry.problem == "pfsp")


def _read(reference: str, request: Request) -> Instance:
    # A file wins over a catalog name, or a user's own `la01` would silently go unread.
    if in_file := split_file_reference(reference):
        path, member = in_file
        instances = load_file(path, member, request)
        if len(instances) > 1:
            raise InputError(
                f"{path}: holds {len(instances)} instances; {_choice(path, instances)}"
            )
        return instances[0]
    if entry := find_by_name(reference):
        if request.format is not None:
            raise InputError(f"--format is for files, and {entry.name} is a catalog name")
        return as_requested(load_entry(entry), entry.name, request)
    raise InputError(
        f"{reference}: no such file or catalog instance."
        + (suggest(reference, entries()) or " See 'shopsched instances list'.")
    )


def _choice(path: Path, members: Sized) -> str:
    return f"choose one as {path}:NAME or {path}:NUMBER, from 1 to {len(members)}"


def _pick(readings: list[Reading], path: Path, member: str) -> Reading:
    numbered = {str(number): reading for number, reading in enumerate(readings, start=1)}
    if member.lstrip("0") in numbered:
        return numbered[member.lstrip("0")]
    names = [reading.instance.name.lower() for reading in readings]
    if names.count(member.lower()) > 1:
        raise InputError(f"{path}: holds {quote(member)} more than once; choose it by number")
    if member.lower() not in names:
        choice, hint = _choice(path, readings), suggest(member, names)
        raise InputError(f"{path}: holds no instance {quote(member)}; {choice}.{hint}")
    return readings[names.index(member.lower())]


def load_entry(entry: CatalogEntry) -> Instance:
    source = f"the catalog ({entry.delivery})"
    instance = replace(_delivered(entry), name=entry.name, source=source, objective=entry.objective)
    return _identified(instance, entry)


def _delivered(entry: CatalogEntry) -> Instance:
    if entry.seed is not None:
        return taillard_flow_shop(entry.jobs, entry.machines, entry.seed)
    if entry.delivery == "bundled":
        path = shipped_folder("instances") / "jobshop" / f"{entry.name}.txt"
        return read_file(path, Request("orlib"))[0].instance
    if entry.delivery == "recipe":
        base, _, tenths = entry.name.partition("-f")
        return with_tardiness_data(_delivered(entries()[base]), int(tenths))
    if entry.delivery == NOT_DELIVERED:
        raise InputError(
            f"the catalog has the bounds of {entry.name}, but not its data. Give the path of its "
            "file, such as from data/instances of github.com/PyJobShop/Experiments"
        )
    from shopsched.catalog.download import fetch

    format = "dag" if entry.terms else "fjs" if entry.problem == "fjsp" else "orlib"
    return read_file(fetch(entry), Request(format))[0].instance


def _identified(instance: Instance, entry: CatalogEntry | None = None) -> Instance:
    """Add what the catalog knows about this content, and at least a simple lower bound."""
    entry, objective = entry or find_by_content(instance), instance.objectives[0]
    simple = lower_bound(instance, objective)
    if (clock := instance.clock) and objective == MAKESPAN and not clock.is_within_horizon(simple):
        raise InputError(
            f"{instance.name}: its work cannot end within the horizon of {HORIZON_YEARS} years; "
            "check the unit, the quantities and the shifts"
        )
    instance = replace(instance, known_as=entry.name if entry else None, lower_bound=simple)
    if entry is None or not entry.has_bounds_for(instance):
        return instance
    proven = max(entry.lower_bound or 0, simple)
    return replace(instance, lower_bound=proven, best_known=entry.best_known)


def has_inferred_job_order(instance: Instance) -> bool:
    """Whether it is a permutation flow shop though neither the user nor the catalog says so."""
    is_listed = instance.known_as is not None and entries()[instance.known_as].problem == "pfsp"
    return instance.problem == "pfsp" and not (instance.problem_is_fixed or is_listed)
