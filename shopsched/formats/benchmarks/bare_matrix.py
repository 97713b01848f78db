"""A flow shop as a bare matrix of times, with or without a line of sizes above it."""

from collections.abc import Sequence

from shopsched.errors import count_of, located
from shopsched.formats.benchmarks.numbered_lines import Line, limit_size, without_title
from shopsched.formats.decoding.numbers import durations_of
from shopsched.formats.readings import JOBS_BY_MACHINES, Reading, flow_shop

_MOST_HEADER_NUMBERS = 5
_KIND = "a flow shop's times"


def has_header(lines: Sequence[Line]) -> bool:
    """Whether the first line gives the shape of those under it, either way round."""
    words = lines[0].text.split()
    if len(lines) < 2 or not 2 <= len(words) <= _MOST_HEADER_NUMBERS:
        return False
    shape = [str(len(lines) - 1), str(lines[1].width())]
    return words[:2] in (shape, shape[::-1])


def read(lines: Sequence[Line], layout: str) -> Reading:
    lines = without_title(lines)
    if has_header(lines):
        return read_rows(lines[1:], layout, _KIND)
    warnings = tuple(
        f"{lines[0].where}: the first {side} counts up like labels, but is read as times."
        for side, words in (
            ("row", lines[0].text.split()),
            ("column", [line.text.split(maxsplit=1)[0] for line in lines]),
        )
        if len(words) > 2 and words in (list(map(str, range(b, b + len(words)))) for b in (0, 1))
    )
    return read_rows(lines, layout, _KIND)._replace(warnings=warnings)


def read_rows(rows: Sequence[Line], layout: str, kind: str) -> Reading:
    width = rows[0].width()
    for row in rows:
        if row.width() != width:
            expected = f"{count_of(width, 'number')} as in line {rows[0].number}"
            raise row.error(f"expected {expected}, found {row.width()}")
    limit_size(rows[0], width * len(rows))
    cells = [word for row in rows for word in row.text.split()]
    times = durations_of(cells, "", lambda at, cause: rows[at // width].error(cause))
    if layout != JOBS_BY_MACHINES:
        times = [time for job in range(width) for time in times[job::width]]
    machines = width if layout == JOBS_BY_MACHINES else len(rows)
    with located(rows[0].where):
        return Reading(flow_shop(times, machines, f"{kind}, {layout.replace('-', ' ')}"))
