"""Reads an instance file in the layout that its content shows. File names play no part."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from shopsched.errors import InputError, quote, suggest
from shopsched.formats import fjs, orlib, taillard
from shopsched.formats.lines import Line, content_lines, without_title
from shopsched.formats.text import read_text
from shopsched.model.instance import Instance

Reader = Callable[[Sequence[Line]], list[Instance]]

READERS: dict[str, Reader] = {
    "orlib": orlib.read,
    "ragged": orlib.read_ragged,
    "taillard": taillard.read,
    "fjs": fjs.read,
}


def read_instances(path: Path, format: str | None = None) -> list[Instance]:
    """Every instance in the file, each with a name and a `source` that says how it was read."""
    if format is not None and format.lower() not in READERS:
        raise InputError(f"unknown format {quote(format)}.{suggest(format, READERS)}")
    lines = content_lines(read_text(path), str(path))
    if not lines:
        raise InputError(f"{path}: the file holds no data")
    instances = READERS[format.lower()](lines) if format else _read_by_content(lines)
    return [
        replace(
            instance,
            name=instance.name or (path.stem if len(instances) == 1 else f"{path.stem}:{number}"),
            source=f"{path}, read as {instance.source}",
        )
        for number, instance in enumerate(instances, start=1)
    ]


def _read_by_content(lines: Sequence[Line]) -> list[Instance]:
    if taillard.is_labelled(lines):
        return taillard.read(lines)
    if orlib.is_collection(lines):
        return orlib.read(lines)
    if all(line.is_prose() for line in lines):
        raise lines[0].error("this is not an OR-Library, Taillard or .fjs instance file")
    header, *rows = without_title(lines)
    if len(header.text.split()) == 3:
        return fjs.read(lines)
    return _read_pairs_or_fjs(lines, header, rows)


def _read_pairs_or_fjs(lines: Sequence[Line], header: Line, rows: Sequence[Line]) -> list[Instance]:
    """Both layouts can start with `jobs machines`, so only a full reading tells them apart."""
    readings = []
    for reader in (orlib.read, fjs.read):
        with suppress(InputError):
            readings.append(reader(lines))
    if len(readings) > 1:
        raise header.error("the data fits two layouts; choose --format orlib or --format fjs")
    if readings:
        return readings[0]
    # Neither fits: the likelier layout gives the more useful complaint.
    looks_flexible = 2 * sum(map(fjs.is_job, rows)) >= len(rows) > 0
    return fjs.read(lines) if looks_flexible else orlib.read(lines)
