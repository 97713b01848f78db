"""JSON as shopsched stores and prints it."""

import json
from collections.abc import Mapping

_compact = json.JSONEncoder(allow_nan=False).encode


def to_json(document: Mapping[str, object]) -> str:
    """A line for each field and for each record of a list, so that files read and diff well."""
    fields = [f"  {_compact(key)}: {_layout(value)}" for key, value in document.items()]
    return "{\n" + ",\n".join(fields) + "\n}\n"


def _layout(value: object) -> str:
    if isinstance(value, list) and value and isinstance(value[0], dict | list):
        return "[\n" + ",\n".join(f"    {_compact(record)}" for record in value) + "\n  ]"
    return _compact(value)
