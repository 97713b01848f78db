"""OR-Library job and flow shops: `jobs machines`, then a line of machine/time pairs a job."""

import logging
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, takewhile

from shopsched.errors import count_of
from shopsched.formats.lines import (
    Job,
    Line,
    build_instance,
    expect_rows,
    read_size,
    without_title,
)
from shopsched.model.instance import Instance

_INSTANCE_LABEL = re.compile(r"instance\s+(\S+)", re.IGNORECASE)
_END_OF_JOB = [-1, -1]
# Among this few jobs, one of another length is as likely meant as it is damage.
_MOST_JOBS_IN_DOUBT = 4

_log = logging.getLogger(__name__)


def is_collection(lines: Sequence[Line]) -> bool:
    """Whether instances are introduced by `instance NAME` and a rule, as in jobshop1.txt."""
    return bool(_label_positions(lines))


def read(lines: Sequence[Line], *, trust_job_lengths: bool = False) -> list[Instance]:
    starts = _label_positions(lines)
    if not starts:
        return [_read_one(lines, trust_job_lengths)]
    return [
        replace(_read_one(lines[start:stop], trust_job_lengths), name=lines[start].text.split()[1])
        for start, stop in pairwise([*starts, len(lines)])
    ]


def read_ragged(lines: Sequence[Line]) -> list[Instance]:
    """As `read`, for a user who confirms that odd-looking job lengths are meant."""
    return read(lines, trust_job_lengths=True)


def _is_rule(line: Line) -> bool:
    return line.text.startswith("+++")


def _label_positions(lines: Sequence[Line]) -> list[int]:
    return [
        at
        for at, (line, following) in enumerate(pairwise(lines))
        if _is_rule(following) and _INSTANCE_LABEL.fullmatch(line.text)
    ]


def _read_one(lines: Sequence[Line], trust_job_lengths: bool) -> Instance:
    header, *rest = without_title(lines)
    job_count, machines = read_size(header)
    rows = list(takewhile(lambda line: not _is_rule(line), rest))
    rows += [line for line in rest[len(rows) :] if not line.is_prose()]
    jobs = [_read_job(row) for row in rows[:job_count]]
    expect_rows(header, rows, job_count, "job")
    is_ragged = any(len(job.operations) != machines for job in jobs)
    if is_ragged and not trust_job_lengths and not rows[-1].text.endswith("-1"):
        _doubt_job_lengths(jobs, machines)
    layout = "OR-Library pairs" + (", jobs of differing length" if is_ragged else "")
    return build_instance(header, jobs, machines, layout, usual_base=0)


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
    return Job(line, [{m: time} for m, time in zip(numbers[::2], numbers[1::2], strict=True)])


def _doubt_job_lengths(jobs: Sequence[Job], machines: int) -> None:
    """Refuse the ragged shops that are more likely a damaged file or a matrix of times."""
    remedy = "If the jobs are meant as they stand, use --format ragged"
    if all(2 * len(job.operations) == machines for job in jobs):
        raise jobs[0].line.error(
            f"each line has {machines} numbers, like a matrix of times, where machine/time "
            f"pairs for {machines} machines would be {2 * machines}. {remedy}"
        )
    odd = [job for job in jobs if len(job.operations) != machines]
    if len(odd) == 1:
        line, length = odd[0].line, count_of(len(odd[0].operations), "operation")
        doubt = f"this job alone has {length} for {count_of(machines, 'machine')}"
        if len(jobs) > _MOST_JOBS_IN_DOUBT or not line.has_line_end:
            raise line.error(f"{doubt}, so the file looks damaged. {remedy}")
        _log.warning("%s. Check that the line is whole.", line.error(doubt))
