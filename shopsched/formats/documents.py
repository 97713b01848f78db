"""JSON documents that shopsched stores, and the format version that they all carry."""

import json
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from shopsched.errors import InputError, quote
from shopsched.version import FORMAT_VERSION


def to_json(document: Mapping[str, object]) -> str:
    """A line for each field and for each record of a list, so that files read and diff well."""
    fields = [f"  {_compact(key)}: {_layout(value)}" for key, value in document.items()]
    return "{\n" + ",\n".join(fields) + "\n}\n"


def parse_json(text: str, path: Path) -> dict[str, Any]:
    """A JSON object of a format version that this release can read."""
    try:
        document = json.loads(text, object_pairs_hook=_without_repeated_keys)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not valid JSON: {error.msg}") from error
    except (RecursionError, ValueError) as error:
        raise InputError(f"{path}: not usable JSON: {error}") from error
    if not isinstance(document, dict):
        raise InputError(f"{path}: expected a JSON object, found {quote(document)}")
    check_format_version(document.get("format_version", FORMAT_VERSION), path)
    return document


def check_format_version(version: object, path: Path) -> None:
    # A config's values are all text, and some tools write every number with a point.
    if str(version).removesuffix(".0") != str(FORMAT_VERSION):
        raise InputError(
            f"{path}: format_version is {quote(version)}, but this shopsched reads version "
            f"{FORMAT_VERSION}; a newer release may read the file"
        )


def _without_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        [(repeated, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"the key {quote(repeated)} is given twice")
    return mapping


def _layout(value: object) -> str:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(f"    {_compact(record)}" for record in value) + "\n  ]"
    return _compact(value)


_compact = json.JSONEncoder(allow_nan=False).encode
