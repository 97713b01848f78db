"""The charts of a report, instance by instance."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from shopsched.experiment.plan import file_safe
from shopsched.experiment.summary import CASE
from shopsched.model.objectives import MAKESPAN, OBJECTIVES, names_in
from shopsched.model.units import plain
from shopsched.plans.charts.canvas import Style, save_figure, styles_of
from shopsched.plans.charts.gantt import draw_gantt
from shopsched.report.plots.front import draw_fronts
from shopsched.report.plots.runs import draw_boxes, draw_convergence, draw_time_to_target
from shopsched.report.results import Results
from shopsched.report.stored_plan import stored_plan
from shopsched.solver.standing import optimal_remark

# Curves take at most this many runs of an algorithm.
_MOST_TRACES = 200


class Exhibit(NamedTuple):
    name: str
    charts: Iterator[tuple[str, Figure]]


def exhibits(results: Results) -> list[Exhibit]:
    """Charts are drawn only as they are asked for."""
    scores = results.scores
    styles = styles_of(scores["label"].unique())
    problems, objectives = (scores.groupby("instance")[key].nunique() for key in CASE[1:])
    found = []
    for (instance, problem, objective), runs in scores.groupby(CASE, sort=False):
        name = str(instance) + f" as {problem}" * int(problems[str(instance)] > 1)
        name += f" by {objective}" * int(objectives[str(instance)] > 1)
        found.append(Exhibit(name, _charts(results, name, runs, styles)))
    return found


def export_charts(results: Results, folder: Path, format: str) -> int:
    """Returns how many files it wrote."""
    taken: set[str] = set()
    count = 0
    for number, exhibit in enumerate(exhibits(results), start=1):
        stem = file_safe(exhibit.name)
        stem += f"~{number}" * (stem.lower() in taken)
        taken.add(stem.lower())
        for kind, figure in exhibit.charts:
            save_figure(figure, folder / f"{stem}-{kind}.{format}")
            count += 1
    return count


def _charts(
    results: Results, name: str, runs: pd.DataFrame, styles: dict[str, Style]
) -> Iterator[tuple[str, Figure]]:
    by_label = {str(label): part for label, part in runs.groupby("label", sort=False)}
    is_front = runs["problem"].iloc[0] == "maofjsp"
    objective = names_in(runs["objective"].iloc[0])[0]
    title = OBJECTIVES[objective].title
    read = {
        label: [results.homes[id_].read_trace(id_) for id_ in part["run_id"][:_MOST_TRACES]]
        for label, part in by_label.items()
    }
    traces = {
        label: kept for label, each in read.items() if (kept := [t for t in each if t is not None])
    }
    if traces:
        ends = {label: float(part["seconds"].max()) for label, part in by_label.items()}
        known = None if pd.isna(least := runs["best_known"].min()) else least
        yield "convergence", draw_convergence(name, title.capitalize(), traces, ends, known, styles)
        yield "time-to-target", draw_time_to_target(name, traces, max(ends.values()), styles)
    measure, heading = ("hypervolume", "hypervolume") if is_front else ("value", title)
    samples = {label: part[measure].to_numpy(np.float64) for label, part in by_label.items()}
    yield "boxes", draw_boxes(name, heading.capitalize(), samples, styles)
    if is_front:
        firsts = {label: part["run_id"].iloc[0] for label, part in by_label.items()}
        fronts = {label: results.front(id_) for label, id_ in firsts.items()}
        yield "fronts", draw_fronts(f"{name}, first runs", fronts, styles)
    for best in runs[runs["value"] == runs["value"].min()].to_dict("records"):
        if plan := stored_plan(results, best, name):
            remark = f", {title} {plain(best['value'])}" * (objective != MAKESPAN)
            remark += optimal_remark(plan[0]) * (best["status"] == "optimal") + f", {best['label']}"
            yield "gantt", draw_gantt(*plan, remark)
            break
