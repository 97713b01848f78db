"""The `.fjs` layout of Brandimarte (1993) and Dauzère-Pérès and Paulli (1997).

After `jobs machines [mean choices]`, each job gives its number of operations, and each
operation its number of choices followed by that many machine/time pairs.
"""

import re
from collections import deque
from collections.abc import Sequence

from shopsched.errors import InputError, count_of, quote
from shopsched.formats.lines import Job, Line, build_instance, read_size, without_title
from shopsched.model.instance import Instance

_DECIMAL = re.compile(r"[0-9]+([.,][0-9]*)?")


def read(lines: Sequence[Line]) -> list[Instance]:
    header, *rows = without_title(lines)
    job_count, machines = read_size(header, most_numbers=3)
    for word in header.text.split()[2:]:
        if not _DECIMAL.fullmatch(word):
            raise header.error(f"expected the mean number of choices, found {quote(word)}")
    remaining = deque(rows)
    jobs: list[Job] = []
    while remaining and len(jobs) < job_count:
        jobs.append(_read_job(remaining, len(jobs) + 1, may_wrap=len(rows) > job_count))
    announced = f"line {header.number} announces {count_of(job_count, 'job')}"
    if len(jobs) < job_count:
        raise lines[-1].error(f"the data ends after {count_of(len(jobs), 'job')}, but {announced}")
    if remaining:
        raise remaining[0].error(f"this line is left over: {announced}")
    return [build_instance(header, jobs, machines, ".fjs", usual_base=1)]


def is_job(line: Line) -> bool:
    """Whether the line has the shape of one whole job."""
    try:
        _read_job(deque([line]), 1, may_wrap=False)
    except InputError:
        return False
    return True


def _read_job(remaining: deque[Line], job: int, *, may_wrap: bool) -> Job:
    """Take one job's lines from `remaining`. A job always ends with a line."""
    first_line = line = remaining.popleft()
    numbers = deque(line.integers())
    length = numbers.popleft()
    if length < 1:
        raise line.error(f"job {job} lists {length} operations")
    operations: list[dict[int, int]] = []
    while len(operations) < length:
        if numbers and numbers[0] < 1:
            raise line.error(f"operation {len(operations) + 1} of job {job} has no machine")
        if numbers and len(numbers) > 2 * numbers[0]:
            operations.append(_take_choices(numbers, line))
        elif may_wrap and remaining:
            line = remaining.popleft()
            numbers += line.integers()
        else:
            raise line.error(
                f"job {job} lists {count_of(length, 'operation')} "
                f"but the line ends after {len(operations)}"
            )
    if numbers:
        raise line.error(
            f"{count_of(len(numbers), 'number')} left over after "
            f"the {count_of(length, 'operation')} of job {job}"
        )
    return Job(first_line, operations)


def _take_choices(numbers: deque[int], line: Line) -> dict[int, int]:
    choices: dict[int, int] = {}
    for _ in range(numbers.popleft()):
        machine = numbers.popleft()
        if machine in choices:
            raise line.error(f"an operation lists machine {machine} twice")
        choices[machine] = numbers.popleft()
    return choices
