"""Reads a shop's file, folder or data frames, in the layout that their content shows."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from shopsched.collector import collector_paused
from shopsched.errors import InputError, quote, suggest
from shopsched.formats import json_shops, sheets
from shopsched.formats.benchmarks import layouts, taillard
from shopsched.formats.benchmarks.numbered_lines import Line, content_lines
from shopsched.formats.decoding import xlsx
from shopsched.formats.decoding.column import Origin
from shopsched.formats.decoding.delimited import delimiter_of, split_csv, split_text
from shopsched.formats.decoding.json_text import is_json, parse_json_value
from shopsched.formats.decoding.numbers import narrow
from shopsched.formats.decoding.sheet import Sheet
from shopsched.formats.decoding.text import check_value_count, decode, read_bytes, table_files
from shopsched.formats.decoding.values import is_frame, sheet_of_frame
from shopsched.formats.readings import TIMES_BY_MACHINE, Reading, Request, is_same_heading
from shopsched.formats.tables.layouts.detection import has_header
from shopsched.formats.tables.table import MACHINE_TIME
from shopsched.formats.tables.vocabulary import familiarity, table_named
from shopsched.model.instance import Instance
from shopsched.version import RULES_FORMAT_VERSION

# What a role is called where its column does the work of another.
_STAND_INS = {"machine": MACHINE_TIME, "product": "job", "group": "machine", "setup": "duration"}
_WORKBOOK_SUFFIXES = (".xlsx", ".xls", ".ods")
_TOP_CHARACTERS = 2**16
_MACHINES_FIRST = re.compile(
    r"^[# ]*(?:(?:number|nb\.?) of )?machines[,; ]+(?:(?:number|nb\.?) of )?jobs\b[^\n0-9]{0,80}"
    r"(\n\s{0,80})([0-9]+)([ \t]+)([0-9]+)",
    re.IGNORECASE | re.MULTILINE,
)


def read_file(path: Path, request: Request) -> list[Reading]:
    """Every instance in the file or folder, named, with a `source` that says how it was read."""
    with collector_paused():
        if path.is_dir():
            return _labelled(_read_folder(path, request), path.resolve().name, str(path))
        return _labelled(_read(read_bytes(path), path, request), path.stem, str(path))


def is_shop_folder(folder: Path) -> bool:
    return any(table_named(path.stem) == "operations" for path in table_files(folder))


def are_frames(value: object) -> bool:
    tables = list(value.values()) if isinstance(value, Mapping) else [value]
    return bool(tables) and all(map(is_frame, tables))


def read_frames(frames: object, request: Request) -> list[Reading]:
    """From one data frame, or several by the names of their tables."""
    named = frames if isinstance(frames, Mapping) else {"operations": frames}
    tables = {
        str(n): sheet_of_frame(frame, f"the data frame {quote(n)}") for n, frame in named.items()
    }
    return _labelled(
        sheets.read_book(tables, "the data frames", "tables", request), "shop", "Python"
    )


def as_requested(instance: Instance, origin: str, request: Request) -> Instance:
    """Holds the instance to the options that its reader had no use for."""
    for heading, role in request.columns.items():
        _check_given_role(instance, heading, role, origin)
    if request.strict and instance.ignored:
        raise InputError(
            f"{origin}: --strict allows nothing to be ignored, but the schedule would take no "
            f"account of {', '.join(map(quote, instance.ignored))}. Give each a role with "
            '--column, or drop it with --column "HEADING=ignore"'
        )
    for name, wanted in (("unit", request.unit), ("start", request.start)):
        if wanted is not None and getattr(instance, name) not in (None, wanted):
            own = getattr(instance, name)
            raise InputError(f"{origin}: its {name} is {own}, which --{name} cannot change")
    return replace(
        instance, unit=instance.unit or request.unit, start=instance.start or request.start
    )


def _check_given_role(instance: Instance, given: str, role: str, origin: str) -> None:
    """A column that could not be used has a warning of its own."""
    played = {
        found
        for heading, found in instance.roles
        if is_same_heading(given, heading) or is_same_heading(given, heading.partition(": ")[2])
    }
    if not played and not any(is_same_heading(given, name) for name in instance.ignored):
        hint = suggest(given, [*(heading for heading, _ in instance.roles), *instance.ignored])
        raise InputError(
            f"{origin}: --column names {quote(given)}, which is no heading here.{hint}"
        )
    if played and played.isdisjoint({role, _STAND_INS.get(role)}):
        raise InputError(f"{origin}: {quote(given)} is in a table that has no role {role}")


def _labelled(readings: list[Reading], name: str, origin: str) -> list[Reading]:
    return [
        Reading(
            replace(
                instance,
                name=instance.name or name + f":{number}" * (len(readings) > 1),
                source=f"{origin}, read as {instance.source}",
            ),
            warnings,
        )
        for number, (instance, warnings) in enumerate(readings, start=1)
    ]


def _read_folder(folder: Path, request: Request) -> list[Reading]:
    tables: dict[str, Sheet] = {}
    for path in table_files(folder):
        text = decode(read_bytes(path), path, request.encoding, familiarity)
        name = path.name if path.stem in tables else path.stem
        tables[name] = split_csv(text, path)
    if not tables:
        raise InputError(f"{folder}: is a folder without CSV files; a shop needs operations.csv")
    unread = [path.name for path in table_files(folder, _WORKBOOK_SUFFIXES)]
    return sheets.read_book(tables, str(folder), "CSV files", request, unread)


def _read(data: bytes, path: Path, request: Request) -> list[Reading]:
    origin = str(path)
    if xlsx.is_workbook(data) or request.format == "xlsx":
        visible, hidden = xlsx.read_workbook(data, origin)
        return sheets.read_book(visible, origin, "a workbook", request, hidden)
    text = _without_fence(decode(data, path, request.encoding, familiarity))
    if request.format == "json" or (request.format is None and is_json(text)):
        return json_shops.read(parse_json_value(text, path, RULES_FORMAT_VERSION), origin, request)
    check_value_count(text, path)
    text = _with_jobs_first(text)
    top = text[:_TOP_CHARACTERS]
    delimiter = None if layouts.is_labelled(content_lines(top, origin)) else delimiter_of(text)
    if delimiter in (None, "\t") and not (
        layouts.may_have_header(request) and has_header(top, delimiter, request)
    ):
        return _read_lines(text, path, request)
    sheet = split_text(text, origin, delimiter or " ")
    if not sheet.rows:
        raise InputError(f"{path}: the file holds no data")
    return sheets.read_sheet(sheet, "CSV" if delimiter else "a text table", request)


def _read_lines(text: str, path: Path, request: Request) -> list[Reading]:
    if not (lines := content_lines(narrow(text), str(path))):
        raise InputError(f"{path}: the file holds no data")
    if request.format == TIMES_BY_MACHINE:
        return sheets.read_sheet(_as_sheet(lines), "text", request)
    try:
        return layouts.read(lines, request)
    except InputError:
        if taillard.has_only_its_labels(lines):
            raise
        if readings := sheets.read_blocks(_as_sheet(lines), "text", request):
            return readings
        raise


def _as_sheet(lines: list[Line]) -> Sheet:
    rows, numbers = [line.text.split() for line in lines], [line.number for line in lines]
    return Sheet(Origin(lines[0].file), rows, numbers)


def _without_fence(text: str) -> str:
    """Text copied from a chat or a web page may still have the marks of a code block."""
    if text[:100].lstrip().startswith("```"):
        return re.sub(r"(?m)^```.*", "", text)
    return text


def _with_jobs_first(text: str) -> str:
    """Swap the sizes under a heading that names the machines before the jobs."""
    if not _MACHINES_FIRST.search(text, endpos=_TOP_CHARACTERS):
        return text
    return _MACHINES_FIRST.sub(r"number of jobs, number of machines\1\4\3\2", text)
