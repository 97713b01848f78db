"""Flexible shops with precedence graphs, as DAFJS and YFJS of Birgin et al. (2014).

After `operations arcs machines` comes a line for each arc, and then one for each operation with its
number of choices and that many machine/time pairs. All count from 0.
"""

from collections.abc import Sequence

from shopsched.errors import count_of, located
from shopsched.formats.benchmarks.numbered_lines import (
    Job,
    Line,
    build,
    expect_rows,
    limit_size,
    without_title,
)
from shopsched.formats.graphs import jobs_of
from shopsched.formats.readings import Reading


def fits(lines: Sequence[Line]) -> bool:
    """No job of an `.fjs` file has only two numbers, as an arc has."""
    words = lines[0].text.split()
    if len(words) != 3 or not all(word.isdecimal() and len(word) < 10 for word in words):
        return False
    *arcs, operation = lines[: int(words[1]) + 2]
    return len(arcs) > 1 and all(line.width() == 2 for line in arcs[1:]) and operation.width() > 2


def read(lines: Sequence[Line]) -> list[Reading]:
    header, *rows = without_title(lines)
    sizes = header.integers()
    if len(sizes) != 3 or min(sizes[::2]) < 1 or sizes[1] < 0:
        raise header.error("expected the numbers of operations, arcs and machines")
    operations, arc_count, machines = sizes
    limit_size(header, operations)
    expect_rows(header, rows, arc_count + operations, "row")
    arcs = [_arc(row, operations) for row in rows[:arc_count]]
    choices = list(map(_choices, rows[arc_count:]))
    with located(header.where):
        members, after = jobs_of(operations, arcs)
    jobs = []
    for job in members:
        pairs = [number for operation in job for number in choices[operation]]
        widths = [len(choices[operation]) // 2 for operation in job]
        jobs.append(Job(rows[arc_count + job[0]], pairs[::2], pairs[1::2], widths))
    return [build(header, jobs, machines, "a precedence graph", usual_base=0, after=after)]


def _arc(line: Line, operations: int) -> tuple[int, int]:
    ends = line.integers()
    if len(ends) != 2 or not all(0 <= end < operations for end in ends):
        raise line.error(f"expected an arc between two operations from 0 to {operations - 1}")
    return ends[0], ends[1]


def _choices(line: Line) -> list[int]:
    count, *pairs = line.integers()
    if count < 1 or len(pairs) != 2 * count:
        raise line.error(f"expected {count_of(max(count, 1), 'machine/time pair')} after {count}")
    if len(set(pairs[::2])) < count:
        raise line.error("this operation lists a machine twice")
    return pairs
