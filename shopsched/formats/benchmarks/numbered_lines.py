"""What the plain-text instance readers share: numbered lines, sizes and machine numbering."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

from shopsched.errors import InputError, count_of, located, quote
from shopsched.formats.decoding.numbers import as_number, is_number
from shopsched.formats.readings import Reading
from shopsched.model.columns import MAX_OPERATIONS, Columns, check_size
from shopsched.model.instance import instance_from

_WORD = re.compile(r"[^\W\d_]{2}")
_INTEGERS = re.compile(r"(?:[+-]?[0-9]{1,18}+(?:\s++|$))*+")
# Much of the world writes a thousand as 1.000, so only other runs of zeros make a number whole.
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,]000")


class Line(NamedTuple):
    file: str
    number: int
    text: str
    has_line_end: bool

    @property
    def where(self) -> str:
        return f"{self.file}, line {self.number}"

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.where}: {cause}")

    def is_prose(self) -> bool:
        """Whether this is a title, a label or a rule, rather than a line of numbers."""
        return not is_number(self.text.split(maxsplit=1)[0])

    def width(self) -> int:
        return len(self.text.split())

    def integers(self) -> list[int]:
        words = self.text.split()
        return list(map(int if _INTEGERS.fullmatch(self.text) else self._whole, words))

    def _whole(self, word: str) -> int:
        number = as_number(word)
        if not isinstance(number, int) or _THOUSANDS.fullmatch(word):
            raise self.error(f"expected a whole number, found {quote(word)}")
        return number


class Job(NamedTuple):
    """A job as its file gives it, with the file's own machine numbers.

    `widths` counts each operation's choices; without it, each has one.
    """

    line: Line
    machines: list[int]
    durations: list[int]
    widths: list[int] | None = None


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
    limit_size(header, jobs)
    return jobs, machines


def limit_size(line: Line, operations: int) -> None:
    if operations > MAX_OPERATIONS:
        with located(line.where):
            check_size(operations)


def expect_rows(header: Line, rows: Sequence[Line], count: int, noun: str) -> None:
    """Insist on exactly `count` rows, as announced by `header`."""
    announced = f"line {header.number} announces {count_of(count, noun)}"
    if len(rows) < count:
        last = rows[-1] if rows else header
        raise last.error(f"the data ends after {count_of(len(rows), noun)}, but {announced}")
    if len(rows) > count:
        raise rows[count].error(f"this line is left over: {announced}, a line each")


def unwrapped(rows: Sequence[Line], width: int) -> Iterator[Line]:
    """Join the lines that make up each row of `width` numbers. A row always ends with a line."""
    parts: list[Line] = []
    count = 0
    for row in rows:
        parts.append(row)
        count += row.width()
        if count > width:
            break
        if count == width:
            yield (
                row if len(parts) == 1 else parts[0]._replace(text=" ".join(p.text for p in parts))
            )
            parts, count = [], 0
    if parts:
        found = count if count < width or len(parts) == 1 else count - parts[-1].width()
        raise parts[0].error(f"expected {count_of(width, 'number')}, found {found}")


def has_full_routes(jobs: Sequence[Job], machines: int) -> bool:
    """Whether each job visits each machine once, which numbers seldom do by chance."""
    every = sorted(jobs[0].machines)
    is_complete = len(every) == machines and every in (list(range(b, b + machines)) for b in (0, 1))
    return is_complete and all(sorted(job.machines) == every for job in jobs)


def build(
    header: Line,
    jobs: Sequence[Job],
    machines: int,
    layout: str,
    *,
    usual_base: int,
    **details: Any,
) -> Reading:
    """Check machine numbers and durations, and renumber the machines from 0."""
    numbers = list(chain.from_iterable(job.machines for job in jobs))
    durations = list(chain.from_iterable(job.durations for job in jobs))
    # Where both ends of the range occur, the rarer one is the slip to report.
    lowest, highest = numbers.count(0), numbers.count(machines)
    base = usual_base if lowest == highest else int(highest > lowest)
    if min(numbers) < base or max(numbers) >= base + machines or min(durations) < 0:
        for job in jobs:
            _check_job(job, range(base, base + machines))
    columns = Columns(
        lengths=[len(job.widths or job.machines) for job in jobs],
        widths=[w for job in jobs for w in job.widths or ()] or [1] * len(numbers),
        machines=[number - base for number in numbers] if base else numbers,
        durations=list(durations),
    )
    with located(header.where):
        return Reading(
            instance_from(columns, machines, f"{layout}, machines from {base}", **details)
        )


def _check_job(job: Job, machines: range) -> None:
    for machine, duration in zip(job.machines, job.durations, strict=True):
        if machine not in machines:
            raise job.line.error(
                f"machine {machine} is out of range: "
                f"the machines are {machines[0]} to {machines[-1]}"
            )
        if duration < 0:
            raise job.line.error(f"the duration {duration} is negative")
