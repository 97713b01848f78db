"""The files that a reproduction adds to its result folder."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from shopsched.errors import InputError
from shopsched.files import write_atomically
from shopsched.formats.decoding.json_text import parse_json
from shopsched.formats.decoding.text import read_text
from shopsched.formats.writers.json_document import to_json
from shopsched.version import FORMAT_VERSION

PAGE, TABLES, FIGURES, BEST = "tables.md", "tables", "figures", "best"
_VERDICT = "verdict.json"
ADDED_NAMES = (PAGE, _VERDICT, TABLES, FIGURES, BEST)


def write_verdict(folder: Path, facts: Mapping[str, object], files: list[str]) -> None:
    """Also removes what an earlier reproduction wrote and this one did not."""
    outdated = _files_listed(folder).difference(files)
    for part in (TABLES, FIGURES, BEST):
        for path in (folder / part).glob("*"):
            if f"{part}/{path.name}" in outdated:
                path.unlink()
    document = {"format_version": FORMAT_VERSION, **facts, "files": files}
    write_atomically(folder / _VERDICT, to_json(document))


def _files_listed(folder: Path) -> set[str]:
    with suppress(InputError, KeyError, TypeError):
        return set(parse_json(read_text(folder / _VERDICT), folder / _VERDICT)["files"])
    return set()
