"""The kinds of chart that several papers print."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from shopsched.plans.charts.canvas import add_legend, styles_of, tidy_axes
from shopsched.report.plots.runs import best_by
from shopsched.report.results import Results


def panels(titles: Sequence[str], x_label: str, y_label: str, across: int = 3) -> Figure:
    across = min(across, len(titles))
    down = math.ceil(len(titles) / across)
    figure = Figure(figsize=(max(4 * across, 7), 0.4 + 3 * down), layout="constrained")
    for at, title in enumerate(titles, start=1):
        axes = figure.add_subplot(down, across, at, xlabel=x_label, ylabel=y_label)
        axes.set_title(title, loc="left", fontsize=11)
        tidy_axes(axes)
    return figure


def draw_by_iteration(
    results: Results, instances: Sequence[str], labels: Sequence[str]
) -> Figure | None:
    """The mean over runs of the best makespan so far, and for one algorithm its best run too."""
    runs = results.scores[results.scores["label"].isin(labels)]
    if not (shown := [name for name in instances if name in set(runs["instance"])]):
        return None
    figure = panels(shown, "Iteration", "Makespan")
    means = {label: f"{label}, mean" for label in labels}
    names = [*means.values(), *["best run"] * (len(labels) == 1)]
    styles = styles_of(names)
    for axes, name in zip(figure.axes, shown, strict=True):
        for label, own in runs[runs["instance"] == name].groupby("label"):
            read = (results.homes[id_].read_trace(id_, "iterations") for id_ in own["run_id"])
            if traces := [trace for trace in read if trace is not None]:
                steps = np.unique(np.geomspace(1, own["iterations"].max() + 1, 400).round()) - 1
                curves = np.array([best_by(trace, steps) for trace in traces])
                axes.plot(steps, curves.mean(axis=0), **styles[means[str(label)]])
                if len(labels) == 1:
                    axes.plot(steps, curves[curves[:, -1].argmin()], **styles[names[-1]])
        # Most of the gain comes in the first few iterations.
        axes.set_xscale("symlog", linthresh=1, linscale=0.4)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.set_xlim(left=0)
    add_legend(figure, names, styles)
    return figure


def draw_by_instance(tables: Mapping[str, pd.DataFrame], y_label: str) -> Figure:
    """A panel for each table, and in it a line for each column."""
    figure = panels(list(tables), "", y_label, across=1)
    figure.set_figwidth(10)
    styles = styles_of(dict.fromkeys(name for table in tables.values() for name in table.columns))
    for axes, table in zip(figure.axes, tables.values(), strict=True):
        for name in table.columns:
            axes.plot(table[name].to_numpy(), marker="o", markersize=3, **styles[name])
        axes.set_xticks(range(len(table)), table.index, rotation=60, fontsize=8)
    add_legend(figure, list(styles), styles)
    return figure
