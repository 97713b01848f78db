"""Fills the parameter tables in docs/algorithms/ from the algorithms' dataclasses."""

import re
from pathlib import Path

from shopsched.report.parameter_table import parameter_table
from shopsched.report.table import to_markdown
from shopsched.solver.registry import find_algorithm

PAGES = Path(__file__).resolve().parent.parent / "docs" / "algorithms"

_BLOCK = re.compile(r"(<!-- parameters: (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)


def with_current_tables(page: str) -> str:
    def filled(block: re.Match[str]) -> str:
        table = to_markdown(parameter_table(find_algorithm(block[2])))
        return f"{block[1]}\n{table}\n{block[3]}"

    return _BLOCK.sub(filled, page)


if __name__ == "__main__":
    for path in PAGES.glob("*.md"):
        path.write_text(with_current_tables(path.read_text(encoding="utf-8")), encoding="utf-8")
