"""OR-Library job and flow shops: `jobs machines`, then a line of machine/time pairs a job."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise, takewhile

from shopsched.errors import InputError, count_of
from shopsched.formats.benchmarks.numbered_lines import (
    Job,
    Line,
    build,
    expect_rows,
    has_full_routes,
    limit_size,
    read_size,
    unwrapped,
    without_title,
)
from shopsched.formats.readings import Reading

_INSTANCE_LABEL = re.compile(r"instance\s+(\S+)", re.IGNORECASE)
_END_OF_JOB = [-1, -1]
# Among this few jobs, one of another length is as likely meant as it is damage.
_MOST_JOBS_IN_DOUBT = 4


def is_collection(lines: Sequence[Line]) -> bool:
    """Whether instances are introduced by `instance NAME` and a rule, as in jobshop1.txt."""
    return bool(_label_positions(lines))


def read(lines: Sequence[Line], *, trust_job_lengths: bool = False) -> list[Reading]:
    starts = _label_positions(lines)
    if not starts:
        return [_read_one(lines, trust_job_lengths)]
    readings = []
    for start, stop in pairwise([*starts, len(lines)]):
        instance, warnings = _read_one(lines[start:stop], trust_job_lengths)
        readings.append(Reading(replace(instance, name=lines[start].text.split()[1]), warnings))
    return readings


def read_ragged(lines: Sequence[Line]) -> list[Reading]:
    """As `read`, for a user who confirms that odd-looking job lengths are meant."""
    return read(lines, trust_job_lengths=True)


def has_pairs(rows: Sequence[Line], machines: int) -> bool:
    """Whether each line is a job that visits each machine once."""
    try:
        return has_full_routes([_read_job(row) for row in rows], machines)
    except InputError:
        return False


def with_sizes(lines: Sequence[Line]) -> list[Line] | None:
    """Supply the line of sizes, if all lines are full jobs. Each may start with its number."""
    if (width := lines[0].width()) < 4:
        return None
    if width % 2:
        numbers, _, pairs = zip(
            *(line.text.expandtabs().partition(" ") for line in lines), strict=True
        )
        if (
            numbers not in (tuple(map(str, range(b, b + len(lines)))) for b in (0, 1))
            or "" in pairs
        ):
            return None
        lines = [line._replace(text=text.strip()) for line, text in zip(lines, pairs, strict=True)]
    header = lines[0]._replace(text=f"{len(lines)} {width // 2}")
    return [header, *lines] if has_pairs(lines, width // 2) else None


def _is_rule(line: Line) -> bool:
    return line.text.startswith("+++")


def _label_positions(lines: Sequence[Line]) -> list[int]:
    return [
        at
        for at, (line, following) in enumerate(pairwise(lines))
        if _is_rule(following) and _INSTANCE_LABEL.fullmatch(line.text)
    ]


def _read_one(lines: Sequence[Line], trust_job_lengths: bool) -> Reading:
    lines = without_title(lines)
    header, *rest = with_sizes(lines) or lines
    job_count, machines = read_size(header, most_numbers=6)
    # Seeds or bounds may follow the sizes, if the jobs leave no doubt about the layout.
    if header.width() > 2 and not (rest and machines > 1 and has_pairs(rest, machines)):
        read_size(header)
    rows = list(takewhile(lambda line: not _is_rule(line), rest))
    rows += [line for line in rest[len(rows) :] if not line.is_prose()]
    if len(rows) > job_count:
        with suppress(InputError):
            if has_pairs(joined := list(unwrapped(rows, 2 * machines)), machines):
                rows = joined
    jobs = list(_read_jobs(rows[:job_count]))
    expect_rows(header, rows, job_count, "job")
    is_ragged = any(len(job.machines) != machines for job in jobs)
    warnings: tuple[str, ...] = ()
    if is_ragged and not trust_job_lengths and not rows[-1].text.endswith("-1"):
        warnings = _doubt_job_lengths(jobs, machines)
    layout = "OR-Library pairs" + (", jobs of differing length" if is_ragged else "")
    return build(header, jobs, machines, layout, usual_base=0)._replace(warnings=warnings)


def _read_jobs(rows: Sequence[Line]) -> Iterator[Job]:
    operations = 0
    for row in rows:
        yield (job := _read_job(row))
        operations += len(job.machines)
        limit_size(row, operations)


def _read_job(line: Line) -> Job:
    numbers = line.integers()
    if len(numbers) % 2:
        raise line.error(
            f"expected machine/time pairs, found {count_of(len(numbers), 'number')}; "
            "one is missing or left over"
        )
    if numbers[-2:] == _END_OF_JOB:
        del numbers[-2:]
    if not numbers:
        raise line.error("this job has no operations")
    return Job(line, numbers[::2], numbers[1::2])


def _doubt_job_lengths(jobs: Sequence[Job], machines: int) -> tuple[str, ...]:
    """Refuse the ragged shops that are more likely a damaged file or a matrix of times."""
    remedy = "If the jobs are meant as they stand, use --format ragged"
    if all(2 * len(job.machines) == machines for job in jobs):
        raise jobs[0].line.error(
            f"each line has {machines} numbers, like a matrix of times, where machine/time "
            f"pairs for {machines} machines would be {2 * machines}. {remedy}"
        )
    odd = [job for job in jobs if len(job.machines) != machines]
    if len(odd) != 1:
        return ()
    line, length = odd[0].line, count_of(len(odd[0].machines), "operation")
    doubt = f"this job alone has {length} for {count_of(machines, 'machine')}"
    if len(jobs) > _MOST_JOBS_IN_DOUBT or not line.has_line_end:
        raise line.error(f"{doubt}, so the file looks damaged. {remedy}")
    return (f"{line.where}: {doubt}. Check that the line is whole.",)
