"""Turns a name or a path into an instance that carries the bounds of its content."""

import logging
import os
from collections.abc import Sized
from dataclasses import replace
from pathlib import Path

from shopsched.catalog.entries import CatalogEntry, entries, find_by_fingerprint, find_by_name
from shopsched.catalog.fingerprint import fingerprint
from shopsched.catalog.generator import taillard_flow_shop
from shopsched.errors import InputError, quote, suggest
from shopsched.files import as_path_text, is_file, shipped_folder
from shopsched.formats.readings import Reading, Request
from shopsched.formats.shop_file import read_file
from shopsched.model.bounds import simple_bound
from shopsched.model.instance import PROBLEMS, Instance

InstanceLike = Instance | str | os.PathLike[str]

_log = logging.getLogger(__name__)


def load(
    instance: InstanceLike, *, problem: str | None = None, format: str | None = None
) -> Instance:
    """Load a catalog name, a path, or `path:name` or `path:3` from a file of several instances.

    `problem` overrides the kind of shop where the data allows; `format` names a file's layout.
    """
    if not isinstance(instance, Instance):
        instance = _read(
            as_path_text(instance, "a name, a path or Instance.from_jobs(...)"), format
        )
    if instance.lower_bound is None:
        instance = _identified(instance)
    if problem is None:
        return instance
    return replace(as_problem(instance, problem), problem_is_fixed=True)


def as_problem(instance: Instance, problem: str) -> Instance:
    """The same data as another problem, without the bounds that held for the first."""
    if obstacle := instance.obstacle_to(problem):
        raise InputError(f"{instance.name} is not a {PROBLEMS[problem]} ({problem}): {obstacle}")
    if problem == instance.problem:
        return instance
    return _identified(replace(instance, problem=problem, lower_bound=None, best_known=None))


def split_file_reference(reference: str, folder: Path = Path()) -> tuple[Path, str | None] | None:
    """The file that `path` or `path:member` names, and the member; None if there is no file."""
    if is_file(path := folder / os.path.expanduser(reference)):  # noqa: PTH111
        return path, None
    stem, _, member = str(path).rpartition(":")
    return (Path(stem), member) if is_file(Path(stem)) else None


def load_file(path: Path, member: str | None = None, format: str | None = None) -> list[Instance]:
    """The chosen member of a file, or all of them."""
    readings = read_file(path, Request(format, _is_known))
    chosen = readings if member is None else [_pick(readings, path, member)]
    for warning in dict.fromkeys(warning for reading in chosen for warning in reading.warnings):
        _log.warning("%s", warning)
    return [_identified(reading.instance) for reading in chosen]


def _is_known(instance: Instance) -> bool:
    return find_by_fingerprint(fingerprint(instance)) is not None


def _read(reference: str, format: str | None) -> Instance:
    # A file wins over a catalog name, or a user's own `la01` would silently go unread.
    if in_file := split_file_reference(reference):
        path, member = in_file
        instances = load_file(path, member, format)
        if len(instances) > 1:
            raise InputError(
                f"{path}: holds {len(instances)} instances; {_choice(path, instances)}"
            )
        return instances[0]
    if entry := find_by_name(reference):
        if format is not None:
            raise InputError(f"--format is for files, and {entry.name} is a catalog name")
        return load_entry(entry)
    if os.path.isdir(reference):  # noqa: PTH112
        raise InputError(f"{reference}: is a folder; give an instance file")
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
    if entry.seed is not None:
        instance = taillard_flow_shop(entry.jobs, entry.machines, entry.seed)
    elif entry.delivery == "bundled":
        path = shipped_folder("instances") / "jobshop" / f"{entry.name}.txt"
        instance = read_file(path, Request("orlib"))[0].instance
    else:
        from shopsched.catalog.download import fetch

        request = Request("fjs" if entry.problem == "fjsp" else "orlib")
        instance = read_file(fetch(entry), request)[0].instance
    source = f"the catalog ({entry.delivery})"
    return _identified(replace(instance, name=entry.name, source=source), entry)


def _identified(instance: Instance, entry: CatalogEntry | None = None) -> Instance:
    """Add what the catalog knows about this content, and at least a simple lower bound."""
    entry = entry or find_by_fingerprint(fingerprint(instance), instance.known_as)
    simple = instance.to_units(simple_bound(instance))
    instance = replace(instance, known_as=entry.name if entry else None, lower_bound=simple)
    if entry is None or instance.problem != entry.problem:
        return instance
    lower_bound = max(entry.lower_bound or 0, simple)
    return replace(instance, lower_bound=lower_bound, best_known=entry.best_known)
