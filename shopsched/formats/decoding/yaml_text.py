"""YAML as lists, mappings and text, with the line of each value.

Every scalar stays text until a schema says what it is, so that a label `no` or `1.10` and an
instance `010` keep their spelling.
"""

from pathlib import Path

import yaml

from shopsched.errors import InputError, quote
from shopsched.formats.decoding.text import MAX_DEPTH, read_text

Location = tuple[str | int, ...]

MAX_CHARACTERS = 2**20
MAX_VALUES = 200_000

_NULL = "tag:yaml.org,2002:null"
_MERGE = "tag:yaml.org,2002:merge"


def read_yaml(path: Path) -> tuple[object, dict[Location, int]]:
    """The document, and the line at which each of its locations is written."""
    # Indentation pasted from a web page often consists of no-break spaces.
    text = read_text(path).replace("\N{NO-BREAK SPACE}", " ")
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{path}: is longer than the limit of {MAX_CHARACTERS:,} characters")
    try:
        root = yaml.compose(text, yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(f"{path}, line {line}: not valid YAML: {error.problem}") from error
    except yaml.YAMLError as error:
        raise InputError(f"{path}: not valid YAML: {str(error).splitlines()[0]}") from error
    except RecursionError as error:
        raise InputError(f"{path}: is nested more than {MAX_DEPTH} levels deep") from error
    converter = _Converter(path)
    return (None if root is None else converter.convert(root, (), 0)), converter.lines


class _Converter:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.lines: dict[Location, int] = {}
        self._values = 0

    def convert(self, node: yaml.Node, location: Location, depth: int) -> object:
        self._values += 1
        if depth > MAX_DEPTH:
            raise self._error(node, f"values are nested more than {MAX_DEPTH} levels deep")
        if self._values > MAX_VALUES:
            raise self._error(node, f"the file expands to more than {MAX_VALUES:,} values")
        self.lines.setdefault(location, node.start_mark.line + 1)
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, location, depth + 1)
        if isinstance(node, yaml.SequenceNode):
            items = enumerate(node.value)
            return [self.convert(item, (*location, at), depth + 1) for at, item in items]
        return None if node.tag == _NULL else node.value

    def _mapping(self, node: yaml.Node, location: Location, depth: int) -> dict[str, object]:
        """A key without a value counts as not given."""
        merged: dict[str, object] = {}
        own: dict[str, object] = {}
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise self._error(key, "a key must be a plain word")
            name = key.value.strip().lower()
            if key.tag == _MERGE:
                for source in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                    if not isinstance(part := self.convert(source, location, depth), dict):
                        raise self._error(source, "'<<' needs a mapping to merge")
                    merged = part | merged
            elif name in own:
                raise self._error(key, f"the key {quote(name)} is given twice")
            else:
                self.lines[(*location, name)] = key.start_mark.line + 1
                own[name] = self.convert(value, (*location, name), depth)
        return {name: value for name, value in (merged | own).items() if value is not None}

    def _error(self, node: yaml.Node, cause: str) -> InputError:
        return InputError(f"{self.path}, line {node.start_mark.line + 1}: {cause}")
