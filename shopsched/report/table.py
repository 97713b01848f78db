"""A table of ready-made cells, as aligned text, Markdown or LaTeX. Cells always stay plain text."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import product
from unicodedata import lookup

from rich.cells import cell_len

from shopsched.errors import printable
from shopsched.report.page_fit import COLUMN_PADDING_POINTS, lay_out

Cells = Sequence[str]

_CONTINUED = " (continued)"
# LaTeX gives up when some fifty floats wait for a page, and a report has several tables.
_MOST_WAITING_FLOATS = 8
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega"
)
_LATEX = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    # After a line break these would be read as its options.
    **{sign: "{" + sign + "}" for sign in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "×": r"$\times$",
    "−": "$-$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    **{
        lookup(f"GREEK SMALL LETTER {name.replace('lambda', 'lamda')}"): f"$\\{name}$"
        for name in _GREEK.split()
    },
    "†": r"\dag{}",
}


@dataclass(frozen=True)
class Table:
    """The first `text_columns` columns are aligned left, the others right.

    `best` holds the (row, column) of cells to set in bold; the footer's rows count on.
    """

    header: Cells
    rows: Sequence[Cells]
    footer: Sequence[Cells] = ()
    notes: Sequence[str] = ()
    text_columns: int = 1
    title: str = ""
    best: Collection[tuple[int, int]] = ()

    def styled(self, escape: Callable[[str], str], bold: str) -> list[list[str]]:
        """The header and all rows. `bold` has a `%s` for the cell."""
        return [
            [
                bold % escape(cell) if (row, column) in self.best else escape(cell)
                for column, cell in enumerate(cells)
            ]
            for row, cells in enumerate((self.header, *self.rows, *self.footer), start=-1)
        ]


def to_text(table: Table) -> str:
    header, *rows = table.styled(printable, "%s")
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
    title = [printable(table.title), ""] if table.title else []
    notes = ["", *map(printable, table.notes)] if table.notes else []
    return "\n".join([*title, *lines, *notes]) + "\n"


def to_markdown(table: Table) -> str:
    rule = ["---" if at < table.text_columns else "---:" for at in range(len(table.header))]
    header, *rows = table.styled(_for_markdown, "**%s**")
    title = [f"## {_for_markdown(table.title)}", ""] if table.title else []
    lines = [f"| {' | '.join(row)} |" for row in (header, rule, *rows)]
    return "\n".join([*title, *lines, *(f"\n{_for_markdown(note)}" for note in table.notes)]) + "\n"


def to_latex(table: Table) -> str:
    """Needs the booktabs package. A table too wide or too long for a page becomes several."""
    cells, bold = table.styled(printable, "%s"), {(row + 1, column) for row, column in table.best}
    layout = lay_out(cells, bold, table.text_columns, table.title + _CONTINUED, table.notes)
    sides = ["l" if at < table.text_columns else "r" for at in range(len(table.header))]
    size, notes = layout.font.name, [rf"\par\smallskip{{}}{_for_latex(n)}" for n in table.notes]

    def line(row: int, columns: list[int]) -> str:
        texts = (_latex_cell(layout.cells[row][at], sides[at], (row, at) in bold) for at in columns)
        return "\\midrule\n" * (row == len(table.rows) + 1 > 1) + " & ".join(texts) + r" \\"

    pieces, lines = list(product(layout.columns, layout.rows)), []
    for number, (columns, rows) in enumerate(pieces, start=1):
        caption = _for_latex(table.title) + _CONTINUED * (number > 1)
        lines += [
            r"\begin{table}[htbp]",
            rf"\centering\{size}\setlength{{\tabcolsep}}{{{COLUMN_PADDING_POINTS}pt}}",
            *[rf"\caption{{{caption}}}"] * bool(table.title),
            rf"\begin{{tabular}}{{{''.join(sides[at] for at in columns)}}}",
            *(r"\toprule", line(0, columns), r"\midrule"),
            *(line(row, columns) for row in rows),
            *(r"\bottomrule", r"\end{tabular}"),
            *notes * (layout.has_room_for_notes and number == len(pieces)),
            r"\end{table}",
            *[r"\clearpage"] * (number % _MOST_WAITING_FLOATS == 0),
        ]
    if not layout.has_room_for_notes:
        lines += [r"\clearpage", rf"{{\raggedright\{size}", *notes, r"\par}"]
    return "\n".join(lines) + "\n"


def _latex_cell(lines: Sequence[str], side: str, is_bold: bool) -> str:
    text = r"\\".join(map(_for_latex, lines))
    if len(lines) > 1:
        text = rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{text}\end{{tabular}}"
    return rf"\textbf{{{text}}}" if is_bold else text


def _for_markdown(text: str) -> str:
    # An underscore inside a word has no meaning in Markdown, and an address would become a link.
    special = r"[\\`*\[\]<>|&~$@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\."
    return re.sub(special, r"\\\g<0>", printable(text))


def _for_latex(text: str) -> str:
    return re.sub("-(?=-)", "-{}", printable(text).translate(str.maketrans(_LATEX)))
