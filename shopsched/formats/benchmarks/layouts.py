"""Tells the layouts apart that are lines of numbers."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise

from shopsched.errors import InputError
from shopsched.formats.benchmarks import bare_matrix, dag, fjs, flow_extras, orlib, taillard
from shopsched.formats.benchmarks.numbered_lines import Line, expect_rows, read_size, without_title
from shopsched.formats.decoding.numbers import as_number
from shopsched.formats.readings import (
    JOBS_BY_MACHINES,
    MACHINES_BY_JOBS,
    MATRICES,
    Reading,
    Request,
    settle,
)

Reader = Callable[[Sequence[Line]], list[Reading]]

READERS: dict[str, Reader] = {
    "orlib": orlib.read,
    "ragged": orlib.read_ragged,
    "taillard": taillard.read,
    "fjs": fjs.read,
    "dag": dag.read,
    flow_extras.TARDINESS: flow_extras.read_tardiness,
    flow_extras.SETUPS: flow_extras.read_setups,
    JOBS_BY_MACHINES: lambda lines: [bare_matrix.read(lines, JOBS_BY_MACHINES)],
    MACHINES_BY_JOBS: lambda lines: [bare_matrix.read(lines, MACHINES_BY_JOBS)],
}
_SAMPLE_ROWS = 50
_NOTE = re.compile(r"(?!machines)[a-z]{3}[^0-9]*+(?:[0-9]++[^0-9]*+)?|-1 +-1", re.IGNORECASE)
# From this many operations on, a matrix of times does not look like full routes by accident.
_BEYOND_CHANCE = 9


def may_have_header(request: Request) -> bool:
    """Whether the format that the user named leaves room for a table with headings."""
    return request.format not in READERS or request.format in MATRICES


def is_labelled(lines: Sequence[Line]) -> bool:
    return taillard.is_labelled(lines) or orlib.is_collection(lines)


def read(lines: Sequence[Line], request: Request) -> list[Reading]:
    lines = _without_closing_notes(lines)
    if request.format in READERS:
        return READERS[request.format](lines)
    if is_labelled(lines):
        return (orlib.read if orlib.is_collection(lines) else taillard.read)(lines)
    if all(line.is_prose() for line in lines):
        raise lines[0].error(
            "this is not a shop in a layout that shopsched reads: there is no line of numbers, "
            "and no header with job, machine and duration"
        )
    if layout := flow_extras.layout_of(lines := without_title(lines)):
        return READERS[layout](lines)
    lines = _with_sizes_on_one_line(lines)
    if dag.fits(lines):
        return dag.read(lines)
    fitting, remote = _candidates(lines)
    if not (readings := _readings(fitting, lines)):
        return _read_without_sizes(lines, request)
    if readings.keys() == {"ragged"}:
        return orlib.read(lines)
    return [settle(readings, _readings(remote, lines), lines[0].where, request)]


def _without_closing_notes(lines: Sequence[Line]) -> Sequence[Line]:
    """Such as `Optimum: 55` or `EOF`. A line of more numbers could be a damaged row."""
    end = len(lines)
    while end > 1 and _NOTE.fullmatch(lines[end - 1].text):
        end -= 1
    return lines[:end]


def _with_sizes_on_one_line(lines: Sequence[Line]) -> Sequence[Line]:
    if len(lines) > 2 and lines[0].width() == lines[1].width() == 1 < lines[2].width():
        return [lines[0]._replace(text=f"{lines[0].text} {lines[1].text}"), *lines[2:]]
    return lines


def _candidates(lines: Sequence[Line]) -> tuple[list[str], list[str]]:
    """The formats that the first line allows, and those that it speaks against."""
    header, *rows = lines
    try:
        jobs, machines = read_size(header, most_numbers=taillard.JOB_HEADER)
    except InputError:
        return [], []
    fitting = ["orlib", "fjs", "taillard"]
    remote: list[str] = []
    if header.width() == 3 and (as_number(header.text.split()[2]) or 0) <= machines:
        # That is a mean number of choices, which only .fjs has.
        return ["fjs"], []
    # A job shop cut off after half its jobs can have the shape of a matrix.
    if bare_matrix.has_header(lines) and not (machines > 1 and orlib.has_pairs(rows, machines)):
        shapes = {JOBS_BY_MACHINES: jobs, MACHINES_BY_JOBS: machines}
        for layout, height in shapes.items():
            is_likely = len(rows) == height and header.width() != taillard.FLOW_HEADER
            (fitting if is_likely else remote).append(layout)
        fitting.append("ragged")
    return fitting, remote


def _readings(formats: list[str], lines: Sequence[Line]) -> dict[str, Reading]:
    readings = {}
    for name in formats:
        with suppress(InputError):
            found = READERS[name](lines)
            if len(found) == 1:
                readings[name] = found[0]
    return readings


def _read_without_sizes(lines: Sequence[Line], request: Request) -> list[Reading]:
    """Either a bare matrix, or a damaged file, whose likeliest layout words the complaint."""
    header, *rows = lines
    is_rectangle = len({line.width() for line in lines}) == 1 and len(rows) > 0
    if is_rectangle and not bare_matrix.has_header(lines):
        readings = {name: bare_matrix.read(lines, name) for name in MATRICES}
        routed = _readings(["orlib"] * bool(orlib.with_sizes(lines)), lines)
        routed = routed or _readings(["taillard"] * bool(taillard.with_sizes(lines)), lines)
        if evident := [each for each in routed.values() if each[0].operations >= _BEYOND_CHANCE]:
            return evident
        return [settle({}, routed | readings, header.where, request)]
    if header.width() == 1 and _has_lone_numbers_between_rows(rows):
        raise header.error(
            "single numbers stand between the rows of times, and nothing says what they are. "
            "Save the shop as a table with headings such as job, due date, M1 and M2"
        )
    if header.width() > taillard.JOB_HEADER:
        bare_matrix.read(lines, JOBS_BY_MACHINES)
    return _likeliest(header, rows)(lines)


def _has_lone_numbers_between_rows(rows: Sequence[Line]) -> bool:
    widths = [row.width() for row in rows[:_SAMPLE_ROWS]]
    return sum(above > 1 == below for above, below in pairwise(widths)) > 1


def _likeliest(header: Line, rows: Sequence[Line]) -> Reader:
    jobs, machines = read_size(header, most_numbers=taillard.JOB_HEADER)
    sample = rows[:_SAMPLE_ROWS]

    def mostly(test: Callable[[Line], bool]) -> bool:
        return 2 * sum(map(test, sample)) >= len(sample) > 0

    if header.width() > 3:
        return taillard.read
    if header.width() == 3 or mostly(fjs.is_job):
        return fjs.read
    if not mostly(lambda row: row.width() == 2 * machines):
        if len(rows) > jobs + 1 and mostly(lambda row: row.width() == machines):
            return taillard.read
        for height, width in ((jobs, machines), (machines, jobs)):
            if mostly(lambda row, width=width: row.width() == width):  # type: ignore[misc]
                return partial(_complain_of_matrix, height=height)
    return orlib.read


def _complain_of_matrix(lines: Sequence[Line], height: int) -> list[Reading]:
    bare_matrix.read_rows(lines[1:], JOBS_BY_MACHINES, "")
    expect_rows(lines[0], lines[1:], height, "row")
    return orlib.read(lines)
