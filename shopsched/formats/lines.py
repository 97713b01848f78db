"""What the plain-text instance readers share: numbered lines, sizes and machine numbering."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from shopsched.errors import InputError, count_of, quote
from shopsched.model.instance import Instance

_INTEGER = re.compile(r"[+-]?[0-9]{1,18}")
_WORD = re.compile(r"[^\W\d_]{2}")
_INTEGERS = re.compile(r"(?:[+-]?[0-9]{1,18}+(?:\s++|$))*+")


class Line(NamedTuple):
    file: str
    number: int
    text: str
    has_line_end: bool

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.file}, line {self.number}: {cause}")

    def is_prose(self) -> bool:
        """Whether this is a title, a label or a rule, rather than a line of numbers."""
        return not _INTEGER.fullmatch(self.text.split(maxsplit=1)[0])

    def integers(self) -> list[int]:
        words = self.text.split()
        if not _INTEGERS.fullmatch(self.text):
            stray = next(word for word in words if not _INTEGER.fullmatch(word))
            raise self.error(f"expected a whole number, found {quote(stray)}")
        return list(map(int, words))


class Job(NamedTuple):
    """A job as its file gives it, with the file's own machine numbers."""

    line: Line
    operations: list[dict[int, int]]


def content_lines(text: str, file: str) -> list[Line]:
    """The lines that hold more than white space and `#` comments."""
    stripped = [line.partition("#")[0].strip() for line in text.split("\n")]
    numbered = enumerate(stripped, start=1)
    return [Line(file, number, line, number < len(stripped)) for number, line in numbered if line]


def without_title(lines: Sequence[Line]) -> Sequence[Line]:
    """The lines from the first line of numbers on."""
    for at, line in enumerate(lines):
        if not (line.is_prose() or _WORD.search(line.text)):
            return lines[at:]
    raise lines[0].error("no line gives the number of jobs and machines")


def read_size(header: Line, *, most_numbers: int = 2) -> tuple[int, int]:
    """The numbers of jobs and machines with which `header` starts."""
    words = header.text.split()
    if not 2 <= len(words) <= most_numbers:
        found = count_of(len(words), "value")
        raise header.error(f"expected the number of jobs and of machines, found {found}")
    jobs, machines = header._replace(text=" ".join(words[:2])).integers()
    if jobs < 1 or machines < 1:
        raise header.error("a shop needs at least one job and one machine")
    return jobs, machines


def expect_rows(header: Line, rows: Sequence[Line], count: int, noun: str) -> None:
    """Insist on exactly `count` rows, as announced by `header`."""
    announced = f"line {header.number} announces {count_of(count, noun)}"
    if len(rows) < count:
        last = rows[-1] if rows else header
        raise last.error(f"the data ends after {count_of(len(rows), noun)}, but {announced}")
    if len(rows) > count:
        raise rows[count].error(f"this line is left over: {announced}, a line each")


def build_instance(
    header: Line, jobs: Sequence[Job], machines: int, layout: str, *, usual_base: int
) -> Instance:
    """Check machine numbers and durations, and renumber the machines from 0.

    The instance is left nameless, and its `source` says how it was read.
    """
    base = _machine_base(jobs, machines, usual_base)
    for job in jobs:
        _check_job(job, range(base, base + machines))
    renumbered = (
        [{machine - base: time for machine, time in choices.items()} for choices in job.operations]
        for job in jobs
    )
    try:
        instance = Instance.from_jobs(renumbered, name="", machines=machines)
    except InputError as error:
        raise header.error(str(error)) from error
    return replace(instance, source=f"{layout}, machines from {base}")


def _machine_base(jobs: Sequence[Job], machines: int, usual_base: int) -> int:
    """0 or 1. Where both ends of the range occur, the rarer one is the slip to report."""
    lowest = sum(0 in choices for job in jobs for choices in job.operations)
    highest = sum(machines in choices for job in jobs for choices in job.operations)
    return usual_base if lowest == highest else int(highest > lowest)


def _check_job(job: Job, machines: range) -> None:
    for choices in job.operations:
        for machine, duration in choices.items():
            if machine not in machines:
                raise job.line.error(
                    f"machine {machine} is out of range: "
                    f"the machines are {machines[0]} to {machines[-1]}"
                )
            if duration < 0:
                raise job.line.error(f"the duration {duration} is negative")
