"""Writes a reproduction's tables, figures and verdict into its result folder."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from shopsched.errors import check_choice
from shopsched.experiment.plan import Plan, file_safe
from shopsched.files import write_atomically
from shopsched.formats.decoding.json_text import parse_json
from shopsched.formats.decoding.text import read_text
from shopsched.formats.writers.json_document import to_json
from shopsched.report.listing import Column, Listing
from shopsched.report.plots.canvas import save_figure
from shopsched.report.results import Results, read_results
from shopsched.report.table import to_latex, to_markdown
from shopsched.reproduction import verdicts
from shopsched.reproduction.folder import BEST, FIGURES, PAGE, TABLES, write_verdict
from shopsched.reproduction.paper import Paper, PaperTable
from shopsched.reproduction.reductions import FULL
from shopsched.solver.registry import find_algorithm

# Each paper, by its main algorithm's name too.
_PAPERS = {
    "hicats": "yang2017",
    "dde": "pan2010",
    "igsa": "gu2010",
    "ihccm-iaga": "zheng2022",
    "ica": "li2019",
}

_LAYOUT = 'Each of our figures has the paper\'s to its right, under "printed".'
_REDUCTION_WARNING = " Its verdict can differ from that of the full one."
_WORDS = (verdicts.MATCHES, verdicts.BETTER, verdicts.WORSE)
_SUMMARY_COLUMNS = [
    Column("name", "judged"),
    *(Column(key, key) for key in ("verdict", "unit")),
    Column("difference", "ours less printed", ".2f"),
    Column("standard_error", "standard error", ".2f"),
    *(Column(word, f"rows: {word}", ".0f") for word in _WORDS),
]


class Findings(NamedTuple):
    listings: list[Listing]
    summary: Listing


def papers_named(name: str) -> list[str]:
    name = check_choice(name, [*_PAPERS.values(), *_PAPERS, "all"], "paper")
    return list(_PAPERS.values()) if name == "all" else [_PAPERS.get(name, name)]


def write_findings(name: str, folder: Path, plan: Plan, reduction: str) -> Findings:
    paper: Paper = import_module(f"shopsched.reproduction.{name}").PAPER
    results = read_results([folder])
    tables = [table for table in paper.tables(results) if not table.listing.rows.empty]
    listings = [_with_conditions(table, paper, reduction) for table in tables]
    texts = dict(_best_schedules(results))
    for table, listing in zip(tables, listings, strict=True):
        texts[f"{TABLES}/{table.name}.csv"] = listing.to_csv()
        texts[f"{TABLES}/{table.name}.tex"] = to_latex(listing.to_table())
    for file, text in texts.items():
        write_atomically(folder / file, text)
    pictures = {}
    for kind, caption, figure in paper.figures(results, plan):
        save_figure(figure, folder / (file := f"{FIGURES}/{kind}.png"))
        pictures[file] = f"{caption}\n\n![{kind}]({file})\n"

    claims = {claim: rows for table in tables for claim, rows in table.claims.items() if rows}
    verdict = verdicts.overall(map(verdicts.pooled, claims.values()))
    columns = [_judged_column(claim, rows) for claim, rows in claims.items()]
    is_reduced = reduction != FULL
    facts = {"paper": name, "verdict": verdict, "reduced": is_reduced, "protocol": reduction}
    write_verdict(folder, {**facts, "columns": columns}, [*texts, *pictures])
    notes = [verdicts.RULE, reduction + _REDUCTION_WARNING * is_reduced]
    title = f"Verdict on {name}: {verdict}"
    summary = Listing(title, _SUMMARY_COLUMNS, pd.DataFrame(columns), notes=notes)
    head = f"# {name}\n\n{find_algorithm(paper.algorithm).citation}\n\n{_LAYOUT} {paper.legend}\n"
    pages = [to_markdown(listing.to_table()) for listing in (summary, *listings)]
    write_atomically(folder / PAGE, "\n".join([head, *pages, "## Figures\n", *pictures.values()]))
    return Findings(listings, summary)


def _judged_column(name: str, rows: Sequence[verdicts.Difference]) -> dict[str, object]:
    mean, counts = verdicts.pooled(rows), Counter(row.verdict for row in rows)
    return {
        "name": name,
        "verdict": mean.verdict,
        "unit": "%" if mean.margin == verdicts.MAKESPAN_MARGIN else "places",
        "difference": round(mean.size, 3),
        "standard_error": round(mean.error, 3),
        **{word: counts[word] for word in _WORDS},
    }


def _with_conditions(table: PaperTable, paper: Paper, reduction: str) -> Listing:
    has_times = any(column.key.endswith(":seconds") for column in table.listing.columns)
    times = (
        f"The printed times come from old hardware ({paper.hardware}), so ours are no "
        "like-for-like speed-up. Our makespan searches also end at a proven optimum."
    )
    notes = [*table.listing.notes, *[times] * has_times, *[reduction] * (reduction != FULL)]
    return replace(table.listing, notes=notes)


def _best_schedules(results: Results) -> Iterator[tuple[str, str]]:
    """Of a front, only the shortest schedule is kept."""
    shortest = results.scores.sort_values("makespan", kind="stable").drop_duplicates("instance")
    for instance, run_id in zip(shortest["instance"], shortest["run_id"], strict=True):
        path = results.homes[run_id].solution_path(run_id)
        document = parse_json(read_text(path), path)
        document.pop("front", None)
        yield f"{BEST}/{file_safe(instance)}.json", to_json(document)
