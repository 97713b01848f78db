"""Finds the instances that a config lists: names, families, globs and paths."""

import glob
import os
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from shopsched.catalog import entries as catalog
from shopsched.catalog.fingerprint import content_digest
from shopsched.catalog.loading import load, load_entry, load_file, split_file_reference
from shopsched.errors import InputError, located, quote, suggest
from shopsched.experiment.config import Config
from shopsched.experiment.schema import InstanceEntry, Settings
from shopsched.formats.shop_file import as_requested, is_shop_folder
from shopsched.model.instance import Instance


class Selected(NamedTuple):
    instance: Instance
    entry: InstanceEntry


def select_instances(config: Config) -> list[Selected]:
    """Each instance once, in the config's order, under a name of its own.

    Where several entries match one instance, a later one adds to the earlier ones. Entries that
    name different objectives each get their own runs.
    """
    found: dict[tuple[str, str], list[Selected]] = {}
    for at, entry in enumerate(config.settings.instances):
        with located(config.where(("instances", at))):
            for match in _matches(entry, config.folder):
                key = (match.name, content_digest(match))
                entries = _joined([earlier.entry for earlier in found.get(key, ())], entry)
                found[key] = [_selected(match, own, config.settings) for own in entries]
    uses = Counter(name for name, _ in found)
    return [
        Selected(
            instance if uses[name] == 1 else replace(instance, name=f"{name}~{digest[:6]}"), own
        )
        for (name, digest), cases in found.items()
        for instance, own in cases
    ]


def _joined(earlier: list[InstanceEntry], later: InstanceEntry) -> list[InstanceEntry]:
    update = {name: getattr(later, name) for name in later.model_fields_set}
    agrees = [not later.objective or each.objective in (None, later.objective) for each in earlier]
    joined = [
        each.model_copy(update=update) if is_same else each
        for each, is_same in zip(earlier, agrees, strict=True)
    ]
    return joined if any(agrees) else [*joined, later]


def _selected(match: Instance, entry: InstanceEntry, settings: Settings) -> Selected:
    problem, objective = entry.problem or settings.problem, entry.objective or settings.objective
    instance = load(match, problem=problem, objective=objective)
    return Selected(_with_best_known(instance, entry), entry)


def _with_best_known(instance: Instance, entry: InstanceEntry) -> Instance:
    if entry.best_known is None:
        return instance
    if entry.best_known < (instance.lower_bound or 0):
        raise InputError(
            f"best_known is below {instance.name}'s lower bound {instance.lower_bound}"
        )
    return replace(instance, best_known=entry.best_known)


def _matches(entry: InstanceEntry, folder: Path) -> list[Instance]:
    pattern, request = entry.name, entry.request()
    if in_file := split_file_reference(pattern, folder):
        return load_file(*in_file, request)
    if entries := catalog.select(pattern):
        return [as_requested(load_entry(each), each.name, request) for each in entries]
    names = glob.glob(os.path.expanduser(pattern), root_dir=folder, recursive=True)  # noqa: PTH111, PTH207
    paths = [folder / name for name in sorted(names)]
    shops = [path for path in paths if path.is_dir() and is_shop_folder(path)]
    if files := [path for path in paths if path.is_file()] or shops:
        return [instance for path in files for instance in load_file(path, None, request)]
    raise InputError(
        f"{quote(pattern)} matches no catalog instance or family, and no file under "
        f"{folder.absolute()}.{suggest(pattern, catalog.names_and_families())}"
    )
