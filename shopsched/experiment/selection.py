"""Finds the instances that a config lists: names, families, globs and paths."""

import glob
from collections import Counter
from dataclasses import replace
from pathlib import Path

from shopsched.catalog import entries as catalog
from shopsched.catalog.fingerprint import fingerprint
from shopsched.catalog.loading import load, load_entry, load_file, split_file_reference
from shopsched.errors import InputError, quote, suggest
from shopsched.experiment.config import Config
from shopsched.model.instance import Instance


def select_instances(config: Config) -> list[Instance]:
    """Each instance once, in the config's order, under a name of its own."""
    found: dict[tuple[str, str], Instance] = {}
    for at, pattern in enumerate(config.settings.instances):
        try:
            for match in _matches(pattern, config.path.parent):
                instance = load(match, problem=config.settings.problem)
                found.setdefault((instance.name, fingerprint(instance)), instance)
        except InputError as error:
            raise config.error(("instances", at), error) from error
    uses = Counter(name for name, _ in found)
    return [
        instance if uses[name] == 1 else replace(instance, name=f"{name}~{digest[:6]}")
        for (name, digest), instance in found.items()
    ]


def _matches(pattern: str, folder: Path) -> list[Instance]:
    if in_file := split_file_reference(pattern, folder):
        return load_file(*in_file)
    if entries := catalog.select(pattern):
        return [load_entry(entry) for entry in entries]
    paths = [folder / name for name in sorted(glob.glob(pattern, root_dir=folder, recursive=True))]  # noqa: PTH207
    if files := [path for path in paths if path.is_file()]:
        return [instance for path in files for instance in load_file(path)]
    raise InputError(
        f"{quote(pattern)} matches no catalog instance or family, and no file under "
        f"{folder.absolute()}.{suggest(pattern, catalog.names_and_families())}"
    )
