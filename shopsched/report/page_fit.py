"""Cuts a table into pieces that fit a page of LaTeX's `article`, from estimates that err wide."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

COLUMN_PADDING_POINTS = 2

_PAGE_WIDTH_POINTS = 345
# Of 550. The rest is for the rules, and the space around the caption.
_PAGE_HEIGHT_POINTS = 505
_BOLD = 1.16
# A cell is wrapped at its even share of a line, but never below the second figure.
_LINE_EMS, _LEAST_WRAP_EMS = 33, 12
_MOST_NOTE_LINES = 20
# In Computer Modern. Any other character counts as the widest letter.
_EMS = {
    character: ems
    for characters, ems in (
        ("il.,:;!'[]", 0.28),
        (" -fj", 0.34),
        ("rst()I", 0.4),
        ("cez†", 0.45),
        ("0123456789ago/", 0.5),
        ("bdhknpquvxyJS", 0.56),
        ("wABCDEFGHKLNOPQRTUVXYZ_+=<>×−", 0.79),
        ("m%", 0.84),
    )
    for character in characters
}
_WIDEST_EMS = 1.03


class Font(NamedTuple):
    name: str
    em_points: float
    line_points: float


_FONTS = (Font("footnotesize", 8.5, 9.5), Font("scriptsize", 8, 8))
_CAPTION = Font("normalsize", 10, 12)


class Layout(NamedTuple):
    """`cells[row][column]` holds a cell's lines, and row 0 is the header.

    Each run of `rows` is set once for each part of the `columns`.
    """

    font: Font
    cells: list[list[list[str]]]
    columns: list[list[int]]
    rows: list[range]
    has_room_for_notes: bool


def lay_out(
    cells: Sequence[Sequence[str]],
    bold: set[tuple[int, int]],
    key_columns: int,
    caption: str,
    notes: Sequence[str],
) -> Layout:
    """The first `key_columns` name a row, so each part repeats them."""
    header, *body = cells
    widest = max(_LINE_EMS / len(header), _LEAST_WRAP_EMS)
    lines = [[_wrapped(cell, widest) for cell in row] for row in body]
    widths = [
        max(
            min(max(map(_ems, heading.split()), default=1), widest),
            1,
            *(
                max(map(_ems, row[column])) * (_BOLD if (at, column) in bold else 1)
                for at, row in enumerate(lines, start=1)
            ),
        )
        for column, heading in enumerate(header)
    ]
    parts = {font: list(_column_parts(header, widths, key_columns, font)) for font in _FONTS}
    font = min(_FONTS, key=lambda font: len(parts[font]))
    lines.insert(0, list(map(_wrapped, header, widths)))

    note_lines = sum(_line_count(note, font) + 0.5 for note in notes)
    has_room_for_notes = note_lines <= _MOST_NOTE_LINES
    points = _PAGE_HEIGHT_POINTS - _line_count(caption, _CAPTION) * _CAPTION.line_points
    room = points / font.line_points - note_lines * has_room_for_notes
    rows = list(_row_runs([max(map(len, row)) for row in lines], room))
    return Layout(font, lines, parts[font], rows, has_room_for_notes)


def _column_parts(
    header: Sequence[str], ems: Sequence[float], key_columns: int, font: Font
) -> Iterator[list[int]]:
    points = [width * font.em_points + 2 * COLUMN_PADDING_POINTS for width in ems]
    key_room = _PAGE_WIDTH_POINTS - max(points)
    keys = [at for at, total in enumerate(accumulate(points[:key_columns])) if total <= key_room]
    room = _PAGE_WIDTH_POINTS - sum(points[: len(keys)])
    first = len(keys)
    for column in range(first, len(header)):
        if sum(points[first : column + 1]) > room:
            # A heading that recurs, such as "printed", means nothing without the one before it.
            keeps_neighbour = (
                header.count(header[column]) > 1 and sum(points[column - 1 : column + 1]) <= room
            )
            yield [*keys, *range(first, first := column - keeps_neighbour)]
    yield [*keys, *range(first, len(header))]


def _row_runs(heights: Sequence[int], room: float) -> Iterator[range]:
    first, used = 1, heights[0]
    for row in range(1, len(heights)):
        if used + heights[row] > room and row > first:
            yield range(first, row)
            first, used = row, heights[0]
        used += heights[row]
    yield range(first, len(heights))


def _ems(text: str) -> float:
    return math.fsum(_EMS.get(character, _WIDEST_EMS) for character in text)


def _line_count(paragraph: str, font: Font) -> int:
    return len(_wrapped(paragraph, _PAGE_WIDTH_POINTS / font.em_points))


def _wrapped(text: str, ems: float) -> list[str]:
    """Broken at spaces, and inside a word only if that is too wide alone."""
    lines, line = [], ""
    for character in text:
        while line and character != " " and _ems(line + character) > ems:
            full, _, line = line.rpartition(" ") if " " in line else (line, "", "")
            lines.append(full)
        line += character
    return [*lines, line]
