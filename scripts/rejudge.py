"""Writes a committed reproduction's tables and verdict again from its `runs.csv`.

python -m scripts.rejudge PAPER...

For a change to the rule or the wording: the figures and best schedules stay as they are. li2019
needs its fronts, which are not committed, so it is run again instead.
"""

import json
import sys
from pathlib import Path

from shopsched.report.results import read_results
from shopsched.reproduction.findings import FIGURES_HEADING, write_tables
from shopsched.reproduction.folder import PAGE, TABLES

RESULTS = Path(__file__).resolve().parent.parent / "results"


def rejudge(folder: Path) -> None:
    facts = json.loads((folder / "verdict.json").read_text(encoding="utf-8"))
    kept = [file for file in facts["files"] if not file.startswith(f"{TABLES}/")]
    gallery = (folder / PAGE).read_text(encoding="utf-8").partition(FIGURES_HEADING + "\n")[2]
    write_tables(facts["paper"], folder, read_results([folder]), facts["protocol"], kept, gallery)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        rejudge(RESULTS / name)
