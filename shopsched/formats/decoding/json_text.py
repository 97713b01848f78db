"""From JSON text to values, and the format version that stored documents carry."""

import json
import re
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from shopsched.errors import InputError, quote
from shopsched.formats.decoding.text import MAX_DEPTH, MAX_VALUES
from shopsched.version import FORMAT_VERSION

_BRACKETS_ALIKE = bytes.maketrans(b"{}", b"[]")
_ALL_BUT_MARKS = bytes(set(range(256)) - set(b'[]{}"'))


def is_json(text: str) -> bool:
    """A title such as `[week 12]` is not."""
    return bool(re.match(r"\s*+(?://.*+\s*+)*+(?:\{|\[\s*[\[{\]0-9])", text))


def parse_json(text: str, path: Path) -> dict[str, Any]:
    document = parse_json_value(text, path)
    if not isinstance(document, dict):
        raise InputError(f"{path}: expected a JSON object, found {quote(document)}")
    return document


def parse_json_value(text: str, path: Path, newest: int = FORMAT_VERSION) -> object:
    """Within the limits, and of a format version that this release can read."""
    _check_limits(text, path)
    try:
        # A word processor or a web page may have put no-break spaces between the values.
        document = json.loads(
            text.replace("\N{NO-BREAK SPACE}", " "), object_pairs_hook=_without_repeated_keys
        )
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not valid JSON: {error.msg}") from error
    except (RecursionError, ValueError) as error:
        raise InputError(f"{path}: not usable JSON: {error}") from error
    if isinstance(document, dict):
        check_format_version(document.get("format_version", FORMAT_VERSION), path, newest)
    return document


def check_format_version(version: object, path: Path, newest: int = FORMAT_VERSION) -> None:
    # A config's values are all text, and some tools write every number with a point.
    if str(version).removesuffix(".0") not in map(str, range(1, newest + 1)):
        raise InputError(
            f"{path}: format_version is {quote(version)}, but this shopsched reads up to "
            f"version {newest}; a newer release may read the file"
        )


def _check_limits(text: str, path: Path) -> None:
    if sum(map(text.count, ",[{")) > MAX_VALUES:
        raise InputError(f"{path}: has more than the limit of {MAX_VALUES:,} values")
    unescaped = text.encode().replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = unescaped.translate(_BRACKETS_ALIKE, _ALL_BUT_MARKS).replace(b'""', b"")
    brackets = np.frombuffer(b"".join(marks.split(b'"')[::2]), np.uint8)
    if np.where(brackets == ord("["), 1, -1).cumsum().max(initial=0) > MAX_DEPTH:
        raise InputError(f"{path}: is nested more than {MAX_DEPTH} levels deep")


def _without_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        [(repeated, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"the key {quote(repeated)} is given twice")
    return mapping
