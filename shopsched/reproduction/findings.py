"""Writes a reproduction's tables, figures and verdict into its result folder."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from shopsched.errors import check_choice
from shopsched.experiment.batch import plan_of
from shopsched.experiment.plan import Plan, file_safe
from shopsched.files import shipped_folder, write_atomically
from shopsched.formats.decoding.json_text import parse_json
from shopsched.formats.decoding.text import read_text
from shopsched.formats.writers.json_document import to_json
from shopsched.plans.charts.canvas import save_figure
from shopsched.report.listing import Column, Listing
from shopsched.report.results import Results, read_results
from shopsched.report.table import to_latex, to_markdown
from shopsched.reproduction import verdicts
from shopsched.reproduction.folder import BEST, FIGURES, PAGE, TABLES, write_verdict
from shopsched.reproduction.paper import Judged, Paper, PaperTable
from shopsched.reproduction.reductions import FULL, describe_reduction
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
FIGURES_HEADING = "## Figures\n"
_SUMMARY_COLUMNS = [
    Column("name", "judged"),
    *(Column(key, key) for key in ("verdict", "unit")),
    Column("difference", "ours less printed", ".2f"),
    Column("standard_error", "standard error", ".2f"),
    *(Column(word, f"rows: {word}", ".0f") for word in verdicts.WORDS),
]


class Findings(NamedTuple):
    """`facts` are those of `verdict.json`."""

    listings: list[Listing]
    summary: Listing
    facts: dict[str, Any]


def papers_named(name: str) -> list[str]:
    name = check_choice(name, [*_PAPERS.values(), *_PAPERS, "all"], "paper")
    return list(_PAPERS.values()) if name == "all" else [_PAPERS.get(name, name)]


def paper_of(name: str) -> Paper:
    paper: Paper = import_module(f"shopsched.reproduction.{name}").PAPER
    return paper


def write_findings(name: str, folder: Path, plan: Plan, reduction: str) -> Findings:
    results, schedules, pictures = read_results([folder]), [], {}
    for file, text in _best_schedules(results):
        write_atomically(folder / file, text)
        schedules.append(file)
    for kind, caption, figure in paper_of(name).figures(results, plan):
        save_figure(figure, folder / (file := f"{FIGURES}/{kind}.png"))
        pictures[file] = f"{caption}\n\n![{kind}]({file})\n"
    gallery = "\n".join(pictures.values())
    return write_tables(name, folder, results, reduction, [*schedules, *pictures], gallery)


def write_tables(
    name: str, folder: Path, results: Results, reduction: str, other_files: list[str], gallery: str
) -> Findings:
    """All that follows from `runs.csv` and the fronts. `gallery` is the end of the page."""
    paper = paper_of(name)
    tables = [table for table in paper.tables(results) if not table.listing.rows.empty]
    listings = [_with_conditions(table, paper, reduction) for table in tables]
    texts = {}
    for table, listing in zip(tables, listings, strict=True):
        texts[f"{TABLES}/{table.name}.csv"] = listing.to_csv()
        texts[f"{TABLES}/{table.name}.tex"] = to_latex(listing.to_table())
    for file, text in texts.items():
        write_atomically(folder / file, text)

    facts = _facts(name, {k: v for table in tables for k, v in table.claims.items()}, reduction)
    write_verdict(folder, facts, [*texts, *other_files])
    summary = _summary(facts, paper)
    head = f"# {name}\n\n{find_algorithm(paper.algorithm).citation}\n\n{_LAYOUT} {paper.legend}\n"
    pages = [to_markdown(listing.to_table()) for listing in (summary, *listings)]
    write_atomically(folder / PAGE, "\n".join([head, *pages, FIGURES_HEADING, gallery]))
    return Findings(listings, summary, facts)


def _facts(name: str, claims: Mapping[str, Judged], reduction: str) -> dict[str, Any]:
    paper = paper_of(name)
    return {
        "paper": name,
        "verdict": verdicts.overall(judged.mean for judged in claims.values()),
        "claim": paper.claim,
        "finding": "; ".join(judged.finding for judged in claims.values()),
        "reduced": reduction != FULL,
        "indicative": reduction not in (FULL, _committed_reduction(name)),
        "committed_verdict": paper.committed_verdict,
        "protocol": reduction,
        "columns": [_judged_column(claim, judged) for claim, judged in claims.items()],
    }


def _committed_reduction(name: str) -> str:
    if (config := paper_of(name).committed_config) == name:
        return FULL
    shipped = shipped_folder("configs")
    return describe_reduction(*(plan_of(shipped / f"{each}.yaml") for each in (config, name)))


def _summary(facts: Mapping[str, Any], paper: Paper) -> Listing:
    title = f"Verdict on {facts['paper']}: {facts['verdict']}"
    if facts["indicative"]:
        title += f" (indicative only; the committed verdict is: {paper.committed_verdict})"
    tested = f"We tested whether {paper.claim}, and found: {facts['finding']}."
    notes = [tested, paper.caveat, facts["protocol"], verdicts.RULE]
    return Listing(title, _SUMMARY_COLUMNS, pd.DataFrame(facts["columns"]), notes=notes)


def _judged_column(name: str, judged: Judged) -> dict[str, object]:
    mean, counts = judged.mean, Counter(row.verdict for row in judged.rows)
    return {
        "name": name,
        "verdict": mean.verdict,
        "unit": mean.scale.unit,
        "difference": round(mean.size, 3),
        "standard_error": None if math.isnan(mean.error) else round(mean.error, 3),
        **{word: counts[word] for word in verdicts.WORDS},
    }


def _with_conditions(table: PaperTable, paper: Paper, reduction: str) -> Listing:
    has_times = any(column.key.endswith(":seconds") for column in table.listing.columns)
    times = (
        f"The printed times come from old hardware ({paper.hardware}), so ours are no "
        "like-for-like speed-up. Our makespan searches also end at a proven optimum."
    )
    notes = [*table.listing.notes, *[times] * has_times, *[reduction] * (reduction != FULL)]
    return replace(table.listing, notes=notes, name=table.name)


def _best_schedules(results: Results) -> Iterator[tuple[str, str]]:
    """Of a front, only the shortest schedule is kept."""
    shortest = results.scores.sort_values("makespan", kind="stable").drop_duplicates("instance")
    for instance, run_id in zip(shortest["instance"], shortest["run_id"], strict=True):
        path = results.homes[run_id].solution_path(run_id)
        document = parse_json(read_text(path), path)
        document.pop("front", None)
        yield f"{BEST}/{file_safe(instance)}.json", to_json(document)
