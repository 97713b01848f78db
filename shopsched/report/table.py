"""A table of ready-made cells, as aligned text or Markdown. Cells always stay plain text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from rich.cells import cell_len

Cells = Sequence[str]


@dataclass(frozen=True)
class Table:
    """The first `text_columns` columns are aligned left, the others right."""

    header: Cells
    rows: Sequence[Cells]
    footer: Sequence[Cells] = ()
    notes: Sequence[str] = ()
    text_columns: int = 1


def printable(text: str) -> str:
    """Escape what could break a line or steer a terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def to_text(table: Table) -> str:
    header, *rows = [
        list(map(printable, row)) for row in (table.header, *table.rows, *table.footer)
    ]
    widths = [max(map(cell_len, column)) for column in zip(header, *rows, strict=True)]
    rule = ["-" * width for width in widths]
    if table.footer:
        rows.insert(len(table.rows), rule)

    def aligned(column: int, cell: str) -> str:
        padding = " " * (widths[column] - cell_len(cell))
        return cell + padding if column < table.text_columns else padding + cell

    lines = [
        "  ".join(map(aligned, range(len(row)), row)).rstrip() for row in (header, rule, *rows)
    ]
    notes = ["", *map(printable, table.notes)] if table.notes else []
    return "\n".join([*lines, *notes]) + "\n"


def to_markdown(table: Table) -> str:
    rule = ["---" if at < table.text_columns else "---:" for at in range(len(table.header))]
    header, *rows = [list(map(_escaped, row)) for row in (table.header, *table.rows, *table.footer)]
    lines = [f"| {' | '.join(row)} |" for row in (header, rule, *rows)]
    return "\n".join([*lines, *(f"\n{_escaped(note)}" for note in table.notes)]) + "\n"


def _escaped(text: str) -> str:
    # An underscore inside a word has no meaning in Markdown.
    return re.sub(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", printable(text))
