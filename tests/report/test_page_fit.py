import re
import shutil
import subprocess

import pytest

from shopsched.report.table import Table, to_latex


def table_of(rows, pairs, name="shop", notes=("Note.",)):
    header = ["instance", *(h for k in range(pairs) for h in (f"rival{k} ARE %†", "printed"))]
    body = [
        [f"{name}{row}", *(f"{row}.{column:03}" for column in range(2 * pairs)), "inconclusive"]
        for row in range(rows)
    ]
    best = {(row, 1) for row in range(rows)}
    return Table([*header, "verdict"], body, notes=notes, title="Errors", best=best)


def test_a_long_table_is_split_and_keeps_every_row():
    text = to_latex(
        Table(["α"], [[f"row{k}"] for k in range(100)], [["end"]], ["Note."], title="T")
    )
    counts = {"begin{table}": 3, r"$\alpha$": 3, "row": 100, "Note.": 1}
    assert {part: text.count(part) for part in counts} == counts


def test_a_wide_table_is_split_between_pairs_and_keeps_every_cell():
    table = table_of(rows=1, pairs=20)
    rows = re.findall(r"^shop0 & (.*) \\\\", to_latex(table), re.MULTILINE)
    parts = [re.findall(r"0\.\d+", row) for row in rows]
    assert [cell for part in parts for cell in part] == table.rows[0][1:-1]
    assert all(len(part) % 2 == 0 and len(part) <= 14 for part in parts)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_tables_fit_an_article_page(write, tmp_path):
    tables = [
        table_of(rows=0, pairs=1),
        table_of(rows=60, pairs=20, notes=["A remark of some length. " * 20] * 3),
        table_of(rows=60, pairs=3, name="WM_" * 30),
        table_of(rows=3, pairs=1, notes=["left out, " * 2000]),
        table_of(rows=3000, pairs=1),
        Table(["a long heading " * 3] * 9, [["Wide text, " * 5] * 9] * 30, text_columns=9),
    ]
    body = "".join(map(to_latex, tables))
    start = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    write(start + body + r"\end{document}", "page.tex")
    done = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "page.tex"], cwd=tmp_path, capture_output=True
    )
    assert re.findall(rb"\n!.*|Overfull.*|Float too large.*", done.stdout) == []
    assert done.returncode == 0
