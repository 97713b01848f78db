"""The `.fjs` layout of Brandimarte (1993) and Dauzère-Pérès and Paulli (1997).

After `jobs machines [mean choices]`, each job gives its number of operations, and each
operation its number of choices followed by that many machine/time pairs. For each machine, a
matrix of changeovers between all operations may follow.
"""

from collections import deque
from collections.abc import Sequence
from itertools import islice
from statistics import mode

import numpy as np

from shopsched.errors import InputError, count_of, quote
from shopsched.formats.benchmarks.numbered_lines import (
    Job,
    Line,
    build,
    limit_size,
    read_size,
    without_title,
)
from shopsched.formats.decoding.numbers import is_number
from shopsched.formats.readings import Reading
from shopsched.model.changeovers import Changeovers


def read(lines: Sequence[Line]) -> list[Reading]:
    header, *rows = without_title(lines)
    job_count, machines = read_size(header, most_numbers=3)
    for word in header.text.split()[2:]:
        if not is_number(word):
            raise header.error(f"expected the mean number of choices, found {quote(word)}")
    remaining = deque(rows)
    jobs: list[Job] = []
    operations, may_wrap = 0, len(rows) > job_count
    while remaining and len(jobs) < job_count:
        jobs.append(_read_job(remaining, len(jobs) + 1, may_wrap=may_wrap))
        operations += len(jobs[-1].widths or ())
        limit_size(jobs[-1].line, operations)
    announced = f"line {header.number} announces {count_of(job_count, 'job')}"
    if len(jobs) < job_count:
        raise lines[-1].error(f"the data ends after {count_of(len(jobs), 'job')}, but {announced}")
    if not remaining:
        return [build(header, jobs, machines, ".fjs", usual_base=1)]
    if remaining[0].width() != operations or len(remaining) < operations:
        raise remaining[0].error(f"this line is left over: {announced}")
    labels = map(str, range(operations))
    families = [list(islice(labels, len(job.widths or ()))) for job in jobs]
    changeovers = _changeovers(list(remaining), machines, operations)
    layout, details = ".fjs with changeovers", {"families": families, "changeovers": changeovers}
    return [build(header, jobs, machines, layout, usual_base=1, **details)]


def _changeovers(rows: Sequence[Line], machines: int, operations: int) -> Changeovers:
    """Each operation is a family of its own."""
    if len(rows) != machines * operations:
        expected = f"{operations} lines of changeovers for each of {count_of(machines, 'machine')}"
        raise rows[-1].error(f"expected {expected}, found {len(rows)} in all")
    times = []
    for row in rows:
        if len(numbers := row.integers()) != operations or min(numbers) < 0:
            raise row.error(f"expected {count_of(operations, 'changeover')}, none negative")
        times.append(np.array(numbers, np.float64))
    matrices = np.reshape(times, (machines, operations, operations))
    return Changeovers.from_matrices(list(map(str, range(operations))), dict(enumerate(matrices)))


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
    numbers, at = line.integers(), 1
    if (length := numbers[0]) < 1:
        raise line.error(f"job {job} lists {length} operations")
    widths: list[int] = []
    pairs: list[int] = []
    while len(widths) < length:
        width = numbers[at] if at < len(numbers) else 1
        if width < 1:
            raise line.error(f"operation {len(widths) + 1} of job {job} has no machine")
        if (end := at + 1 + 2 * width) <= len(numbers):
            if width > 1 and len(set(options := numbers[at + 1 : end : 2])) < width:
                raise line.error(f"an operation lists machine {mode(options)} twice")
            widths.append(width)
            pairs += numbers[at + 1 : end]
            at = end
        elif may_wrap and remaining:
            line = remaining.popleft()
            numbers += line.integers()
        else:
            raise line.error(
                f"job {job} lists {count_of(length, 'operation')} "
                f"but the line ends after {len(widths)}"
            )
    if at < len(numbers):
        raise line.error(
            f"{count_of(len(numbers) - at, 'number')} left over after "
            f"the {count_of(length, 'operation')} of job {job}"
        )
    return Job(first_line, pairs[::2], pairs[1::2], widths)
