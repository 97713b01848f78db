"""A table of ready-made cells, as aligned text, Markdown or LaTeX. Cells always stay plain text."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from unicodedata import lookup

from rich.cells import cell_len

Cells = Sequence[str]

_LATEX_ROWS = 44
# The characters across that fit an article's text width.
_LATEX_SIZES = {"footnotesize": 76, "scriptsize": 88}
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


def printable(text: str) -> str:
    """Escape what could break a line or steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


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
    """Needs the booktabs package. A float cannot span pages, so a long table becomes several."""
    header, *rows = (" & ".join(row) + r" \\" for row in table.styled(_for_latex, r"\textbf{%s}"))
    if table.footer:
        rows[len(table.rows)] = "\\midrule\n" + rows[len(table.rows)]
    alignment = "l" * table.text_columns + "r" * (len(table.header) - table.text_columns)
    width = sum(max(map(len, column)) + 1 for column in zip(*table.styled(str, "%s"), strict=True))
    size = next((name for name, fits in _LATEX_SIZES.items() if width <= fits), "tiny")
    lines = []
    for first in range(0, len(rows) or 1, _LATEX_ROWS):
        caption = _for_latex(table.title) + " (continued)" * (first > 0)
        notes = table.notes if first + _LATEX_ROWS >= len(rows) else ()
        lines += [
            r"\begin{table}[htbp]",
            rf"\centering\{size}\setlength{{\tabcolsep}}{{2pt}}",
            *[rf"\caption{{{caption}}}"] * bool(table.title),
            rf"\begin{{tabular}}{{{alignment}}}",
            *(r"\toprule", header, r"\midrule", *rows[first : first + _LATEX_ROWS], r"\bottomrule"),
            r"\end{tabular}",
            *(rf"\par\smallskip{{}}{_for_latex(note)}" for note in notes),
            r"\end{table}",
        ]
    return "\n".join(lines) + "\n"


def _for_markdown(text: str) -> str:
    # An underscore inside a word has no meaning in Markdown, and an address would become a link.
    special = r"[\\`*\[\]<>|&~$@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\."
    return re.sub(special, r"\\\g<0>", printable(text))


def _for_latex(text: str) -> str:
    return re.sub("-(?=-)", "-{}", printable(text).translate(str.maketrans(_LATEX)))
