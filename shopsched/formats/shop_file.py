"""Reads an instance file in the layout that its content shows. File names play no part."""

import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from shopsched.errors import InputError, check_choice
from shopsched.formats import json_shops, sheets
from shopsched.formats.benchmarks import layouts
from shopsched.formats.benchmarks.numbered_lines import content_lines
from shopsched.formats.decoding import xlsx
from shopsched.formats.decoding.delimited import delimiter_of, split_text
from shopsched.formats.decoding.json_text import is_json, parse_json_value
from shopsched.formats.decoding.text import check_value_count, decode, read_bytes
from shopsched.formats.readings import Reading, Request
from shopsched.formats.tables.layouts import has_header

FORMATS = (*layouts.READERS, "csv", "xlsx", "json")

_TOP_CHARACTERS = 2**16
_MACHINES_FIRST = re.compile(
    r"^[# ]*(?:(?:number|nb\.?) of )?machines[,; ]+(?:(?:number|nb\.?) of )?jobs\b[^\n0-9]{0,80}"
    r"(\n\s{0,80})([0-9]+)([ \t]+)([0-9]+)",
    re.IGNORECASE | re.MULTILINE,
)


def read_file(path: Path, request: Request) -> list[Reading]:
    """Every instance in the file, each with a name and a `source` that says how it was read."""
    if request.format is not None:
        request = request._replace(format=check_choice(request.format, FORMATS, "format"))
    with _collector_paused():
        readings = _read(read_bytes(path), path, request)
    return [
        Reading(
            replace(
                instance,
                name=instance.name or path.stem + f":{number}" * (len(readings) > 1),
                source=f"{path}, read as {instance.source}",
            ),
            warnings,
        )
        for number, (instance, warnings) in enumerate(readings, start=1)
    ]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Python would scan a large file's millions of rows for garbage again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _read(data: bytes, path: Path, request: Request) -> list[Reading]:
    origin = str(path)
    if xlsx.is_workbook(data) or request.format == "xlsx":
        return sheets.read_workbook(xlsx.read_sheets(data, origin), origin, request)
    text = decode(data, path)
    if request.format == "json" or (request.format is None and is_json(text)):
        return json_shops.read(parse_json_value(text, path), origin)
    check_value_count(text, path)
    text = _with_jobs_first(text)
    top = text[:_TOP_CHARACTERS]
    delimiter = None if layouts.is_labelled(content_lines(top, origin)) else delimiter_of(text)
    if delimiter in (None, "\t") and not (
        layouts.may_have_header(request) and has_header(top, delimiter)
    ):
        if not (lines := content_lines(text, origin)):
            raise InputError(f"{path}: the file holds no data")
        return layouts.read(lines, request)
    sheet = split_text(text, origin, delimiter or " ")
    if not sheet.rows:
        raise InputError(f"{path}: the file holds no data")
    return sheets.read_sheet(sheet, "CSV" if delimiter else "a text table", request)


def _with_jobs_first(text: str) -> str:
    """Swap the sizes under a heading that names the machines before the jobs."""
    if not _MACHINES_FIRST.search(text, endpos=_TOP_CHARACTERS):
        return text
    return _MACHINES_FIRST.sub(r"number of jobs, number of machines\1\4\3\2", text)
