"""Zheng et al. (2022): IHCCM-IAGA."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from shopsched.experiment.plan import Plan
from shopsched.papers.ihccm.hormones import Rates
from shopsched.plans.charts.canvas import add_legend, styles_of
from shopsched.report.error_tables import INSTANCE, LABEL, RUNS
from shopsched.report.listing import TIME, Column, Listing
from shopsched.report.results import Results
from shopsched.reproduction.charts import draw_by_instance, draw_by_iteration, panels
from shopsched.reproduction.paper import Paper, PaperTable, Picture
from shopsched.reproduction.side_by_side import (
    judged_makespans,
    our_figures,
    published,
    side_by_side,
)
from shopsched.reproduction.verdicts import BETTER, MATCHES, makespan_difference
from shopsched.search.run import Run
from shopsched.solver.task import Task

_RUNS = 20
_OURS = "ihccm-iaga"
_ABLATION = [f"ablation(concentration={kind})" for kind in ("improved", "plain")]
_TAILLARD_NOTES = [
    "The hga, tmiig, dwwo and iiga columns cite papers on the no-wait flow shop, which is another "
    "problem, and the neh column from ta080 on is far from what NEH gives. We claim no win "
    "over them.",
    "The reference is the paper's; ta060, ta090 and ta110 have better bounds today.",
]


def tables(results: Results) -> Iterator[PaperTable]:
    for name, title, figure, notes in (
        ("carlier", "Carlier", "are", ["The printed zeros are from the paper's text."]),
        ("table4", "Table 4: Reeves", "are", []),
        ("table5", "Table 5: Taillard", "mean", _TAILLARD_NOTES),
    ):
        printed = published(f"zheng2022-{name}")
        ours = our_figures(results, printed)
        judged = {"verdict": judged_makespans(results, printed, f"{_OURS}:{figure}", _RUNS)}
        notes = ["The verdict is on the mean.", *notes]
        if name == "table5" and not ours.empty:
            notes.append(_average_errors(printed, ours))
        counted = {"verdict": f"our means on {title.split()[-1]}"}
        yield side_by_side(name, title, printed, ours, judged, counted=counted, notes=notes)
    if set(_ABLATION) <= set(results.summary["label"]):
        yield _ablation(results)


def _average_errors(printed: pd.DataFrame, ours: pd.DataFrame) -> str:
    printed = printed.loc[ours.index]
    bound, figures = printed["reference"], []
    for means in (ours[f"{_OURS}:mean"], printed[f"{_OURS}:mean"]):
        figures += [100 * ((means - bound) / base).mean() for base in (means, bound)]
    return (
        "AE over these rows by equation 22, and dividing by the bound instead: ours {:.2f} and "
        "{:.2f}, from the printed means {:.2f} and {:.2f}. The paper's 1.11 is the second kind."
    ).format(*figures)


def _ablation(results: Results) -> PaperTable:
    runs = results.scores
    improved, plain = (
        runs.loc[runs["label"] == label, "makespan"].to_numpy(np.float64) for label in _ABLATION
    )
    difference = makespan_difference(improved, np.mean, plain.mean(), len(plain))
    note = (
        "The paper concludes that the improved concentration is superior; its figures for this are "
        f"missing from our copy. Our improved mean less our plain one is {difference.size:.2f}%, "
        f"with a standard error of {difference.error:.2f}: by the same rule, "
        f"{'no difference' if difference.verdict == MATCHES else difference.verdict}."
    )
    columns = [INSTANCE, LABEL, RUNS, Column("best", "best", TIME)]
    columns += [Column(key, key, ".2f") for key in ("mean", "std")]
    rows = results.summary[results.summary["label"].isin(_ABLATION)]
    return PaperTable(
        "ablation", Listing("Section 4.1: the concentration", columns, rows, notes=[note])
    )


def figures(results: Results, plan: Plan) -> Iterator[Picture]:
    if convergence := draw_by_iteration(results, ["rec29"], [_OURS]):
        yield Picture("convergence", "The best makespan so far, by generation.", convergence)
    if ablation := draw_by_iteration(results, ["rec41"], _ABLATION):
        yield Picture("ablation", "The improved against the plain concentration.", ablation)
        caption = "The mean rates in those runs. The mutation rate is fixed."
        yield Picture("hormone-rates", caption, _draw_rates(plan))
    printed = published("zheng2022-table4")
    if f"{_OURS}:are" in (ours := our_figures(results, printed)):
        errors = {
            error.upper(): printed.filter(like=f":{error}")
            .rename(columns=lambda key: key.partition(":")[0] + ", printed")
            .assign(ours=ours[f"{_OURS}:{error}"])
            for error in ("bre", "are", "wre")
        }
        figure = draw_by_instance(errors, "% above the reference")
        yield Picture("errors", "The errors of Table 4, by instance.", figure)


def _draw_rates(plan: Plan) -> Figure:
    """The ablation's runs are short, so they are made again with their rates recorded."""
    figure = panels([f"rec41: {name}" for name in Rates._fields], "Generation", "Mean rate")
    styles = styles_of(_ABLATION)
    for label in _ABLATION:
        rates = np.mean([_rates_of(run.task) for run in plan.runs if run.label == label], axis=0)
        for axes, curve in zip(figure.axes, rates.T, strict=True):
            axes.plot(curve, **styles[label])
            axes.set_ylim(0, 1)
    add_legend(figure, _ABLATION, styles)
    return figure


def _rates_of(task: Task) -> list[tuple[float, ...]]:
    run = Run(task.budget, None, task.seed, threads=1)
    run.journal = []
    task.algorithm.search(task.instance, task.params, run)
    return run.journal


_LEGEND = (
    "BRE, ARE and WRE are the percentages by which the best, mean and worst run exceed the "
    "reference. The ablation has no printed figures, so it does not count towards the verdict."
)
PAPER = Paper(
    algorithm=_OURS,
    claim="IHCCM-IAGA reaches the printed mean makespans on the shops of Carlier, Reeves and "
    "Taillard",
    caveat="The lead of the improved concentration is tested apart, in the table for section 4.1.",
    committed_config="zheng2022-shorter",
    committed_verdict=BETTER,
    hardware="a 2.3 GHz Intel Core, in C++",
    legend=_LEGEND,
    tables=tables,
    figures=figures,
)
